"""Whether staff should be told that the sweep has stalled."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from deadlines import heartbeat


@dataclass(frozen=True)
class Stall:
    last_sweep: datetime | None


def stall() -> Stall | None:
    if settings.SWEEP_STALL_SECONDS is None:
        return None
    long_ago = timezone.now() - timedelta(seconds=settings.SWEEP_STALL_SECONDS)
    # A worker that started with this process gets its time, however long the installation was off before.
    if long_ago < settings.STARTED_AT:
        return None
    last = heartbeat.last()
    return Stall(last) if last is None or last < long_ago else None
