"""From a blank form to a received order."""

from collections.abc import Callable
from typing import Any

from carriers.models import Account, User
from deadlines.frame import acting
from foundation.dates import spoken
from foundation.errors import Forbidden, Invalid
from ordering.actions.application import add_version, check_desired_date, quote_request, receive
from ordering.actions.outcome import Outcome
from ordering.actions.registry import CARRIER, STAFF, action, sources
from ordering.actions.step import Step
from ordering.forms.asr import AnswerForm, ContentForm, NewOrderForm
from ordering.forms.steps import ClarifyForm, ReasonForm
from ordering.models import Order, Supplement
from ordering.rules.facts import known
from ordering.rules.vocabulary import State


def place(
    actor: User,
    data: Any,
    *,
    preview: bool = False,
    quote: str | None = None,
    inspect: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Make an order from the input of a `NewOrderForm`, and submit it unless it is a draft. See also `take`."""
    content = NewOrderForm(data).arguments()
    account = account_for(actor, content.pop("tariff"), content.pop("ccna"))
    draft = content.pop("draft")
    with acting(account.pk, actor, preview=preview) as act:
        order = Order(
            account=act.account,
            carrier_id=account.carrier_id,
            revision_id=act.edition.revision_id,
            state_since=act.today,
            **content,
        )
        step = Step(act, order)
        if draft:
            step.record("drafted", "Saved as a draft.")
        else:
            submit(step)
        step.finish()
        outcome = Outcome.of(step, preview=preview, quote=quote)
        if inspect:
            inspect(outcome)
    return outcome


def account_for(actor: User, tariff: str, ccna: str) -> Account:
    if not may_order(actor):
        raise Forbidden("You may not place orders.")
    if actor.carrier_id is None and not ccna:
        raise Invalid({"ccna": "Say which carrier this order is for."})
    mine = {"carrier_id": actor.carrier_id} if actor.carrier_id else {"carrier__ccna": ccna}
    accounts = {account.tariff.code: account for account in Account.objects.filter(**mine).select_related("tariff")}
    if actor.carrier_id and ccna and ccna != known(actor.carrier).ccna:
        raise Invalid({"ccna": f"Your CCNA is {known(actor.carrier).ccna}."})
    if not accounts:
        raise Invalid({"tariff" if actor.carrier_id else "ccna": "No billing account is open for this carrier."})
    if tariff not in accounts:
        raise Invalid({"tariff": f"There is no billing account for {tariff}, only for {', '.join(sorted(accounts))}."})
    return accounts[tariff]


def may_order(user: User) -> bool:
    return user.orders_for(user.carrier_id or 0)


@action("Submit", by=CARRIER, states=sources(Order.submit), section="ordering")
def submit(step: Step) -> None:
    """Send a draft to the provider. Today becomes its Application Date."""
    order = step.order
    receive(step)
    if order.desired_date:
        check_desired_date(step, order.desired_date)
    order.submit()
    quote_request(step)
    step.record("submitted", f"Ordered {order.description}. The FOC is due by {spoken(known(order.foc_due))}.")


@action("Edit the draft", by=CARRIER, states=[State.DRAFT], section="ordering", form=ContentForm)
def edit(step: Step, **values: Any) -> None:
    """Change any field of an order that has not been submitted."""
    step.order.write(values)


@action("Ask for clarification", by=STAFF, states=sources(Order.clarify), section="ordering", form=ClarifyForm)
def clarify(step: Step, question: str) -> None:
    """Send the order back. It counts as not received until the carrier answers."""
    step.order.clarify(question)
    step.record("clarification_requested", f"Asked: {question}")


@action("Answer", by=CARRIER, states=sources(Order.answer), section="ordering", form=AnswerForm)
def answer(step: Step, answer: str, **values: Any) -> None:
    """Answer the provider's question, and correct the order if need be. Today becomes its Application Date."""
    order = step.order
    changes = order.differences(values)
    if "pon" in changes:
        raise Invalid({"pon": "A PON is fixed for the life of its order."})
    if changes:
        add_version(step, changes, Supplement.Status.APPLIED)
    if "actl" in changes and "premises_address" not in changes:
        order.premises_address = ""
    order.write(changes)
    receive(step)
    if changes.get("desired_date"):
        check_desired_date(step, changes["desired_date"])
    order.answer()
    quote_request(step)
    step.record("answered", f"Answered: {answer}")


@action("Reject", by=STAFF, states=sources(Order.reject), section="ordering", form=ReasonForm)
def reject(step: Step, reason: str) -> None:
    """Turn the order down. It costs the carrier nothing."""
    step.order.reject()
    step.record("rejected", f"Rejected: {reason}")
