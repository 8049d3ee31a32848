from datetime import date

from foundation.dates import spoken
from foundation.errors import Refusal
from ordering.actions import inventory
from ordering.actions.registry import STAFF, action, sources
from ordering.actions.step import Step
from ordering.models import Order, Supplement
from ordering.rules.facts import known
from ordering.rules.vocabulary import DISCONNECT, State


def _too_early(order: Order, today: date) -> Refusal | None:
    section = order.edition.terms.sections.minimum_period
    if today < (due := known(order.service_date)):
        instead = "If the carrier wants it sooner, enter a supplement for it."
        return Refusal("not_due_yet", f"The service runs until {spoken(due)}.", section=section, instead=instead)
    if order.related and order.related.state != State.COMPLETED:
        return Refusal(
            "replacement_not_in_service",
            f"{order.related}, which replaces this service, is {order.related.state}.",
            section=section,
            instead="Wait until it is complete. If the carrier wants no replacement, it sends a plain disconnect.",
        )
    return None


@action(
    "Disconnect",
    by=STAFF,
    states=sources(Order.disconnect),
    section="minimum_period",
    guard=_too_early,
    activities=[DISCONNECT],
)
def disconnect(step: Step) -> None:
    """Record that the circuits are out of service. Billing stops on the confirmed date, however late this is done."""
    order = step.order
    last_day = known(order.service_date)
    if order.related:
        # The old service was kept up for the carrier until the new one was complete.
        last_day = max(last_day, order.related.state_since)
    order.disconnect(last_day)
    step.settle_supplement(Supplement.Status.DROPPED)
    inventory.take_out_of_service(list(order.claimed_circuits.all()), last_day)
    inventory.credit_deposits_if_all_ended(step.act)
    step.record("completed", f"Disconnected. The last day in service is {spoken(last_day)}.", last_day=last_day)
