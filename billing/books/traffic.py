"""What follows when traffic arrives for an account."""

from collections.abc import Callable
from datetime import date

from billing.books import cycle
from deadlines.act import Act

# Each is told the first day of an account's new traffic. `ordering`, which billing cannot import, adds its own.
LISTENERS: list[Callable[[Act, date], None]] = []


def received(act: Act, first_day: date) -> None:
    """Call this under the account's lock, after storing totals for it."""
    cycle.begin(act)
    for listener in LISTENERS:
        listener(act, first_day)
