"""Which dates are allowed, and the dates that follow from them."""

from datetime import date

from foundation.errors import Refusal
from foundation.values.dates import add_days, add_months, spoken
from ordering.rules.facts import Facts, known
from ordering.rules.vocabulary import DISCONNECT, SPECIAL
from tariffs_app.rules.calendar import BusinessCalendar
from tariffs_app.rules.terms import Terms


def check_service_date(
    day: date, today: date, activity: str, terms: Terms, calendar: BusinessCalendar, instead: str = ""
) -> None:
    """A service date is a business day, and not in the past. Billing can stop on any day, so a disconnect can."""
    if day < today:
        code, fault = "date_in_past", "has passed"
    elif activity != DISCONNECT and not calendar.is_business_day(day):
        code, fault = "not_a_business_day", "is not a business day"
    else:
        return
    nearest = calendar.on_or_after(max(day, today))
    raise Refusal(
        code,
        f"{spoken(day)} {fault}.",
        section=terms.sections.interval,
        instead=instead or f"The next business day is {spoken(nearest)}.",
    )


def standard_date(order: Facts, terms: Terms, calendar: BusinessCalendar) -> date | None:
    if order.activity == DISCONNECT:
        return None
    if order.service == SPECIAL or not order.on_net or order.estimate is not None or order.application_date is None:
        return None
    return calendar.add(order.application_date, terms.intervals.standard_business_days)


def check_negotiable(day: date, order: Facts, terms: Terms, calendar: BusinessCalendar) -> None:
    """Before the FOC, no date may lie too far beyond the Standard Date, or else beyond the first one offered."""
    anchor = order.standard_date or order.first_offered_date
    months = terms.limits.negotiated_months
    if anchor and day > (limit := add_months(anchor, months)):
        name = "the Standard Date" if order.standard_date else "the first date offered"
        raise Refusal(
            "beyond_negotiated_interval",
            f"{spoken(day)} is more than {months} months after {name}, {spoken(anchor)}.",
            section=terms.sections.interval,
            instead=f"The latest possible date is {spoken(calendar.on_or_before(limit))}.",
        )


def asks_expedite(order: Facts) -> bool:
    return bool(order.desired_date and order.standard_date and order.desired_date < order.standard_date)


def plant_test_date(service_date: date, today: date, terms: Terms, calendar: BusinessCalendar) -> date:
    return max(calendar.add(service_date, -terms.intervals.plant_test_business_days), today)


def lapse_date(original_date: date, terms: Terms) -> date:
    """The first day that is beyond the limit for a date change."""
    return add_days(original_date, terms.limits.date_change_days + 1)


def days_late(order: Facts, today: date) -> int:
    """How far the provider has slipped past the last date that the carrier agreed to."""
    return (max(today, known(order.service_date)) - known(order.agreed_date)).days


def acceptance_due(order: Facts, notice_date: date, terms: Terms, calendar: BusinessCalendar) -> date:
    return calendar.add(max(notice_date, known(order.service_date)), terms.intervals.acceptance_business_days)


def commencement_date(order: Facts, accepted_on: date) -> date:
    """For direct and special access. Silence accepts on the last day allowed for testing."""
    if order.substitute_date:
        return order.substitute_date
    day = accepted_on if order.ever_refused else add_days(known(order.ready_date), 1)
    return max(day, known(order.service_date))
