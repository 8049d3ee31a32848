"""Forgetting old idempotency keys, ended sessions and past minutes' request counts."""

from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone

from carriers import request_counts
from carriers.models import RememberedAnswer

KEYS_KEPT_FOR = timedelta(days=7)
BATCH = 500


def forget_expired() -> bool:
    """Delete a batch of each, so that no write waits long. Returns whether there was any."""
    now = timezone.now()
    # Only the oldest are looked at, which spares every order the upkeep of an index on the time.
    oldest = RememberedAnswer.objects.order_by("pk").values_list("pk", "created_at")[:BATCH]
    if keys := [pk for pk, created_at in oldest if created_at < now - KEYS_KEPT_FOR]:
        RememberedAnswer.objects.filter(pk__in=keys).delete()
    ended = Session.objects.filter(expire_date__lt=now)
    if sessions := list(ended.values_list("pk", flat=True)[:BATCH]):
        ended.filter(pk__in=sessions).delete()
    # The last few stay, for a host whose clock is behind.
    request_counts.forget_before(int(now.timestamp()) // 60 - 5)
    return bool(keys or sessions)
