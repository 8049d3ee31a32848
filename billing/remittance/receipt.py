"""What a remittance came to."""

from dataclasses import dataclass
from decimal import Decimal
from hashlib import sha256

from billing.models import Payment
from billing.remittance.rows import Remitted
from foundation.dates import brief
from foundation.money import dollars, total


@dataclass(frozen=True)
class Line:
    remitted: Remitted
    payment_id: int | None  # None if it is only previewed
    new: bool
    advice: list[str]

    @classmethod
    def repeat(cls, remitted: Remitted, payment: Payment) -> "Line":
        returned = ", and since returned" if hasattr(payment, "returned_by") else ""
        advice = f"Recorded before: {payment}, received on {brief(payment.received_on)}{returned}."
        return cls(remitted, payment.pk, False, [advice])


@dataclass(frozen=True)
class Receipt:
    lines: list[Line]
    notes: list[str]
    preview: bool

    @property
    def new(self) -> list[Remitted]:
        return [line.remitted for line in self.lines if line.new]

    @property
    def total(self) -> Decimal:
        return total(row.amount for row in self.new)

    @property
    def quote(self) -> str:
        """Stands for the new payments, so that agreement to a preview can be checked."""
        terms = [(row.account.pk, row.amount, row.received_on, row.method, row.reference, row.bill) for row in self.new]
        return sha256(str(terms).encode()).hexdigest()[:16]

    @property
    def summary(self) -> str:
        if not (new := len(self.new)):
            return "Every payment in this file is already recorded. Nothing is paid twice."
        old = len(self.lines) - new
        skipped = f" Left out: {old:,} recorded before." if old else ""
        recorded = "This will record" if self.preview else "Recorded"
        return f"{recorded} {new:,} payment{'s' * (new != 1)}, for {dollars(self.total)}.{skipped}"
