"""When cancelling is free."""

from datetime import date, datetime, timedelta

from billing.rules.charge import Charge
from ordering.rules.dates import days_late
from ordering.rules.facts import Facts, known
from ordering.rules.vocabulary import DISCONNECT, NOT_RECEIVED, SPECIAL, State
from tariffs_app.rules.terms import Terms


def provider_is_late(order: Facts, today: date, terms: Terms) -> bool:
    late = order.days_late_when_held if order.state == State.HELD else days_late(order, today)
    return late > terms.limits.provider_late_days


def why_free(order: Facts, at: datetime, today: date, expedite_stands: bool, terms: Terms) -> str | None:
    """The reason that the carrier's cancellation costs nothing, or None where it is charged."""
    if order.activity == DISCONNECT:
        return "a disconnect bears no order charges"
    if order.state in NOT_RECEIVED:
        return "the order had not been received"
    if order.foc_date is None:
        if order.estimate is not None:
            return "the carrier may decline Additional Engineering"
        return "no offer for special access had been accepted" if order.service == SPECIAL else None
    hours = terms.limits.special_free_cancellation_hours
    if order.service == SPECIAL and not expedite_stands and at - known(order.application_at) <= timedelta(hours=hours):
        return f"special access was cancelled within {hours} hours of the application"
    if provider_is_late(order, today, terms):
        return f"the provider is more than {terms.limits.provider_late_days} days late"
    return None


def why_lapse_is_free(
    order: Facts, at: datetime, today: date, expedite_stands: bool, date_undecided: bool, terms: Terms
) -> str | None:
    if order.state == State.CONFIRMED:
        return "the provider had not delivered"
    if date_undecided:
        return "the provider had not decided the request for a new date"
    return why_free(order, at, today, expedite_stands, terms)


def charge(terms: Terms, reason: str) -> Charge:
    return Charge.filed("cancellation", terms.charges.cancellation, reason)


def lapse_charge(terms: Terms) -> Charge:
    limit = terms.limits.date_change_days
    return charge(terms, f"On hold, with no new date within {limit} days of the original one.")
