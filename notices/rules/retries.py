"""When to try again."""

from datetime import datetime, timedelta

PATIENCE = timedelta(days=3)
# After the first failure, the second, and so on. The last one repeats.
WAITS = [timedelta(seconds=10), *(timedelta(minutes=minutes) for minutes in (1, 5, 30, 60, 120, 240, 480))]


def next_try(tries: int, now: datetime, give_up_at: datetime) -> datetime | None:
    """None once patience has run out. The last try falls at its very end."""
    if now >= give_up_at:
        return None
    return min(now + WAITS[min(tries, len(WAITS)) - 1], give_up_at)
