"""What a dispute shields, and what it costs to lose one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.rules import penalties
from billing.rules.charge import Charge
from billing.rules.facts import Dispute
from billing.rules.settlement import Debt, Part
from foundation.values.dates import add_days
from foundation.values.money import ZERO, total


class Borne(NamedTuple):
    """A penalty that some of a bill's principal has borne."""

    day: date
    principal: Decimal
    penalty: Decimal
    line_id: int | None = None  # that its dispute named
    apart: Sequence[Dispute] = ()  # whose amounts the cut left out


def shielded(disputes: Iterable[Dispute], stands: Mapping[int, Decimal]) -> Decimal:
    """What was credited was never owed, and a dispute shields no more than still stands of its line."""
    by_line: dict[int | None, Decimal] = defaultdict(Decimal)
    for dispute in disputes:
        by_line[dispute.line_id] += dispute.amount - dispute.credited
    return total(min(amount, stands[line_id]) if line_id else amount for line_id, amount in by_line.items())


def same_money(line_id: int | None, other_line_id: int | None) -> bool:
    """Two disputes on one bill are about the same money, unless they name different lines."""
    return not (line_id and other_line_id and line_id != other_line_id)


def penalty_starts(dispute: Dispute, on_its_bill: Sequence[Dispute], debts: Mapping[Part, Debt], due: date) -> date:
    """Later than the due date, where the tariff gives grace to a carrier that disputed and paid the rest in time."""
    grace = dispute.terms.disputes.grace
    if not grace or dispute.withdrawn or dispute.filed_on > due:
        return due
    in_time = (one for one in on_its_bill if one == dispute or one.filed_on <= due < (one.closed_on or date.max))
    unpaid = total(debt.unpaid_on(due) for debt in debts.values())
    return add_days(due, grace.days) if unpaid <= total(one.amount - one.credited for one in in_time) else due


def penalty(dispute: Dispute, lost: Decimal, debt: Debt, since: date, borne: Iterable[Borne]) -> Charge | None:
    """On the day that it closes. What the same money bore before the dispute was filed counts toward it."""
    parts = penalties.slices(debt, lost, skip=debt.disputed)
    withheld = [part for part in parts if part.paid_on is None or part.paid_on > dispute.filed_on]
    earlier = [one for one in borne if one.day <= dispute.filed_on and same_money(one.line_id, dispute.line_id)]
    before = sum((one.penalty * _part_of(one, dispute, lost) / one.principal for one in earlier), ZERO)
    return penalties.on_withheld(withheld, since, dispute.closed_on or since, before, dispute.terms)


def _part_of(borne: Borne, dispute: Dispute, lost: Decimal) -> Decimal:
    """How much of what is lost bore a penalty. What a cut left out for an earlier round of the dispute did not."""
    rounds = (one for one in borne.apart if (one.closed_on or date.max) <= dispute.filed_on)
    apart = total(one.amount - one.credited for one in rounds if same_money(one.line_id, dispute.line_id))
    return min(borne.principal, max(ZERO, lost - apart))
