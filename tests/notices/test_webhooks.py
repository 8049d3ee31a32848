"""Sending, retrying and logging."""

from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone
from standardwebhooks import Webhook, WebhookVerificationError

from notices.actions import endpoints, resend
from notices.models import Attempt, Delivery, Endpoint
from notices.rules import retries
from notices.sending import webhooks
from notices.sending.lease import LEASE
from tests.notices.receivers import deliver, hurry


def verify(secret, request):
    return Webhook(secret).verify(request.body, request.headers)


def test_a_delivery_is_signed_and_carries_the_event_that_the_feed_has(world, endpoint, receiver):
    order = world.place()
    deliver()
    [request] = receiver.requests
    [event] = world.api(world.clerk).get("/api/v1/events/").json()["results"]
    assert verify(endpoint.secret, request) == {
        "type": "order.submitted",
        "timestamp": "2027-03-01T15:00:00+00:00",
        "data": event,
    }
    assert event["reference"] == order.reference
    with pytest.raises(WebhookVerificationError):
        Webhook(endpoint.secret).verify(request.body.replace(b"submitted", b"cancelled"), request.headers)


def test_a_failure_is_logged_and_retried_later_under_the_same_id(world, endpoint, receiver, caplog):
    receiver.status, receiver.body = 503, b"down\0\xff for lunch"
    world.place()
    deliver()
    deliver()
    assert (len(receiver.requests), Delivery.objects.get().status) == (1, "retrying")
    assert caplog.messages == [f"Try 1 of {Delivery._meta.verbose_name} {Delivery.objects.get().pk} failed"]
    receiver.status, receiver.body = 204, b""
    hurry()
    deliver()
    first, second = receiver.requests
    assert (first.headers["webhook-id"], first.body) == (second.headers["webhook-id"], second.body)
    assert list(Attempt.objects.values_list("status_code", "response")) == [(204, ""), (503, "down\ufffd for lunch")]
    assert Delivery.objects.get().status == "sent"


def test_retries_go_on_for_exactly_three_days():
    start = datetime(2027, 3, 1, tzinfo=UTC)
    times = [start]
    while again := retries.next_try(len(times), times[-1], start + retries.PATIENCE):
        times.append(again)
    assert (times[1] - start, times[-1] - start, len(times)) == (timedelta(seconds=10), timedelta(days=3), 17)


def test_after_three_days_a_delivery_fails_until_it_is_sent_again(world, boss, endpoint, receiver):
    receiver.status = 500
    world.place()
    Delivery.objects.update(give_up_at=timezone.now())
    deliver()
    assert list(Delivery.objects.values_list("status", "next_try_at")) == [("failed", None)]
    assert resend.resend_failing(boss, endpoint) == 1
    deliver()
    assert (len(receiver.requests), Delivery.objects.get().status) == (2, "retrying")


def test_a_worker_that_dies_mid_send_loses_nothing(world, endpoint, receiver, monkeypatch):
    def die(*args):
        raise SystemExit

    world.place()
    with monkeypatch.context() as patch:
        patch.setattr(webhooks, "post", die)
        with pytest.raises(SystemExit):
            deliver()
    deliver()
    assert receiver.requests == []
    assert Delivery.objects.get().next_try_at <= timezone.now() + LEASE
    hurry()
    deliver()
    assert (receiver.kinds, Attempt.objects.count()) == (["order.submitted"], 2)


def test_a_fault_in_one_delivery_holds_up_no_other(world, endpoint, receiver, monkeypatch):
    broken, real = world.place(), webhooks.payload
    world.place()
    monkeypatch.setattr(webhooks, "payload", lambda row: 1 / 0 if row.event.order_id == broken.pk else real(row))
    deliver()
    assert [delivery.status for delivery in Delivery.objects.order_by("pk")] == ["retrying", "sent"]


def test_after_a_rotation_both_secrets_sign_for_a_day(boss, endpoint, receiver):
    old = endpoint.secret
    endpoints.rotate_secret(boss, endpoint)
    for _ in range(2):
        endpoints.ping(boss, endpoint)
        deliver()
        Endpoint.objects.update(old_secret_until=timezone.now())
    during, after = receiver.requests
    assert verify(old, during) == verify(endpoint.secret, during)
    assert verify(endpoint.secret, after)["type"] == "ping"
    with pytest.raises(WebhookVerificationError):
        verify(old, after)


def test_a_pause_holds_what_waits_and_queues_nothing_new(world, boss, endpoint, receiver):
    order = world.place()
    endpoints.change_endpoint(boss, endpoint, active=False)
    world.do(order, "confirm")
    deliver()
    assert receiver.requests == []
    endpoints.change_endpoint(boss, endpoint, active=True)
    deliver()
    assert receiver.kinds == ["order.submitted"]


def test_a_receiver_that_says_it_is_gone_is_paused(world, endpoint, receiver):
    receiver.status = 410
    world.confirmed()
    deliver()
    assert (len(receiver.requests), Endpoint.objects.get().active) == (1, False)
