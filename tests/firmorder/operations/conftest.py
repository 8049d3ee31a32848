import io
import json
import logging

import pytest

from firmorder.operations.logs.lines import Json


class Log(io.StringIO):
    @property
    def lines(self):
        return [json.loads(line) for line in self.getvalue().splitlines()]


@pytest.fixture
def log(caplog):
    """What a real installation would write."""
    handler = logging.StreamHandler(Log())
    handler.setFormatter(Json())
    caplog.set_level(logging.INFO, "firmorder")
    logging.getLogger().addHandler(handler)
    yield handler.stream
    logging.getLogger().removeHandler(handler)
