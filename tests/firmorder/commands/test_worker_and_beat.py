"""`worker` and `beat` as real processes. Those on Redis get servers of their own, which they may restart."""

import sys

import psycopg
import pytest

from drill.children import Child
from drill.servers import LOOPBACK, Postgres, Redis, reserved_port
from firmorder.celery import QUEUE
from tests.processes import ROOT, wait_for

OVERDUE_ORDER = """
from datetime import timedelta
from django.conf import settings
from carriers.models import User
from firmorder.replay.stage import Stage
from firmorder.demo.samples import sample_asr
from foundation import clock
from ordering import actions
from tariffs_app.models import Tariff
settings.SIMULATED_CLOCK = True
tariff = Tariff.objects.get(code="MI")
with clock.stopped(clock.now() - timedelta(days=10)):
    if not User.objects.exists():
        Stage.build(tariff, 1, {}, service="direct", on_net=True)
    actions.place(User.objects.get(username="carrier"), {**sample_asr(tariff), "pon": f"{clock.now():%M%S%f}"})
"""
AWAIT_A_SWEEP = """
import time
from django.db import connection
from deadlines import heartbeat
while not ("firmorder_cache" in connection.introspection.table_names() and heartbeat.last()):
    time.sleep(0.05)
"""
# The real worker, with an overdue order on each of two accounts. SIGTERM comes while it is at the first.
STOPPED_IN_A_SWEEP = """
import signal
from datetime import timedelta
from django.conf import settings
from django.core.management import call_command
from django.utils import timezone
from deadlines import sweep
from notices.models import Event
from tests.world import World
settings.SIMULATED_CLOCK = True
with World() as world:
    world.at(timezone.now() - timedelta(days=10))
    world.place()
    world.place(by=world.rival)
def apply_due(*args, real=sweep.apply_due):
    signal.raise_signal(signal.SIGTERM)
    return real(*args)
sweep.apply_due = apply_due
try:
    call_command("worker")
finally:
    print("alerts", Event.objects.filter(kind="order.foc_overdue").count())
"""


@pytest.fixture
def start(installation):
    (installation.folder / "hasty.py").write_text("from firmorder.settings import *\nSWEEP_SECONDS = 0.1\n")

    def start(name):
        command = [sys.executable, "-m", "django", name, "--settings=hasty"]
        child = Child(name, command, installation.folder / f"{name}.log", env=installation.env, cwd=installation.folder)
        installation.callback(child.stop)
        child.start()
        return child

    return start


@pytest.fixture
def postgres(installation):
    server = installation.enter_context(Postgres(fsync="off"))
    installation.env["DATABASE_URL"] = server.url
    assert installation.run("migrate").returncode == 0
    return server


@pytest.fixture
def redis(installation):
    server = installation.enter_context(Redis())
    installation.env["REDIS_URL"] = server.url
    return server


def alerts(postgres):
    with psycopg.connect(postgres.url) as database:
        return database.execute("SELECT count(*) FROM notices_event WHERE kind = 'order.foc_overdue'").fetchone()[0]


def calls(redis, command):
    with redis.client() as client:
        return client.info("commandstats").get(f"cmdstat_{command}", {}).get("calls", 0)


def test_beat_without_redis_says_what_to_do(installation):
    done = installation.run("beat")
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "REDIS_URL is not set" in done.stderr


@pytest.mark.servers
def test_a_worker_without_redis_migrates_and_sweeps_by_itself_in_silence(installation, start):
    worker = start("worker")
    assert installation.run("shell", "-c", AWAIT_A_SWEEP).returncode == 0
    assert (worker.stop(), worker.log.read_text()) == (0, "")


def test_a_worker_that_cannot_reach_its_database_does_not_start(installation):
    with reserved_port() as port:
        done = installation.run("worker", DATABASE_URL=f"postgresql://postgres@{LOOPBACK}:{port}/absent")
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "DATABASE_URL" in done.stderr


@pytest.mark.servers
def test_a_worker_that_is_told_to_stop_finishes_one_account_and_leaves_the_rest(installation):
    installation.run("migrate")
    done = installation.run("shell", "-c", STOPPED_IN_A_SWEEP, PYTHONPATH=str(ROOT))
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "alerts 1"), done.stderr


@pytest.mark.postgres
@pytest.mark.redis
@pytest.mark.servers
def test_with_two_beats_and_two_workers_a_deadline_takes_effect_once(installation, postgres, redis, start):
    children = [start(name) for name in ("beat", "beat", "worker", "worker")]
    with redis.client() as client:
        wait_for(lambda: sum(row["cmd"] == "brpop" for row in client.client_list()) == 2)
    installation.run("shell", "-c", OVERDUE_ORDER)
    wait_for(lambda: alerts(postgres))
    sent = calls(redis, "lpush")
    wait_for(lambda: calls(redis, "lpush") > sent + 20)
    assert [child.stop() for child in children] == [0] * 4
    [line] = "".join(log.read_text() for log in {child.log for child in children}).splitlines()
    assert "Deadlines applied: 1" in line
    assert alerts(postgres) == 1


@pytest.mark.postgres
@pytest.mark.redis
@pytest.mark.servers
def test_one_worker_and_one_beat_outlast_their_servers(installation, postgres, redis, start):
    redis.kill()
    worker, beat = start("worker"), start("beat")

    def outage(server, complaint):
        seen = worker.log.read_text().count(complaint)
        server.kill()
        wait_for(lambda: worker.log.read_text().count(complaint) > seen)
        server.start()

    wait_for(lambda: "Could not start a sweep" in beat.log.read_text())
    faults = [
        redis.start,
        redis.flush,
        lambda: outage(redis, "Cannot connect"),
        lambda: outage(postgres, "The sweep could not use the database"),
    ]
    for number, fault in enumerate(faults, 1):
        fault()
        installation.run("shell", "-c", OVERDUE_ORDER)
        wait_for(lambda number=number: alerts(postgres) == number)
    redis.kill()
    postgres.kill()
    assert (worker.stop(), beat.stop()) == (0, 0)


@pytest.mark.redis
def test_sweeps_do_not_pile_up_while_no_worker_runs(redis, start):
    start("beat")
    wait_for(lambda: calls(redis, "lpush") >= 5)
    with redis.client() as client:
        assert wait_for(lambda: client.llen(QUEUE)) == 1
