"""When a sweep was last seen at work. It is real time, whatever the demo's clock says."""

from datetime import datetime

from django.core.cache import cache
from django.utils import timezone

KEY = "last-sweep"


def record() -> None:
    cache.set(KEY, timezone.now(), timeout=None)


def last() -> datetime | None:
    return cache.get(KEY)
