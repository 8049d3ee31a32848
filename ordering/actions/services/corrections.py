"""What the corrections to a service share."""

from typing import Any

from django.db.models import F, Model, QuerySet

from billing.actions.posting import Posting
from foundation.errors import Refusal
from foundation.values.text import listed
from ordering.models import Circuit, Order
from tariffs_app.rules.billing_terms import BillingTerms

CORRECTOR = "ordering.correct_circuit"
# Begins the kind of each event that a service's page shows.
SERVICE_EVENT = "service."


def not_delivered(circuit: Circuit, terms: BillingTerms) -> Refusal | None:
    if circuit.status != Circuit.Status.DESIGNED:
        return None
    instead = "Correct its order: issue the Design Layout Report again, or correct the offer's prices."
    return Refusal("not_in_service_yet", f"{circuit} is only designed.", section=terms.section, instead=instead)


def installed_with(circuit: Circuit, whole_order: bool) -> list[Circuit]:
    if not (whole_order and circuit.installed_by):
        return [circuit]
    return list(circuit.installed_by.installed_circuits.order_by("pk"))


def named(circuits: list[Circuit]) -> str:
    return listed([circuit.circuit_id for circuit in circuits])


def rows_of(circuits: list[Circuit]) -> QuerySet[Circuit]:
    return Circuit.objects.filter(pk__in=[circuit.pk for circuit in circuits])


def amend(order_id: int | None, **columns: Any) -> None:
    """Keep an order's copy of a corrected fact true."""
    Order.objects.filter(pk=order_id or 0).update(sequence=F("sequence") + 1, **columns)


def finish(
    posting: Posting,
    kind: str,
    summary: str,
    circuits: list[Circuit],
    *,
    order_id: int | None = None,
    made: Model | None = None,
    headline: str = "Service corrected",
) -> None:
    """It shows in the history of each circuit, and of an order: by default the one that installed them."""
    order_id = order_id or circuits[0].installed_by_id
    posting.finish(
        SERVICE_EVENT + kind,
        summary,
        made or circuits[0],
        headline=headline,
        path=f"/services/{circuits[0].pk}/" if circuits else f"/orders/{order_id}/",
        order_id=order_id,
        services=[circuit.pk for circuit in circuits],
    )
