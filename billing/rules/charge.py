from dataclasses import dataclass
from decimal import Decimal

from foundation.values.money import dollars, to_cents
from tariffs_app.rules.terms import Price


@dataclass(frozen=True)
class Charge:
    """What, why, how much, and under which section."""

    code: str
    name: str
    amount: Decimal
    section: str
    reason: str

    @classmethod
    def filed(cls, code: str, price: Price, reason: str, quantity: int = 1) -> "Charge":
        return cls(code, price.name, to_cents(price.amount * quantity), price.section, reason)

    def __str__(self) -> str:
        return f"{self.name} {dollars(self.amount)} ({self.section})"
