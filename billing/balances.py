"""Reading what accounts owe."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model, OuterRef, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce

from billing.models import Bill, Entry, Payment, Standing
from carriers.models import Account
from foundation import clock
from foundation.columns import MoneyColumn
from foundation.money import ZERO, total


def with_balances(accounts: QuerySet[Account]) -> QuerySet[Any]:
    """Gives each account a `balance`: everything posted, less payments."""
    return accounts.annotate(balance=Coalesce(_sum(Entry) - _sum(Payment), ZERO, output_field=MoneyColumn()))


def _sum(model: type[Model]) -> Coalesce:
    rows = model._default_manager.filter(account=OuterRef("pk")).values("account")
    return Coalesce(Subquery(rows.annotate(sum=Sum("amount")).values("sum")), Value(ZERO, MoneyColumn()))


def balance(account: Account) -> Decimal:
    return with_balances(Account.objects.filter(pk=account.pk)).get().balance


def last_bill(account: Account) -> Bill | None:
    return account.bills.order_by("sequence").last()


def unbilled(account: Account, last: Bill | None) -> QuerySet[Entry]:
    return account.entries.filter(pk__gt=last.entries_through if last else 0).order_by("pk")


def overdue(account: Account, today: date) -> Decimal:
    """Past its due date, and not withheld under an open dispute."""
    return total(standing.overdue_on(today) for standing in Standing.objects.filter(account=account, unpaid__gt=0))


def overdue_by_account(accounts: Iterable[Account]) -> dict[int, Decimal]:
    today = {account.pk: clock.today(account.tariff.zone) for account in accounts}
    amounts = dict.fromkeys(today, ZERO)
    for standing in Standing.objects.filter(account_id__in=today, unpaid__gt=0):
        amounts[standing.account_id] += standing.overdue_on(today[standing.account_id])
    return amounts
