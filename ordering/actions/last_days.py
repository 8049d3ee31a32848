"""When a circuit's billing stops: on its last day in service or a confirmed disconnect's date, whichever is first."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from billing.books import recurring
from ordering.models import Circuit, Order
from ordering.rules.facts import known
from ordering.rules.vocabulary import DISCONNECT, State


def is_confirmed_disconnect(order: Order) -> bool:
    return order.activity == DISCONNECT and order.state == State.CONFIRMED


def ordered(order: Order | None) -> date | None:
    """The day on which an open order stops its circuits' billing, if it does."""
    if order is None or not is_confirmed_disconnect(order):
        return None
    if order.related is None:
        return order.service_date
    # The old service is kept up for the carrier until the new one is complete.
    replaced = order.related.state == State.COMPLETED
    return max(known(order.service_date), order.related.state_since) if replaced else None


def follow(order: Order, before: Mapping[str, Any]) -> bool:
    """After any step, while the order still holds its circuits. Returns whether billing may have changed."""
    if order.foc_date is None or (order.state, order.service_date) == (before["state"], before["service_date"]):
        return False
    if order.activity == DISCONNECT:
        disconnect = order
    elif order.state == State.COMPLETED and order.related and is_confirmed_disconnect(order.related):
        disconnect = order.related
        disconnect.related = order
    else:
        return False
    stop_billing(disconnect.claimed_circuits.all(), ordered(disconnect))
    return True


def stop_billing(circuits: Iterable[Circuit], ordered_day: date | None) -> None:
    """With neither day, billing runs on."""
    by_day = defaultdict(list)
    for circuit in circuits:
        # A discontinuance keeps its own day, which counts again if the disconnect is called off.
        days = (circuit.discontinued_on or circuit.disconnected_on, ordered_day)
        by_day[min(filter(None, days), default=None)].append(circuit.pk)
    for day, ids in by_day.items():
        Circuit.objects.filter(pk__in=ids, status=Circuit.Status.DISCONNECTED).update(disconnected_on=day)
        recurring.stop(ids, day)


def settle(circuit_pks: list[int]) -> None:
    """After circuits have been put in or out of service by anything but their open order."""
    by_order = defaultdict(list)
    for circuit in Circuit.objects.filter(pk__in=circuit_pks).order_by("pk"):
        by_order[circuit.open_order_id].append(circuit)
    for circuits in by_order.values():
        stop_billing(circuits, ordered(circuits[0].open_order))
