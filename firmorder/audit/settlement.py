"""What is owed: on the account as a whole, and on each bill."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Sum

from billing import balances
from billing.models import Extension
from billing.standings import Position
from carriers.models import Account
from foundation.money import ZERO, dollars, total


def balance(account: Account) -> Iterator[str]:
    """Entries less payments must be what the last bill leads to, and what the settlement of the bills leads to."""
    owed, last = _sum(account.entries.all()) - _sum(account.payments.all()), balances.last_bill(account)
    unbilled = account.entries.filter(pk__gt=last.entries_through if last else 0)
    by_last_bill = balances.balance(account)
    books = Position(account).settlement
    unpaid = total(debt.unpaid for parts in books.debts.values() for debt in parts.values())
    by_settlement = unpaid - books.unapplied - books.awaiting_a_bill + _sum(unbilled.filter(settles=None))
    for source, amount in (("the last bill", by_last_bill), ("what is unpaid on each bill", by_settlement)):
        if amount != owed:
            yield f"Entries less payments are {dollars(owed)}, but {source} leads to {dollars(amount)}."


def standings(account: Account) -> Iterator[str]:
    position = Position(account)
    extended = dict(account.extensions.filter(status=Extension.Status.GRANTED).values_list("bill", "due_date"))
    for bill in position.bills:
        if not hasattr(bill, "standing"):
            yield f"Bill {bill} has no standing."
            continue
        kept, fresh = bill.standing, position.standing_of(bill, extended.get(bill.pk, bill.due_date))
        if kept.due_date != fresh.due_date:
            yield f"Bill {bill} stands as due on {kept.due_date}, but is due on {fresh.due_date}."
        for name in ("unpaid", "withheld"):
            if (shown := getattr(kept, name)) != (found := getattr(fresh, name)):
                yield f"Bill {bill} stands at {dollars(shown)} {name}, but settling it afresh leaves {dollars(found)}."


def _sum(rows: QuerySet[Any]) -> Decimal:
    return rows.aggregate(sum=Sum("amount"))["sum"] or ZERO
