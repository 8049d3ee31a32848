"""Writing to the ledger. Callers hold the account's lock, and record what they post in the history."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from billing.models import Entry
from billing.rules.charge import Charge
from carriers.models import Account
from deadlines.act import Act
from foundation.money import ZERO, to_cents


def post(
    act: Act, charge: Charge, *, cause: str, revision_id: int, order_id: int | None = None, reference: str = ""
) -> Entry:
    return Entry.objects.create(
        account=act.account,
        date=act.today,
        code=charge.code,
        name=charge.name,
        reason=charge.reason,
        amount=charge.amount,
        section=charge.section,
        revision_id=revision_id,
        order_id=order_id,
        reference=reference,
        cause=cause,
    )


def undo(act: Act, entry: Entry, kind: Entry.Kind, reason: str) -> Entry:
    """Post the opposite of a charge."""
    return Entry.objects.create(
        account=act.account,
        date=act.today,
        kind=kind,
        code=entry.code,
        name=f"{entry.name}, {'waived' if kind == Entry.Kind.WAIVER else 'reversed'}",
        reason=reason,
        amount=-entry.amount,
        section=entry.section,
        revision_id=entry.revision_id,
        order_id=entry.order_id,
        reference=entry.reference,
        cause=f"undo:{entry.pk}",
        undoes=entry,
    )


def for_history(entries: Iterable[Entry]) -> list[dict[str, Any]]:
    return [
        {"id": entry.pk, "code": entry.code, "name": entry.name, "amount": entry.amount, "section": entry.section}
        for entry in entries
    ]


def with_balances(accounts: QuerySet[Account]) -> QuerySet[Any]:
    """Gives each account a `balance`: what its carrier owes."""
    posted = Entry.objects.filter(account=OuterRef("pk")).values("account").annotate(sum=Sum("amount")).values("sum")
    return accounts.annotate(balance=Coalesce(Subquery(posted), ZERO))


def balance(account: Account) -> Decimal:
    return to_cents(with_balances(Account.objects.filter(pk=account.pk)).get().balance)
