"""The files of an embedded installation, and who is using them."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from firmorder.operations.installation import DATABASE


def folder() -> Path:
    if not settings.DATA_FOLDER:
        raise CommandError("A scratch installation keeps no data. Unset FIRMORDER_MODE.")
    return settings.DATA_FOLDER


def in_use() -> bool:
    """Whether this process's database is the file in the folder."""
    return bool(settings.DATA_FOLDER) and connection.vendor == "sqlite"


def existing_database() -> Path:
    path = folder() / DATABASE
    if not (path.exists() and path.stat().st_size):
        raise CommandError(f"There is no database in {folder()}. Check FIRMORDER_HOME.")
    return path


def connect(path: Path) -> "closing[sqlite3.Connection]":
    """Apart from Django, to a file that must be there already."""
    return closing(sqlite3.connect(f"{path.as_uri()}?mode=rw", uri=True, isolation_level=None))


def announce_use() -> None:
    """Every process does, until it ends. SQLite's own locks would not show a server that is between connections."""
    if in_use():
        fcntl.flock(_lock_file(), fcntl.LOCK_SH)


@contextmanager
def alone() -> Iterator[None]:
    """A process that starts meanwhile waits."""
    try:
        fcntl.flock(_lock_file(), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise CommandError(
            f"Firmorder is running on the data in {folder()}, so nothing was changed. "
            "Stop the server and any other firmorder command, then try again."
        ) from None
    try:
        yield
    finally:
        fcntl.flock(_lock_file(), fcntl.LOCK_SH)


@cache
def _lock_file() -> int:
    return os.open(folder() / "in-use.lock", os.O_RDONLY | os.O_CREAT, 0o644)


def flush(path: Path) -> None:
    """Put a file, or a folder's list of names, on the disk."""
    handle = os.open(path, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
