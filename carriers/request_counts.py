"""How many requests each caller has made in each minute, kept where every process can add to it.

That is an unlogged table on PostgreSQL, and a file of its own beside an embedded database. Neither waits for the disk
or for any action's lock, and losing either only starts the minute afresh.
"""

import logging
import sqlite3
import threading
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection, connections

logger = logging.getLogger(__name__)

_TABLE = "firmorder_request_counts (minute bigint, caller text, requests bigint, PRIMARY KEY (minute, caller))"
_ADD = """INSERT INTO firmorder_request_counts AS counts VALUES (%s, %s, %s)
    ON CONFLICT (minute, caller) DO UPDATE SET requests = counts.requests + excluded.requests"""
_file_lock = threading.Lock()


def install(using: str, **_: Any) -> None:
    if connections[using].vendor == "postgresql":
        with connections[using].cursor() as cursor:
            cursor.execute(f"CREATE UNLOGGED TABLE IF NOT EXISTS {_TABLE}")


def add(minute: int, caller: str, requests: int) -> int:
    """Add to a count in one atomic step, and return its total."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"{_ADD} RETURNING requests", [minute, caller, requests])
            return cursor.fetchone()[0]
    try:
        with _file_lock, _open(settings.REQUEST_COUNTS_FILE) as file:
            file.execute(_ADD.replace("%s", "?"), [minute, caller, requests])
            total = "SELECT requests FROM firmorder_request_counts WHERE minute = ? AND caller = ?"
            return file.execute(total, [minute, caller]).fetchone()[0]
    except sqlite3.Error as error:
        # No reason to turn an order away.
        logger.warning("Cannot count requests in %s: %s", settings.REQUEST_COUNTS_FILE, error)
        return requests


def forget_before(minute: int) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM firmorder_request_counts WHERE minute < %s", [minute])
    else:
        with _file_lock, _open(settings.REQUEST_COUNTS_FILE) as file:
            file.execute("DELETE FROM firmorder_request_counts WHERE minute < ?", [minute])


@cache
def _open(path: Path | str) -> sqlite3.Connection:
    file = sqlite3.connect(path, timeout=2, check_same_thread=False)
    file.executescript(f"PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; CREATE TABLE IF NOT EXISTS {_TABLE}")
    return file
