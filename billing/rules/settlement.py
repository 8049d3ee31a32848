"""Which bills are paid. It is worked out afresh from an account's bills, payments, credits and disputes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from foundation.money import ZERO, total


class Part(StrEnum):
    PRINCIPAL = "principal"
    PENALTY = "penalty"


@dataclass
class Debt:
    """One part of one bill."""

    unpaid: Decimal
    disputed: Decimal = ZERO
    overpaid: Decimal = ZERO  # paid, and then credited
    paid: list[tuple[date, Decimal]] = field(default_factory=list)

    @property
    def withheld(self) -> Decimal:
        return min(self.unpaid, self.disputed)

    def unpaid_on(self, day: date) -> Decimal:
        return self.unpaid + total(amount for paid_on, amount in self.paid if paid_on > day)

    def take(self, money: Decimal, day: date, *, disputed_too: bool) -> Decimal:
        """Returns what is left of the money."""
        if taken := min(money, self.unpaid if disputed_too else self.unpaid - self.withheld):
            self.unpaid -= taken
            self.paid.append((day, taken))
        return money - taken


class Settlement:
    """Call its methods in the order in which things happened."""

    def __init__(self) -> None:
        self.debts: dict[int, dict[Part, Debt]] = {}  # by bill, oldest first
        # Paid, and not yet owed. It is negative where a refund went out before its credit was billed.
        self.unapplied = ZERO
        self.awaiting_a_bill = ZERO
        self._bounced = False  # since the last bill

    def bill(self, bill_id: int, day: date, principal: Decimal, penalty: Decimal, credits: Decimal) -> None:
        self.debts[bill_id] = {Part.PRINCIPAL: Debt(principal), Part.PENALTY: Debt(penalty)}
        money = self.unapplied + credits + self.awaiting_a_bill
        if money < 0 and self._bounced:
            # Refunded out of a payment that was then returned. This is the first bill to ask for it.
            self.debts[bill_id][Part.PRINCIPAL].unpaid -= money
            money = ZERO
        self.awaiting_a_bill, self._bounced = ZERO, False
        self.unapplied = self._spread(money, day) if money > 0 else money

    def pay(self, money: Decimal, day: date, bill_id: int | None = None) -> None:
        for disputed_too in (False, True) if bill_id else ():
            for debt in self.debts[bill_id or 0].values():
                money = debt.take(money, day, disputed_too=disputed_too)
        self.unapplied += self._spread(money, day)

    def refund(self, money: Decimal) -> None:
        self.unapplied -= money

    def bounce(self) -> None:
        """A payment was returned. The caller leaves the payment itself out."""
        self._bounced = True

    def relieve(self, bill_id: int, part: Part, amount: Decimal) -> None:
        """A credit against one billed charge. What that bill no longer owes is a credit like any other, once billed."""
        debt = self.debts[bill_id][part]
        taken = min(amount, debt.unpaid)
        debt.unpaid -= taken
        debt.overpaid += amount - taken
        self.awaiting_a_bill += amount - taken

    def dispute(self, bill_id: int, part: Part, change: Decimal) -> None:
        self.debts[bill_id][part].disputed += change

    def _spread(self, money: Decimal, day: date) -> Decimal:
        # Disputed amounts come last, or paying this month's bill would give up last month's dispute.
        for disputed_too in (False, True):
            for debt in self._open():
                if not money:
                    return money
                money = debt.take(money, day, disputed_too=disputed_too)
        return money

    def _open(self) -> Iterable[Debt]:
        return (debt for parts in self.debts.values() for debt in parts.values() if debt.unpaid)
