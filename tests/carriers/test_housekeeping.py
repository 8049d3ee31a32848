from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone

from carriers import housekeeping, request_counts
from carriers.actions.once import once
from carriers.housekeeping import forget_expired
from carriers.models import RememberedAnswer
from tests.carriers.helpers import who


def test_a_key_is_kept_for_seven_days_and_forgotten_a_batch_at_a_time(world, monkeypatch):
    monkeypatch.setattr(housekeeping, "BATCH", 2)
    for key, hours in {"a": 170, "b": 170, "c": 169, "d": 167}.items():
        once(world.clerk, key, "request", lambda: "first")
        RememberedAnswer.objects.filter(key=key).update(created_at=timezone.now() - timedelta(hours=hours))
    assert [forget_expired() for _ in range(3)] == [True, True, False]
    assert once(world.clerk, "c", "request", lambda: "second") == ("second", False)
    assert once(world.clerk, "d", "request", lambda: "second") == ("first", True)


def test_only_ended_sessions_are_forgotten(world):
    world.browser(world.rival)
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    browser = world.browser(world.clerk)
    assert forget_expired()
    assert (Session.objects.count(), who(browser)) == (1, "aaa")


def test_only_past_minutes_counts_are_forgotten(db, settings, tmp_path):
    settings.REQUEST_COUNTS_FILE = tmp_path / "counts.sqlite3"
    now = int(timezone.now().timestamp()) // 60
    for minute in (now - 10, now):
        request_counts.add(minute, "user 1", 5)
    forget_expired()
    assert [request_counts.add(minute, "user 1", 1) for minute in (now - 10, now)] == [1, 6]
