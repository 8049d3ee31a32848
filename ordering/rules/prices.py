"""What each step of an order costs."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.rules.charge import Charge
from foundation.errors import Invalid, Refusal
from foundation.values.dates import add_days, spoken
from foundation.values.money import dollars, to_cents
from ordering.rules.dates import asks_expedite
from ordering.rules.facts import Facts, known
from ordering.rules.vocabulary import DISCONNECT, NEW, SPECIAL, TANDEM
from tariffs_app.rules.terms import Terms

EXPEDITE = "expedite"


def check_offer(
    service: str, one_time: Decimal | None, monthly: Decimal | None, estimate: Decimal | None, why: str, terms: Terms
) -> None:
    if estimate is not None and not why:
        raise Invalid({"justification": "Additional Engineering needs its justification in writing."})
    if why and estimate is None:
        raise Invalid({"estimate": "Give the estimate that this justifies."})
    if service == SPECIAL and None in (one_time, monthly):
        raise Refusal(
            "price_required",
            "Special access is priced case by case, in the offer.",
            section=terms.sections.individual_case,
            instead="State both the one-time and the monthly price. Either may be zero.",
        )
    if service == TANDEM and (one_time, monthly) != (None, None):
        raise Refusal(
            "price_not_allowed",
            "Tandem Connect has no dedicated facility to price.",
            section=terms.sections.individual_case,
            instead="Offer the date without a price.",
        )


def check_minimum_period(months: int | None, monthly: Decimal | None, terms: Terms) -> None:
    rule = terms.billing.monthly
    if months is None:
        return
    if not monthly:
        raise Invalid({"minimum_months": "A minimum period needs a monthly price."})
    if months > rule.minimum_months and not rule.longer_minimum:
        raise Refusal(
            "not_in_tariff",
            "This tariff allows no longer minimum period.",
            section=terms.sections.minimum_period,
            instead="Leave it empty.",
        )


def last_expedited_date(order: Facts, terms: Terms) -> date | None:
    """Before the FOC: the latest service date that would bear the Expedite Charge, if any would."""
    if not asks_expedite(order):
        return None
    within = add_days(known(order.requested_on), terms.limits.expedite_days_before_foc)
    return min(within, add_days(known(order.standard_date), -1))


def at_foc(order: Facts, service_date: date | None, terms: Terms) -> list[Charge]:
    if order.activity == DISCONNECT:
        return []
    charges = [Charge.filed("access_order", terms.charges.access_order, "Once for each confirmed order.")]
    last = last_expedited_date(order, terms)
    if service_date and last and service_date <= last:
        reason = (
            f"Service on {spoken(service_date)}, before the Standard Date and within "
            f"{terms.limits.expedite_days_before_foc} days of the request."
        )
        charges.append(Charge.filed(EXPEDITE, terms.charges.expedite, reason))
    return charges


@dataclass(frozen=True)
class Request:
    """A supplement after the FOC."""

    day: date | None
    design: bool
    expedite_before: date


def on_approval(order: Facts, request: Request, terms: Terms) -> list[Charge]:
    if order.activity == DISCONNECT:
        return []
    charges = []
    if request.design:
        charges.append(Charge.filed("design_change", terms.charges.design_change, "An approved change of design."))
    current = known(order.service_date)
    # Staying on the current date, or going back to the agreed one that the provider moved, is no change to pay for.
    if request.day is None or request.day in (current, order.agreed_date):
        return charges
    if not order.date_change_prepaid:
        reason = f"Moved from {spoken(current)} to {spoken(request.day)}."
        charges.append(Charge.filed("date_change", terms.charges.date_change, reason))
    if request.day < min(current, request.expedite_before):
        reason = (
            f"Brought forward to {spoken(request.day)}, less than "
            f"{terms.limits.expedite_business_days_after_foc} business days from the request."
        )
        charges.append(Charge.filed(EXPEDITE, terms.charges.expedite, reason))
    return charges


def when_not_ready(order: Facts, terms: Terms) -> Charge:
    reason = f"The carrier could not take the service due on {spoken(known(order.service_date))}."
    return Charge.filed("date_change", terms.charges.date_change, reason)


def on_completion(order: Facts, terms: Terms) -> list[Charge]:
    charges = []
    if order.activity == NEW and order.service != SPECIAL and (installation := terms.charges.installation):
        ds1s = order.quantity * (terms.limits.ds1s_per_ds3 if order.level == "DS3" else 1)
        reason = f"{ds1s} DS1 × {dollars(installation.amount)}."
        charges.append(Charge.filed("installation", installation, reason, ds1s))
    if order.one_time_price is not None:
        charges.append(_one_time(order.one_time_price, "As stated in the offer.", terms))
    if order.estimate is not None:
        charges.append(engineering(order.estimate, order.engineering_cost, terms))
    return [charge for charge in charges if charge.amount]


def rest_of_one_time(charged: Decimal, price: Decimal, terms: Terms) -> Charge:
    return _one_time(price - charged, f"The corrected price of {dollars(price)}, less {dollars(charged)}.", terms)


def _one_time(amount: Decimal, reason: str, terms: Terms) -> Charge:
    return Charge("icb_one_time", "One-Time Price", amount, terms.sections.individual_case, reason)


def engineering_cap(estimate: Decimal, terms: Terms) -> Decimal:
    return to_cents(estimate * terms.limits.engineering_cap_percent / 100)


def engineering(estimate: Decimal, cost: Decimal | None, terms: Terms) -> Charge:
    cap = engineering_cap(estimate, terms)
    if cost is None:
        amount, reason = estimate, f"As estimated. The actual cost may be charged, up to {dollars(cap)}."
    elif cost > cap:
        percent = terms.limits.engineering_cap_percent
        amount, reason = cap, f"Cost {dollars(cost)}, capped at {percent}% of the {dollars(estimate)} estimate."
    else:
        amount, reason = cost, f"Actual cost, against an estimate of {dollars(estimate)}."
    return Charge("engineering", "Additional Engineering", amount, terms.sections.engineering, reason)
