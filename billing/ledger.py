"""Writing to the ledger. Callers hold the account's lock, and record what they post in the history."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from billing import cycle, standings
from billing.models import Bill, Entry
from billing.rules.charge import Charge
from deadlines.act import Act
from foundation import prepared
from foundation.money import total


def draft(act: Act, charge: Charge, *, cause: str, revision_id: int | None = None, **columns: Any) -> Entry:
    """An entry that is not yet saved. By default it is a one-time charge, under today's revision."""
    return Entry(
        account=act.account,
        at=act.at,
        date=act.today,
        code=charge.code,
        name=charge.name,
        reason=charge.reason,
        amount=charge.amount,
        section=charge.section,
        revision_id=revision_id or act.edition.revision_id,
        cause=cause,
        **{"kind": Entry.Kind.CREDIT if charge.amount < 0 else Entry.Kind.CHARGE, **columns},
    )


def post(act: Act, charge: Charge, **columns: Any) -> Entry:
    entry = draft(act, charge, **columns)
    prepared.insert(entry)
    cycle.begin(act)
    if entry.settles_id:
        standings.refresh(act)
    return entry


def left_of(entry: Entry) -> Decimal:
    """What stands of a charge, after the credits against it."""
    return entry.amount + total(entry.adjustments.values_list("amount", flat=True))


def credit(act: Act, entry: Entry, amount: Decimal, outcome: str, reason: str, **columns: Any) -> Entry:
    """Take back all or part of one charge. If that is billed, its bill owes less at once."""
    return post(
        act,
        Charge(entry.code, f"{entry.name}, {outcome}", -amount, entry.section, reason),
        revision_id=entry.revision_id,
        category=entry.category,
        order_id=entry.order_id,
        reference=entry.reference,
        adjusts=entry,
        undoes=entry if amount == left_of(entry) else None,
        settles=Bill.holding(entry),
        **columns,
    )


def undo(act: Act, entry: Entry, kind: Entry.Kind, reason: str) -> Entry:
    """Post the opposite of what stands of a charge."""
    outcome = "waived" if kind == Entry.Kind.WAIVER else "reversed"
    return credit(act, entry, left_of(entry), outcome, reason, kind=kind, cause=f"undo:{entry.pk}")


def for_history(entries: Iterable[Entry]) -> list[dict[str, Any]]:
    return [
        {"id": entry.pk, "code": entry.code, "name": entry.name, "amount": entry.amount, "section": entry.section}
        for entry in entries
    ]
