"""The one source of business time. The demo, a replay and the tests can move it; a real installation cannot."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta, tzinfo
from pathlib import Path

from django.conf import settings

_stopped_at: datetime | None = None


def now() -> datetime:
    return _stopped_at or datetime.now(UTC) + _offset()


def today(zone: tzinfo) -> date:
    return now().astimezone(zone).date()


@contextmanager
def stopped(at: datetime) -> Iterator[None]:
    """Hold this process's clock at one instant."""
    global _stopped_at
    if not settings.SIMULATED_CLOCK:
        raise RuntimeError("The clock of a real installation cannot be moved.")
    before, _stopped_at = _stopped_at, at.astimezone(UTC)
    try:
        yield
    finally:
        _stopped_at = before


def advance(by: timedelta) -> None:
    """Move the demo's clock forward, for the web server and the worker alike."""
    offset_file: Path | None = settings.CLOCK_OFFSET_FILE
    if offset_file is None:
        raise RuntimeError("Only the demo's clock can be advanced.")
    if by < timedelta(0):
        raise ValueError("The clock only moves forward.")
    # Replaced in one step, so that another process never reads half a number.
    draft = offset_file.with_suffix(f".{datetime.now(UTC).timestamp()}")
    draft.write_text(str(int((_offset() + by).total_seconds())))
    draft.replace(offset_file)


def _offset() -> timedelta:
    offset_file: Path | None = settings.CLOCK_OFFSET_FILE
    if offset_file is None or not offset_file.exists():
        return timedelta(0)
    return timedelta(seconds=int(offset_file.read_text()))
