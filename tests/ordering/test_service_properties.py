"""Random corrections, disconnects and undoings of one service, from a fixed seed."""

import random
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest

from foundation import clock
from foundation.errors import ActionError
from foundation.values.dates import add_months
from foundation.values.money import to_cents
from ordering.models import Order, PriceRise
from tests.ordering.services import correct, first, months_cost, order_disconnect, special
from tests.world import ZONE

LAST_BILLED = date(2028, 6, 1)


def take_a_step(world, rng, installed):
    today = clock.today(ZONE)
    past, soon = today - timedelta(days=rng.randrange(70)), today + timedelta(days=rng.randrange(40))
    disconnect = Order.objects.filter(activity="D").last()
    match rng.choice(["price", "commencement", "last_day", *["order"] * 6]):
        case "price":
            correct(world, installed, "price", monthly=rng.choice(["0", "29.99", "300", "451"]))
            for rise in PriceRise.objects.waiting():
                world.book(rise, rng.choice(["accept_price", "decline_price"]), by=world.clerk)
        case "commencement" | "last_day" as name:
            correct(world, installed, name, date=past)
        case _ if disconnect is None or (disconnect.state == "cancelled" and rng.random() < 0.3):
            order_disconnect(world, installed, soon)
        case _ if disconnect.state == "cancelled":
            world.do(disconnect, "undo", reason="A slip.")
        case _ if (name := rng.choice(["cancel", "terminate", "approve", "approve", "disconnect"])) == "approve":
            world.do(disconnect, "supplement", desired_date=soon)
            world.do(disconnect, "approve")
        case _:
            world.do(disconnect, name, reason="A slip.")


def cost_from_the_facts(circuit):
    """Periods run from the 2nd through the 1st."""
    ordered = circuit.open_order and circuit.open_order.service_date
    last_day, price = min(filter(None, (circuit.disconnected_on, ordered, LAST_BILLED))), circuit.monthly_price
    cost, start = Decimal(0), date(2027, 2, 2)
    while start <= last_day:
        end = add_months(start, 1) - timedelta(days=1)
        days = max((min(end, last_day) - max(start, circuit.commenced_on)).days + 1, 0)
        cost += price if days == (end - start).days + 1 else min(price, to_cents(price * days / 30))
        start = end + timedelta(days=1)
    return max(cost, price)


@pytest.mark.parametrize("seed", range(8))
def test_a_service_costs_what_its_final_facts_give_however_they_were_reached(world, seed):
    rng, installed = random.Random(seed), special(world)
    for _ in range(14):
        world.at(clock.now() + timedelta(days=rng.choice([0, 1, 3, 5, 30])))
        with suppress(ActionError):
            take_a_step(world, rng, installed)
    assert Decimal(months_cost(world, installed, "2028-05-02")) == cost_from_the_facts(first(installed))
