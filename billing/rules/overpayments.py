"""Money that went on an amount which the carrier then won in a dispute. It earns while it lies on the account."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from billing.rules import penalties
from billing.rules.charge import Charge
from billing.rules.facts import Dispute
from foundation.values.money import ZERO, total


@dataclass(frozen=True)
class Overpaid:
    amount: Decimal
    since: date
    until: date | None = None  # when it was refunded, or settled another bill


class Overpayments:
    """It follows the account's credit balance. Call its methods in the order in which things happened."""

    def __init__(self) -> None:
        self.parts: dict[int, list[Overpaid]] = defaultdict(list)  # by dispute
        self.interest: dict[int, Charge] = {}
        self._won: list[tuple[Dispute, date]] = []
        self._accrued_through = date.min
        self._interest_held = ZERO  # of the credit balance

    @property
    def held(self) -> Decimal:
        """How much of the credit balance is an overpayment, or its interest."""
        earning = (part.amount for parts in self.parts.values() for part in parts if not part.until)
        return total(earning) + self._interest_held

    def billed(self, disputes: Iterable[Dispute], due: date) -> None:
        """From its cut, a bill asks for the amounts that these disputes will win."""
        self._won += [(one, due) for one in disputes if one.credited and one.terms.disputes.overpayment_interest]

    def left_over(self, money: Decimal, day: date, bill_id: int | None = None) -> None:
        """Money that no bill needs. With `bill_id`, it was already there when that bill was cut."""
        for dispute, due in self._won:
            rule, parts = dispute.terms.disputes.overpayment_interest, self.parts[dispute.id]
            if not (rule and dispute.closed_on and day <= dispute.closed_on) or bill_id not in (None, dispute.bill_id):
                continue
            if (amount := min(money, dispute.credited - total(part.amount for part in parts))) > 0:
                parts.append(Overpaid(amount, penalties.interest_starts(day, dispute.filed_on, due, rule)))
                money -= amount

    def used(self, money: Decimal, day: date, still_in_credit: Decimal) -> None:
        """The overpayment goes first, and its interest last."""
        for parts in self.parts.values():
            for index, part in enumerate(list(parts)):
                if not part.until and (amount := min(money, part.amount)):
                    parts[index] = replace(part, amount=amount, until=day)
                    parts += [replace(part, amount=part.amount - amount)] * (amount < part.amount)
                    money -= amount
        self._interest_held -= min(self._interest_held, max(ZERO, self.held - still_in_credit))

    def accrue(self, day: date, *, through_today: bool) -> Decimal:
        """The interest to credit now. What is still earning is counted up to each cut or refund since the win."""
        if through_today:
            self._accrued_through = day
        more = ZERO
        for dispute, _ in self._won:
            if (closed_on := dispute.closed_on or date.max) > day:
                continue
            through = self._accrued_through if closed_on <= self._accrued_through else date.min
            spells = [(part.amount, part.since, part.until or through) for part in self.parts[dispute.id]]
            if earned := penalties.on_overpayment(spells, dispute.terms):
                before = self.interest.get(dispute.id)
                more += (before.amount if before else ZERO) - earned.amount
                self.interest[dispute.id] = earned
        return more

    def interest_left_over(self, money: Decimal) -> None:
        self._interest_held += money
