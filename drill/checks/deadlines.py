"""Every deadline has taken effect once.

What was due is worked out from the dates in the clients' answers and the table in docs/lifecycle.md. It uses none of
the product's rules, and never reads the table of deadlines.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from drill import days
from drill.cast import Customer
from drill.checks import Fact, compare
from drill.client import Action
from drill.stories import sequence
from notices.models import Event


def effects(actions: list[Action], customers: list[Customer]) -> Iterator[str]:
    events = Event.objects.filter(side=Event.Side.SYSTEM).values_list("account", "order_id", "kind", "date")
    return compare([*_of_orders(actions), *_bills(customers)], (Fact.about(*row) for row in events))


def _of_orders(actions: list[Action]) -> Iterator[Fact]:
    seen: dict[int, list[tuple[date, Any]]] = defaultdict(list)
    for action in actions:
        if action.result and action.name != "pay":
            seen[action.result["id"]].append((action.day, action.result))
    for sightings in seen.values():
        sightings.sort(key=lambda sighting: (sighting[0], sequence(sighting[1])))
        # An order stays as a client saw it until a client next sees it, but for its deadlines.
        for (since, order), (until, _) in pairwise([*sightings, (days.today(), None)]):
            for kind, day in _timetable(order):
                if since < day <= until:
                    yield Fact.about(order["account"], order["id"], f"order.{kind}", day)


def _timetable(order: dict[str, Any]) -> Iterator[tuple[str, date]]:
    def day(text: str, later: int) -> date:
        return date.fromisoformat(text) + timedelta(days=later)

    state = order["state"]
    if state == "submitted":
        yield "foc_overdue", day(order["foc_due"], 1)
    if state == "confirmed":
        yield "date_missed", day(order["service_date"], 1)
    if supplement := order["undecided_supplement"]:
        yield "supplement_overdue", day(supplement["decision_due"], 1)
    if state in ("confirmed", "held"):
        yield "lapse_warning", day(order["lapse_date"], -7)
        yield "lapse_warning", day(order["lapse_date"], -1)
        yield "lapsed", day(order["lapse_date"], 0)
    if state == "ready":
        yield "completed", day(order["acceptance_due"], 1)


def _bills(customers: list[Customer]) -> Iterator[Fact]:
    ended = [days.FIRST_DAY + timedelta(days=number) for number in range((days.today() - days.FIRST_DAY).days)]
    for customer in customers:
        yield from (
            Fact.about(customer.account, None, "bill.issued", day) for day in ended if day.day == customer.bill_day
        )
