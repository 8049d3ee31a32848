"""Every acknowledged action is there once, and nothing else is there."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Count

from billing.models import Entry, Payment
from drill.checks import Fact, compare
from drill.client import Action
from notices.models import Event
from ordering.models import Order

EVENTS = {
    "place": "order.submitted",
    "confirm": "order.confirmed",
    "supplement": "order.supplement_requested",
    "approve": "order.supplement_approved",
    "cancel": "order.cancelled",
    "ready": "order.ready",
    "accept_service": "order.completed",
    "message": "order.message",
    "pay": "payment.received",
}
# What a client can meet when a rival, a deadline or a holiday comes first.
REFUSALS = {"wrong_state", "no_undecided_supplement", "not_a_business_day"}


def answers(actions: list[Action]) -> Iterator[str]:
    """Once a key is acknowledged it has one answer. A refusal leaves it free, so two refusals may differ."""
    for action in actions:
        subject = f"{action.name} with key {action.key}"
        if not action.answers:
            yield f"{subject} was never answered."
        elif (status := max(answer.status for answer in action.answers)) >= 500:
            yield f"{subject} was answered {status}."
        elif not action.result:
            errors = (answer.body["errors"][0] for answer in action.answers)
            yield from {f"{subject} was refused: {it['message']}" for it in errors if it["code"] not in REFUSALS}
        elif any(answer != action.answers[0] for answer in action.answers):
            yield f"{subject}, sent {action.manner.value}, got two different answers."
    for name in sorted(EVENTS.keys() - {action.name for action in actions if action.result}):
        yield f"No {name} was ever acknowledged."


def rivals(actions: list[Action]) -> Iterator[str]:
    """Each change gives an order a new tag, so two answers with one tag did not see each other."""
    changes = defaultdict(list)
    for action in actions:
        if action.result and action.name not in ("pay", "message"):
            changes[action.result["id"], action.result["etag"]].append(action.name)
    for (order, _), names in changes.items():
        if len(names) > 1:
            yield f"{' and '.join(names)} were both acknowledged on the same state of order {order}."


def history(actions: list[Action]) -> Iterator[str]:
    events = Event.objects.exclude(side=Event.Side.SYSTEM).values_list("account", "order_id", "kind", "date")
    return compare((_fact(action) for action in actions if action.result), (Fact.about(*row) for row in events))


def _fact(action: Action) -> Fact:
    if action.name == "pay":
        return Fact.about(action.account, None, EVENTS["pay"], action.day)
    held = action.name == "supplement" and action.result["state"] == "held"
    return Fact.about(action.account, action.result["id"], "order.held" if held else EVENTS[action.name], action.day)


def rows(actions: list[Action]) -> Iterator[str]:
    """The orders, payments and charges themselves."""
    done = [action for action in actions if action.result]
    yield from compare(
        (f"order {action.result['id']}, PON {action.body['pon']}" for action in done if action.name == "place"),
        (f"order {pk}, PON {pon}" for pk, pon in Order.objects.values_list("pk", "pon")),
    )
    yield from compare(
        (f"payment of {action.body['amount']} on account {action.account}" for action in done if action.name == "pay"),
        (f"payment of {payment.amount} on account {payment.account_id}" for payment in Payment.objects.all()),
    )
    ledger = {pk: str(amount) for pk, amount in Entry.objects.values_list("pk", "amount")}
    for entry in (entry for action in done if action.name != "pay" for entry in action.result["outcome"]["posted"]):
        if ledger.get(entry["id"]) != entry["amount"]:
            yield f"charge {entry['id']} of {entry['amount']} was acknowledged, and is not in the ledger."


def charges() -> Iterator[str]:
    for cause, times in Entry.objects.values_list("cause").annotate(times=Count("pk")).filter(times__gt=1):
        yield f"{cause} was posted {times} times."
