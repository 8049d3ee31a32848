"""The outbox forgets. The history, which does not, has every event."""

from datetime import timedelta

from django.utils import timezone

from notices.models import Delivery, Email

KEPT_FOR = timedelta(days=90)
BATCH = 500


def forget_some() -> bool:
    """Delete a batch of what ran out of retries long ago. Returns whether there was any."""
    cutoff, deleted = timezone.now() - KEPT_FOR, 0
    for rows in (Email.objects.all(), Delivery._base_manager.all()):
        # Only the oldest are looked at, which needs no index but the key's.
        oldest = rows.order_by("pk").values_list("pk", "give_up_at")[:BATCH]
        if old := [pk for pk, give_up_at in oldest if give_up_at < cutoff]:
            deleted += rows.filter(pk__in=old, give_up_at__lt=cutoff).delete()[0]
    return deleted > 0
