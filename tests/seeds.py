"""How many random stories a property test is told."""

import os
from math import ceil


def seeds(full):
    """The first quarter of them, or all where ALL_SEEDS is set, as it is in `.ci/run`."""
    return range(full if os.environ.get("ALL_SEEDS") else ceil(full / 4))


def billing_seeds(full):
    """The same, unless STORIES names another number."""
    return range(int(os.environ["STORIES"])) if "STORIES" in os.environ else seeds(full)
