"""What a file of orders came to."""

from dataclasses import dataclass
from decimal import Decimal
from hashlib import sha256

from foundation.money import dollars, total
from ordering.actions import Outcome
from ordering.models import Order


@dataclass(frozen=True)
class Line:
    row: int
    order: Order
    outcome: Outcome | None  # None if the order was there already

    @property
    def stored(self) -> bool:
        return not (self.outcome and self.outcome.preview)


@dataclass(frozen=True)
class Batch:
    lines: list[Line]
    preview: bool

    @property
    def outcomes(self) -> list[Outcome]:
        return [line.outcome for line in self.lines if line.outcome]

    @property
    def total(self) -> Decimal:
        return total([outcome.total for outcome in self.outcomes])

    @property
    def quote(self) -> str:
        """Stands for every new order's price and Standard Date, so that agreement to them can be checked."""
        terms = [(outcome.order.pon, outcome.order.standard_date, outcome.quote) for outcome in self.outcomes]
        return sha256(str(terms).encode()).hexdigest()[:16]

    @property
    def summary(self) -> str:
        new = len(self.outcomes)
        old = len(self.lines) - new
        if not new:
            return "Every order in this file is already placed. Nothing is ordered twice."
        orders = f"{new:,} order{'s' * (new != 1)}"
        placed = f"This will place {orders}" if self.preview else f"Placed {orders}"
        cost = f"for {dollars(self.total)} in one-time charges" if self.total else "with no charge so far"
        skipped = f" Left out: {old:,} placed before." if old else ""
        return f"{placed}, {cost}.{skipped}"
