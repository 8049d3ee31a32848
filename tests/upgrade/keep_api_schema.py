"""`python -m tests.upgrade.keep_api_schema` makes today's API the promised one, unless it has lost something."""

import json
import os
import sys
from pathlib import Path

import django

from tests.upgrade.losses import losses

KEPT = Path(__file__).with_name("openapi.json")


def kept():
    return json.loads(KEPT.read_text())


def today():
    from firmorder.web.api.schema import openapi

    return json.loads(json.dumps(openapi(), default=str))


def keep(schema):
    if KEPT.exists() and (lost := list(losses(kept(), schema))):
        sys.exit("\n".join([*lost, f"Not kept. To break the promise on purpose, delete {KEPT.name} first."]))
    KEPT.write_text(_lines(schema, 3) + "\n")


def _lines(node, levels):
    """JSON with a line for each operation and each shape, so that a diff names what changed."""
    if not (levels and isinstance(node, dict)):
        return json.dumps(node, separators=(",", ":"))
    return "{\n" + ",\n".join(f"{json.dumps(key)}:{_lines(value, levels - 1)}" for key, value in node.items()) + "}"


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    keep(today())
