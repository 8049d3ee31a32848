"""What Python would print by itself, past the log's form and with its secrets in it."""

import logging
import sys
import threading
from typing import Any

logger = logging.getLogger("firmorder")


def log_uncaught() -> None:
    logging.captureWarnings(True)
    sys.excepthook = _uncaught
    threading.excepthook = lambda crash: _uncaught(crash.exc_type, crash.exc_value, crash.exc_traceback)


def _uncaught(kind: type[BaseException], error: Any, traceback: Any) -> None:
    if not issubclass(kind, KeyboardInterrupt | SystemExit):
        logger.critical("Stopped by an error", exc_info=(kind, error, traceback))
