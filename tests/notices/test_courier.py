"""The outbox on real threads, and in the real worker."""

import subprocess
import sys
import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from carriers.models import RememberedAnswer, User
from drill.receivers import Receiver
from notices.actions.endpoints import add_endpoint
from notices.models import Delivery
from notices.sending import courier
from tests.notices.receivers import LOOPBACK, deliver
from tests.processes import wait_for
from tests.races import race


@pytest.fixture
def world(committed_world):
    return committed_world


@pytest.fixture
def stall(receiver):
    """The receiver takes requests, and answers none until the event is set."""
    released = threading.Event()
    receiver.respond = lambda handler: not released.wait(600)
    yield released
    released.set()


def test_a_stalled_receiver_holds_up_no_action_and_no_other_carrier(
    world, endpoint, receiver, stall, serve, monkeypatch
):
    monkeypatch.setattr(courier, "THREADS", 2)
    monkeypatch.setattr(courier, "POLL_SECONDS", 0.02)
    monkeypatch.setattr("notices.sending.post.SECONDS", 120)
    rivals = serve(Receiver())
    add_endpoint(User(carrier=world.rival.carrier, role="administrator"), url=rivals.url)
    for _ in range(3):
        world.place()
    running = courier.Courier()
    running.start()
    try:
        wait_for(lambda: receiver.requests)
        world.place()
        world.place(by=world.rival)
        wait_for(lambda: rivals.requests)
        assert len(receiver.requests) == 1
        stall.set()
        wait_for(lambda: Delivery.objects.filter(status="sent").count() == 5)
    finally:
        stall.set()
        running.stop()


def test_several_workers_send_each_delivery_once(world, endpoint, receiver):
    for _ in range(20):
        world.place()
    race(deliver, deliver, deliver, deliver)
    ids = [request.headers["webhook-id"] for request in receiver.requests]
    assert len(ids) == len(set(ids)) == 20


# The real worker, with the patience to wait on the receiver for longer than the test may take.
WORKER = """
from django.core.management import call_command
from notices.sending import post
post.SECONDS = 600
call_command("worker")
"""
STALLED = """
from carriers.models import Carrier, User
from notices.actions.endpoints import add_endpoint, ping
carrier = Carrier.objects.create(name="Slow", ccna="SLO")
boss = User.objects.create(username="boss", carrier=carrier, role="administrator")
ping(boss, add_endpoint(boss, url="{url}"))
"""
OVERDUE = """
import time
from datetime import timedelta
from django.conf import settings
from firmorder.replay.stage import Stage
from foundation import clock
from notices.models import Attempt, Event
from tariffs_app.models import Tariff
while not Attempt.objects.exists():
    time.sleep(0.05)
settings.SIMULATED_CLOCK = True
with clock.stopped(clock.now() - timedelta(days=10)):
    Stage.build(Tariff.objects.get(code="MI"), 1, {}, service="direct", on_net=True).take("submit", {})
while not Event.objects.filter(kind="order.foc_overdue").exists():
    time.sleep(0.05)
print("unanswered", Attempt.objects.filter(milliseconds=None).count())
"""


@pytest.mark.servers
def test_the_real_worker_applies_a_deadline_while_a_receiver_stalls(installation, receiver, stall):
    installation.run("migrate")
    command = [sys.executable, "-m", "firmorder", "shell", "-c", WORKER]
    env = installation.env | {"FIRMORDER_WEBHOOK_NETWORKS": LOOPBACK}
    worker = subprocess.Popen(command, env=env, cwd=installation.folder)
    installation.callback(worker.kill)
    done = installation.run("shell", "-c", STALLED.format(url=receiver.url) + OVERDUE)
    stall.set()
    worker.terminate()
    assert worker.wait(60) == 0
    assert "unanswered 1" in done.stdout, done.stderr
    assert receiver.kinds == ["ping"]


@pytest.mark.servers
def test_the_demo_keeps_its_email_and_links_to_where_it_listens(installation, mail_server):
    server = installation.start("demo", EMAIL_URL=f"smtp://{LOOPBACK}:{mail_server.port}")
    code = "from notices.models import Email; print(*Email.objects.values_list('status', 'body').first())"
    shown = installation.run("shell", "-v0", "-c", code, FIRMORDER_MODE="demo").stdout
    assert shown.startswith("kept")
    assert f"{server.url}/orders/" in shown


def test_the_courier_forgets_old_idempotency_keys(world, monkeypatch):
    monkeypatch.setattr(courier, "POLL_SECONDS", 0.02)
    for key in ("old", "new"):
        RememberedAnswer.objects.create(user=world.clerk, key=key)
    RememberedAnswer.objects.filter(key="old").update(created_at=timezone.now() - timedelta(days=8))
    running = courier.Courier()
    running.start()
    try:
        wait_for(lambda: RememberedAnswer.objects.count() < 2)
    finally:
        running.stop()
    assert RememberedAnswer.objects.get().key == "new"
