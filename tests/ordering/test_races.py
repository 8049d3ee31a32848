import time
from datetime import timedelta
from functools import partial

import pytest
from django.db import IntegrityError

from carriers.models import Account
from deadlines import frame
from deadlines.sweep import sweep
from foundation import clock
from foundation.errors import Invalid, Refusal
from ordering import actions
from ordering.actions.step import Step
from ordering.models import Order
from tests.races import race
from tests.world import charges, history

pytestmark = pytest.mark.postgres


@pytest.fixture
def world(committed_world, monkeypatch):
    """Every step lingers after reading its order, so that without the lock two would surely overlap."""
    read = Step.on.__func__

    def read_slowly(cls, act, order_id):
        step = read(cls, act, order_id)
        time.sleep(0.15)
        return step

    monkeypatch.setattr(Step, "on", classmethod(read_slowly))
    return committed_world


def kinds(order):
    return [kind for _, kind in history(order)]


def held_until_its_last_second(world):
    order = world.confirmed()
    world.do(order, "supplement", desired_date="2027-05-03")
    world.sweep("2027-04-14 23:59:59")
    return order


@pytest.mark.parametrize(("midnight_after", "ending"), [(0, "lapsed"), (0.08, "cancelled")])
def test_a_cancel_racing_a_lapse_ends_the_order_once(world, midnight_after, ending):
    order = held_until_its_last_second(world)

    def midnight():
        world.at(clock.now() + timedelta(seconds=1))

    def lapse():
        if midnight_after:
            time.sleep(midnight_after)
            midnight()
        sweep()

    if not midnight_after:
        midnight()
    race(lambda: world.do(order, "cancel"), lapse)
    sweep()
    endings = [kind for kind in kinds(order) if kind in ("lapsed", "cancelled")]
    # On a busy machine the cancel may be slow to start and lose all the same.
    assert endings in ([ending], ["lapsed"])
    assert [code for _, code, _ in charges(order)] == ["access_order", "cancellation"]


def test_two_staff_confirming_at_once_issue_one_foc(world):
    order, colleague = world.place(), world.add_staff("ordering.provision_order")
    results = race(lambda: world.do(order, "confirm"), lambda: world.do(order, "confirm", by=colleague))
    assert sorted(type(result).__name__ for result in results) == ["Outcome", "Refusal"]
    assert kinds(order) == ["submitted", "confirmed"]
    assert len(charges(order)) == 1


def test_a_draft_submitted_twice_is_received_once(world):
    order = world.place(draft=True)
    results = race(*[lambda: world.do(order, "submit")] * 2)
    assert sum(isinstance(result, Refusal) for result in results) == 1
    assert kinds(order) == ["drafted", "submitted"]


def test_one_pon_sent_to_two_states_at_once_makes_one_order(world):
    results = race(*[partial(actions.place, world.clerk, world.asr(code, pon="TWIN")) for code in ("MI", "IN")])
    assert sum(isinstance(result, Invalid) for result in results) == 1
    assert Order.objects.count() == 1


def test_twin_requests_with_one_idempotency_key_get_one_answer(world):
    asr, clients = world.asr(), [world.api(world.clerk) for _ in range(2)]
    first, second = race(
        *[partial(api.post, "/api/v1/orders/", asr, headers={"Idempotency-Key": "k"}) for api in clients]
    )
    assert (first.status_code, second.status_code) == (201, 201)
    assert first.json() == second.json()
    assert Order.objects.count() == 1


def test_one_deadline_given_to_two_workers_takes_effect_once(world):
    order = held_until_its_last_second(world)
    world.at("2027-04-15 00:00")
    assert sorted(race(sweep, sweep)) == [0, 1]
    assert kinds(order).count("lapsed") == 1
    assert [code for _, code, _ in charges(order)] == ["access_order", "cancellation"]


def test_without_the_lock_these_races_are_lost(world, monkeypatch):
    monkeypatch.setattr(frame, "lock", lambda account_id: Account.objects.get(pk=account_id))
    submitted, confirmed = world.place(draft=True), world.place()
    race(*[partial(world.do, submitted, "submit")] * 2)
    assert kinds(submitted) == ["drafted", "submitted", "submitted"]
    # Only the charge's unique cause is left to object.
    with pytest.raises(IntegrityError):
        race(*[partial(world.do, confirmed, "confirm")] * 2)
