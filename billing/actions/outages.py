"""Deciding the credit for an outage or a surrender. `ordering`, which knows the circuits, reports them."""

from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from billing.actions.claims import already_decided, decide
from billing.actions.posting import Posting
from billing.actions.registry import action
from billing.forms.claims import OutageDecisionForm
from billing.models import Entry, Outage, RecurringCharge
from billing.rules import allowances
from billing.rules.charge import Charge
from foundation.dates import brief
from foundation.errors import Invalid
from foundation.money import ZERO, dollars, exact_cents, total
from foundation.text import listed

CREDITOR = "billing.credit_outage"


@action("Decide", on=Outage, by=CREDITOR, form=OutageDecisionForm, guard=already_decided)
def decide_outage(posting: Posting, outage: Outage, exclusion: str, decision: str = "") -> None:
    """Post the credit that the tariff gives, or name the exclusion under which it gives none."""
    exclusions = posting.terms.outages.exclusions
    if exclusion and exclusion not in exclusions:
        raise Invalid({"exclusion": f"Choose one of: {', '.join(exclusions)}."})
    if exclusion:
        outage.exclusion = exclusion
        verdict = f"No credit: {exclusions[exclusion].reason} ({exclusions[exclusion].section})."
    else:
        verdict = _credit(posting, outage)
    verdict = f"{verdict} {decision}".strip()
    decide(posting, outage, Outage.Status.GRANTED if outage.credited else Outage.Status.DENIED, verdict)
    posting.finish(
        "outage.decided", f"{described(posting, outage)} {verdict}", outage, headline="Outage credit decided"
    )


def described(posting: Posting, outage: Outage) -> str:
    ended = outage.ended_at.astimezone(posting.account.tariff.zone)
    what = f"{outage.get_kind_display()} of {listed(outage.circuit_ids)}"
    return f"{what} for {outage.duration}, until {brief(ended.date())} {ended:%H:%M}."


def _credit(posting: Posting, outage: Outage) -> str:
    rule = allowances.for_surrender if outage.kind == Outage.Kind.SURRENDER else allowances.for_outage
    earned = rule(outage.seconds, posting.terms)
    if not earned.share:
        return f"No credit: {earned.working} ({earned.section})."
    if not (priced := _prices(posting, outage)):
        return f"No credit: the credit is a share of the monthly price, and there is none ({earned.section})."
    used = _credited_in_period(outage)
    for order_id, charges in priced.items():
        prices = [charge.price for charge in charges]
        room = [max(ZERO, charge.price - used[charge.service_id]) for charge in charges]
        credits = allowances.credits(earned.share, prices, room)
        capped = total(credits) < exact_cents(earned.share * Fraction(total(prices)))
        reason = f"{described(posting, outage)} {dollars(total(prices))} × {earned.working}"
        reason += ", limited to one monthly price in the period." if capped else "."
        name = f"{outage.get_kind_display()} Credit"
        posting.post(
            Charge(f"{outage.kind}_credit", name, -total(credits), earned.section, reason),
            cause=f"outage:{outage.pk}:{order_id}",
            category=Entry.Category.ALLOWANCE,
            order_id=order_id,
            reference=charges[0].reference,
            detail={"circuits": {charge.service_id: charge.circuit_id for charge in charges}},
        )
        outage.shares |= {str(charge.service_id): str(credit) for charge, credit in zip(charges, credits, strict=True)}
        outage.credited += total(credits)
    if not outage.credited:
        return f"No credit: it rounds to nothing, or the period's limit is reached ({earned.section})."
    return f"Credited {dollars(outage.credited)} ({earned.section})."


def _prices(posting: Posting, outage: Outage) -> dict[int, list[RecurringCharge]]:
    """By order, each circuit's price on the day on which the outage ended, or else its first."""
    day = (outage.ended_at - timedelta(seconds=1)).astimezone(posting.account.tariff.zone).date()
    in_force: dict[int, RecurringCharge] = {}
    for charge in RecurringCharge.objects.filter(service_id__in=outage.circuits).order_by("pk"):
        if charge.starts_on <= day or charge.service_id not in in_force:
            in_force[charge.service_id] = charge
    by_order = defaultdict(list)
    for charge in in_force.values():
        if charge.price:
            by_order[charge.order_id].append(charge)
    return by_order


def _credited_in_period(outage: Outage) -> dict[int, Decimal]:
    used: dict[int, Decimal] = defaultdict(Decimal)
    for other in Outage.objects.filter(account_id=outage.account_id, period_end=outage.period_end):
        for service_id, credit in other.shares.items():
            used[int(service_id)] += Decimal(credit)
    return used
