from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from billing.rules.charge import Charge
from foundation.values.dates import brief
from foundation.values.money import ZERO, dollars, to_cents

DEPOSIT_INTEREST = "deposit_interest"
DAYS_IN_YEAR = 365


def interest(
    amount: Decimal, held_from: date, until: date, rates: Sequence[tuple[date, Decimal]], section: str
) -> Charge:
    """Simple interest, at each yearly rate for the days on which it was in force. `rates` are in date order."""
    percent_days, working = ZERO, []
    for (effective, percent), replaced in zip(rates, [*(day for day, _ in rates[1:]), date.max], strict=False):
        if (days := (min(until, replaced) - max(held_from, effective)).days) > 0:
            percent_days += percent * days
            working.append(f"{percent.normalize():f}% × {days}/{DAYS_IN_YEAR} days")
    reason = f"{dollars(amount)} held from {brief(held_from)} to {brief(until)}: {' + '.join(working)}."
    earned = to_cents(amount * percent_days / 100 / DAYS_IN_YEAR)
    return Charge(DEPOSIT_INTEREST, "Interest on Deposit", -earned, section, reason)
