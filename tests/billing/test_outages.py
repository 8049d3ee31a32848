import pytest

from foundation.errors import Forbidden, Invalid, Refusal
from tests.billing.books import amounts, service


def test_credits_share_one_monthly_price_in_a_period(world):
    order = service(world, "NM")
    world.at("2027-04-09")
    out = {"circuit_ids": order.circuit_ids}
    first = world.book(order.account, "outage", hours=680, ended_at="2027-04-08 08:00", **out)
    assert amounts(first.entries) == [("outage_credit", "-290.00")]
    with pytest.raises(Refusal, match="overlaps another that is already credited"):
        world.book(order.account, "surrender", hours=25, **out)
    world.at("2027-04-10")
    capped = world.book(order.account, "surrender", hours=48, **out)
    assert amounts(capped.entries) == [("surrender_credit", "-10.00")]
    world.at("2027-04-13")
    assert amounts(world.book(order.account, "outage", hours=8, **out).entries) == [("outage_credit", "-10.00")]


def test_a_carrier_asks_and_staff_decide(world):
    order = service(world, "MI", quantity=2)
    world.at("2027-03-20")
    asked = {"circuit_ids": order.circuit_ids[:1], "hours": 36}
    with pytest.raises(Forbidden):
        world.book(order.account, "outage", world.clerk, **asked)
    first, second = (world.book(order.account, "claim_outage", world.clerk, **asked).record_made for _ in range(2))
    excluded = world.book(first, "decide_outage", exclusion="power_failure")
    assert (excluded.entries, "2.17.B.3" in excluded.summary) == ([], True)
    # One circuit's 150.00 × 36/720.
    assert amounts(world.book(second, "decide_outage").entries) == [("outage_credit", "-7.50")]


@pytest.mark.parametrize(
    ("data", "field"),
    [
        ({"circuit_ids": "1/T1"}, "circuit_ids"),
        ({"hours": 0}, "hours"),
        ({"ended_at": "2027-03-21 09:00"}, "ended_at"),
        ({"ended_at": "2027-02-01 09:00"}, "circuit_ids"),
        ({"exclusion": "weather"}, "exclusion"),
    ],
)
def test_a_bad_report_names_its_field(world, data, field):
    order = service(world, "TX")
    world.at("2027-03-20")
    with pytest.raises(Invalid) as caught:
        world.book(order.account, "outage", **{"circuit_ids": order.circuit_ids, "hours": 9, **data})
    assert set(caught.value.problems) == {field}
