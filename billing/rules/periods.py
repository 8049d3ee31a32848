"""Bill dates, billing periods and due dates."""

from calendar import MONDAY, SUNDAY, monthrange
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from foundation.errors import Refusal
from foundation.values.dates import add_days, add_months, brief, spoken
from tariffs_app.rules.billing_terms import BillingTerms, Due
from tariffs_app.rules.calendar import BusinessCalendar


class Span(NamedTuple):
    """Whole days, the first and the last included."""

    first: date
    last: date

    @property
    def days(self) -> int:
        return max(0, (self.last - self.first).days + 1)

    def within(self, first: date, last: date) -> "Span":
        return Span(max(self.first, first), min(self.last, last))

    def __str__(self) -> str:
        return brief(self.first) if self.first == self.last else f"{brief(self.first)} to {brief(self.last)}"


def _bill_date_in(month: date, bill_day: int) -> date:
    # Always from the bill day, never from the last bill's date, so that a short month cannot make it drift.
    return month.replace(day=min(bill_day, monthrange(month.year, month.month)[1]))


@lru_cache(maxsize=1024)  # a bill run asks about the same few days for every line
def period_of(day: date, bill_day: int) -> Span:
    """The billing period that holds a day. Its last day is the date of its bill."""
    last = _bill_date_in(day, bill_day)
    if last < day:
        last = _bill_date_in(add_months(day, 1), bill_day)
    return Span(add_days(_bill_date_in(add_months(last, -1), bill_day), 1), last)


def next_bill_date(after: date, bill_day: int) -> date:
    return period_of(add_days(after, 1), bill_day).last


def periods_over(span: Span, bill_day: int) -> Iterator[Span]:
    day = span.first
    while day <= span.last:
        yield (period := period_of(day, bill_day))
        day = add_days(period.last, 1)


def due_date(bill_date: date, bill_day: int, rule: Due, calendar: BusinessCalendar) -> date:
    day = add_days(bill_date, rule.days)
    if rule.by_next_bill:
        day = min(day, next_bill_date(bill_date, bill_day))
    if not rule.moves_to_business_day:
        return day
    # Only filed holidays move it: a day on which the provider closes must not bring a due date forward.
    filed = replace(calendar, closures=frozenset())
    return filed.on_or_after(day) if day.weekday() in (SUNDAY, MONDAY) else filed.on_or_before(day)


def days_delayed(arrived: date, due: date, least_days: int) -> int:
    return max(0, least_days - (due - arrived).days)


def earliest_adjustable(today: date, terms: BillingTerms) -> date | None:
    return add_months(today, -12 * terms.adjustment_limit.years) if terms.adjustment_limit else None


def check_adjustable(day: date, today: date, terms: BillingTerms) -> None:
    limit, earliest = terms.adjustment_limit, earliest_adjustable(today, terms)
    if limit and earliest and day < earliest:
        raise Refusal(
            "beyond_adjustment_limit",
            f"No adjustment reaches back more than {limit.years} years.",
            section=limit.section,
            instead=f"The earliest day that can still be adjusted is {spoken(earliest)}.",
        )
