from datetime import timedelta

import pytest
from django.core.cache import cache
from django.utils import timezone

from deadlines import heartbeat
from foundation import clock

BANNER = "Deadlines are not being applied"
HOUR = timedelta(hours=1)


@pytest.fixture(autouse=True)
def _long_running(settings):
    settings.SWEEP_STALL_SECONDS, settings.STARTED_AT = 600, timezone.now() - HOUR


def test_staff_see_it_on_every_kind_of_page_until_a_sweep_runs(world):
    staff, pages = world.browser(world.staff), ["/admin/", "/admin/carriers/carrier/", "/admin/accounts/"]
    assert "No sweep has run yet" in staff.get("/admin/").text
    cache.set(heartbeat.KEY, timezone.now() - 3 * HOUR)
    assert all("The last sweep ran 3\xa0hours" in staff.get(page).text for page in pages)
    assert BANNER not in world.browser(world.clerk).get("/").text
    world.sweep(clock.now())
    assert not any(BANNER in staff.get(page).text for page in pages)


def test_there_is_no_alarm_just_after_a_start(world, settings):
    settings.STARTED_AT = timezone.now()
    assert BANNER not in world.browser(world.staff).get("/admin/").text
    cache.set(heartbeat.KEY, timezone.now() - 9 * HOUR)
    assert BANNER not in world.browser(world.staff).get("/admin/").text


def test_there_is_no_alarm_when_the_simulated_clock_jumps(world):
    world.sweep(clock.now())
    world.at(timezone.now() + timedelta(days=400))
    assert BANNER not in world.browser(world.staff).get("/admin/").text
