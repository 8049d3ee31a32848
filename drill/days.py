"""The simulated date, for every process of the drill. It moves only while no client is waiting for an answer."""

from datetime import UTC, date, datetime, timedelta

from django.conf import settings

from foundation import clock

# Mid-morning under every tariff, so the minutes that really pass never reach another date.
START = datetime(2027, 3, 1, 16, tzinfo=UTC)
FIRST_DAY = START.date()


def begin() -> None:
    assert settings.CLOCK_OFFSET_FILE
    settings.CLOCK_OFFSET_FILE.write_text(str(int((START - datetime.now(UTC)).total_seconds())))


def today() -> date:
    return clock.today(UTC)


def advance(days: int) -> None:
    clock.advance(timedelta(days=days))
