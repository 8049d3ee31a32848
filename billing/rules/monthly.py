"""Monthly charges: in advance, by the day for part of a period, and never less than the minimum period's."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.rules.charge import Charge
from billing.rules.periods import Span, next_bill_date, periods_over
from foundation.dates import add_days
from foundation.money import ZERO, dollars, to_cents, total
from tariffs_app.rules.terms import Terms

MONTHLY, MINIMUM_PERIOD = "monthly", "minimum_period"


@dataclass(frozen=True)
class Service:
    """Circuits that are billed together."""

    price: Decimal
    starts_on: date
    ends_on: date | None
    billed_through: date | None
    minimum: Decimal  # the least that its monthly charges may total


def billable_through(service: Service, bill_date: date, bill_day: int) -> date:
    return min(next_bill_date(bill_date, bill_day), service.ends_on or date.max)


def lines(service: Service, through: date, bill_day: int, terms: Terms) -> list[tuple[Charge, Span | None]]:
    """What takes a service's account from the day to which it is billed, forward or back, to `through`."""
    rule, start = terms.billing.monthly, service.starts_on
    billed = service.billed_through or add_days(start, -1)
    changed = Span(max(start, add_days(min(billed, through), 1)), max(billed, through))
    found: list[tuple[Charge, Span | None]] = []
    for period in periods_over(changed, bill_day):
        before, _ = _cost(service.price, period, period.within(start, billed), rule.days_in_month)
        after, working = _cost(service.price, period, period.within(start, through), rule.days_in_month)
        span = period.within(*changed)
        if after > before:
            section = rule.section if span == period else rule.proration_section
            found.append((Charge(MONTHLY, "Monthly Charge", after - before, section, f"{span}: {working}."), span))
        elif after < before:
            reason = f"{span}, billed in advance and not used: {dollars(before)} billed, less {working}."
            found.append(
                (Charge(MONTHLY, "Monthly Charge, unused", after - before, rule.proration_section, reason), span)
            )
    if through == service.ends_on and (shortfall := minimum_charge(service, through, bill_day, terms)):
        found.append((shortfall, None))
    return found


def cost_through(service: Service, last_day: date, bill_day: int, terms: Terms) -> Decimal:
    life, days = Span(service.starts_on, last_day), terms.billing.monthly.days_in_month
    return total(_cost(service.price, period, period.within(*life), days)[0] for period in periods_over(life, bill_day))


def minimum_charge(service: Service, last_day: date, bill_day: int, terms: Terms) -> Charge | None:
    cost = cost_through(service, last_day, bill_day, terms)
    if cost >= service.minimum:
        return None
    reason = f"The minimum period's {dollars(service.minimum)}, less {dollars(cost)} for the days in service."
    return Charge(MINIMUM_PERIOD, "Minimum Period", service.minimum - cost, terms.sections.minimum_period, reason)


def _cost(price: Decimal, period: Span, used: Span, days_in_month: int) -> tuple[Decimal, str]:
    if not used.days:
        return ZERO, "nothing for days in service"
    if used == period:
        return price, f"a whole period at {dollars(price)}"
    cost = min(price, to_cents(price * used.days / days_in_month))
    return cost, f"{dollars(price)} × {used.days}/{days_in_month} days = {dollars(cost)}"
