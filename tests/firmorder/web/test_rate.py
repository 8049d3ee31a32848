import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import connection
from django.test import Client

from carriers import request_counts
from carriers.api import rate
from tests.world import everything

TARIFF = "/api/v1/tariffs/MI/"


@pytest.fixture(autouse=True)
def limited(settings, monkeypatch, tmp_path):
    """Three requests a minute, and twenty seconds into a minute."""
    settings.API_REQUESTS_PER_MINUTE = 3
    settings.REQUEST_COUNTS_FILE = tmp_path / "counts.sqlite3"
    monkeypatch.setattr(rate, "meter", rate.Meter())
    monkeypatch.setattr(rate, "time", lambda: 6020.5)


def statuses(client, times, **extra):
    return [client.get(TARIFF, **extra).status_code for _ in range(times)]


def test_a_user_past_the_limit_is_told_how_long_to_wait(world, monkeypatch):
    api = world.api(world.clerk)
    assert statuses(api, 3) == [200] * 3
    before = everything()
    refused = api.post("/api/v1/orders/", world.asr(), headers={"Idempotency-Key": "one"})
    assert (refused.status_code, refused["Retry-After"]) == (429, "40")
    assert refused.json()["errors"][0]["code"] == "throttled"
    assert everything() == before
    monkeypatch.setattr(rate, "time", lambda: 6060.5)
    assert statuses(api, 4) == [200, 200, 200, 429]


def test_a_users_tokens_share_a_limit_which_no_one_else_feels(world):
    statuses(world.api(world.clerk), 3)
    assert statuses(world.api(world.clerk), 1) == [429]
    assert statuses(world.api(world.rival), 1) == [200]


def test_zero_lifts_the_limit(world, settings):
    settings.API_REQUESTS_PER_MINUTE = 0
    assert set(statuses(Client(), 61)) == {401}
    assert set(statuses(world.api(world.clerk), 4)) == {200}


def test_bad_and_missing_tokens_count_against_their_address_and_shut_out_no_good_one(world, settings):
    settings.API_REQUESTS_PER_MINUTE = 1200
    assert set(statuses(Client(), 30) + statuses(Client(), 30, HTTP_AUTHORIZATION="Bearer wrong")) == {401}
    assert statuses(Client(), 1) + statuses(Client(), 1, HTTP_AUTHORIZATION="Bearer other") == [429, 429]
    assert statuses(Client(), 1, REMOTE_ADDR="192.0.2.9") == [401]
    assert statuses(world.api(world.clerk), 1) == [200]


@pytest.mark.parametrize(
    ("proxies", "first", "second", "same"),
    [
        (0, "192.0.2.1", "192.0.2.2", True),
        (1, "192.0.2.1", "192.0.2.2", False),
        (1, "198.51.100.1, 192.0.2.1", "198.51.100.2, 192.0.2.1", True),
        (2, "198.51.100.1, 192.0.2.1", "198.51.100.2, 192.0.2.1", False),
        (2, "192.0.2.1", "nonsense, 192.0.2.1", True),
        (1, "2001:db8::1", "2001:db8::2", True),
        (1, "::ffff:192.0.2.1", "::ffff:192.0.2.2", False),
    ],
)
def test_only_our_own_proxies_are_believed_about_the_address(db, settings, proxies, first, second, same):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = proxies
    statuses(Client(), 3, HTTP_X_FORWARDED_FOR=first)
    assert statuses(Client(), 1, HTTP_X_FORWARDED_FOR=second) == [429 if same else 401]


def test_processes_share_a_count_at_a_hundred_writes_a_minute(db, monkeypatch):
    writes, add = [], request_counts.add
    monkeypatch.setattr(request_counts, "add", lambda *arguments: writes.append(arguments) or add(*arguments))
    meters = [rate.Meter() for _ in range(4)]
    admitted = [meters[turn % 4].admits(1, "user 1", 1200) for turn in range(5000)]
    assert all(admitted[:1200])
    assert sum(admitted) <= 1200 + 4 * 12
    assert len(writes) <= 100 + 4


def test_racing_processes_lose_no_count(committed_world):
    def process(_):
        meter = rate.Meter()
        with closing(connection):
            return sum(meter.admits(2, "racer", 150) for _ in range(50))

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(process, range(8))) == 150
    request_counts.forget_before(3)


def test_a_read_is_counted_while_a_write_holds_the_embedded_database(committed_world):
    if connection.vendor != "sqlite":
        pytest.skip("only SQLite has one write lock")
    api = committed_world.api(committed_world.clerk)
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as writer:
        writer.execute("BEGIN IMMEDIATE")
        assert statuses(api, 4) == [200, 200, 200, 429]


def test_a_damaged_file_of_counts_turns_no_one_away(world, settings):
    settings.REQUEST_COUNTS_FILE.write_text("This is no database." * 100)
    assert statuses(world.api(world.clerk), 1) == [200]
