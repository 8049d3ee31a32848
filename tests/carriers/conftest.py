import pytest

from tests.carriers.helpers import add_user


@pytest.fixture
def boss(world):
    """The first carrier's only administrator."""
    return add_user(world.clerk.carrier, "boss", "administrator")
