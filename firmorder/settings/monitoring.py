"""Logs and metrics: see docs/operations.md."""

import re
import sys
from datetime import UTC, datetime

from firmorder.operations import environment
from firmorder.settings import base


def _token(value: str) -> str:
    environment.require(re.fullmatch(r"[!-~]{20,}", value))
    return value


METRICS_TOKEN = environment.read(
    "FIRMORDER_METRICS_TOKEN", _token, "", "be 20 or more ASCII characters, with no space", ignore=not base.LIVE
)
# Beyond the longest that a sweep can wait for SQLite's write lock. A replay and the tests have no worker to miss.
SWEEP_STALL_SECONDS = 120 if base.DATA_FOLDER else None
STARTED_AT = datetime.now(UTC)

_LEVELS = ["debug", "info", "warning", "error"]
_level = environment.choice("FIRMORDER_LOG_LEVEL", _LEVELS, "info" if base.LIVE else "warning").upper()
_format = environment.choice("FIRMORDER_LOG_FORMAT", ["json", "text"], "text" if sys.stderr.isatty() else "json")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "firmorder.operations.logs.lines.Json"},
        "text": {"()": "firmorder.operations.logs.lines.Text"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": _format}},
    # Libraries stay at warnings whatever the level: below that they quote SQL, messages and mail.
    "root": {"handlers": ["stderr"], "level": "ERROR" if _level == "ERROR" else "WARNING"},
    "loggers": {
        "django": {"level": "NOTSET"},
        "django.request": {"level": "ERROR"},
        **{package: {"level": _level} for package in base.OWN_APPS},
    },
}
