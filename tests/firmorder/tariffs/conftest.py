from io import StringIO

import pytest
from django.core.management import call_command


@pytest.fixture
def tariff(world, tmp_path):
    """Runs the command on a file with this text, and returns what it printed."""

    def run(verb, text, *flags, encoding="utf-8"):
        path, out = tmp_path / "tariff.yaml", StringIO()
        path.write_text(text, encoding=encoding)
        call_command("tariff", verb, str(path), *flags, stdout=out)
        return out.getvalue()

    return run


@pytest.fixture
def correct(tariff):
    return lambda text, *flags: tariff("load", text, "--correct", *flags)
