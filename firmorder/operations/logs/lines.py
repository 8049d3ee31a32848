"""The two forms of a log line: JSON for a program, and text for a terminal."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from firmorder.operations.logs.secrets import hide

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.fields(record))

    def fields(self, record: logging.LogRecord) -> dict[str, Any]:
        # A request's line holds nothing that could be secret, and is too frequent to search.
        of_request = getattr(record, "request_fields", None)
        fields = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.msg if of_request else hide(_message(record)),
            **(of_request or {}),
        }
        # Django logs some answers after the middleware has returned.
        if known := request_id.get() or getattr(getattr(record, "request", None), "id", None):
            fields["request_id"] = known
        if record.exc_info:
            fields["traceback"] = hide(self.formatException(record.exc_info))
        return fields


class Text(Json):
    def format(self, record: logging.LogRecord) -> str:
        fields = self.fields(record)
        traceback = fields.pop("traceback", None)
        del fields["time"], fields["pid"]
        start = f"{self.formatTime(record, '%Y-%m-%d %H:%M:%S')} {fields.pop('level').upper()} {fields.pop('logger')}:"
        words = [start, fields.pop("message"), *(f"{name}={value}" for name, value in fields.items() if value)]
        return " ".join(words) + (f"\n{traceback}" if traceback else "")


def _message(record: logging.LogRecord) -> str:
    try:
        return record.getMessage()
    except (TypeError, ValueError):
        # Left to itself, logging would print the arguments as they are.
        return str(record.msg)
