"""A payment and a bill run on accounts with years of bills behind them, against the same on young ones."""

import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from statistics import median

from bench import bill_run, cast
from bench.databases import copy, database, settle, use
from bench.findings import Finding, at_most, require
from billing import actions
from billing.models import Bill, RecurringCharge
from billing.reports import balances
from carriers.models import Account
from deadlines.models import Deadline
from foundation import clock

YEARS, CIRCUITS, ACCOUNTS, MONTHS = 10, 2000, 200, 24
PAYMENTS, ROUNDS = 40, 5


def run(scale: float) -> Iterator[Finding]:
    yield from _payments(max(int(CIRCUITS * scale), bill_run.LINES))
    yield _bill_runs(max(int(ACCOUNTS * scale) // 4, 1) * 4)


def _payments(circuits: int) -> Iterator[Finding]:
    with database() as young:
        young_at = _age(bill_run.LINES, 1)
        with database() as old:
            old_at = _age(circuits, YEARS)
            for work, late in (("payment", 0), ("payment, keyed 40 days late", 40)):
                rounds = [(_pay(young, young_at, late), _pay(old, old_at, late)) for _ in range(ROUNDS)]
                few, many = (median(times) * 1000 for times in zip(*rounds, strict=True))
                figures = f"{many:.1f} ms with {YEARS} years and {circuits:,} circuits, {few:.1f} ms with 1 and 20"
                yield at_most(3, work, figures, many / few)


def _age(circuits: int, years: int) -> datetime:
    """One account, each circuit with a line of its own. Every bill is paid but the last. Returns the time."""
    bill_run.load(4)
    account = Account.objects.get(tariff__code="TX")
    Deadline.objects.exclude(account=account).delete()
    source = f"(SELECT * FROM billing_recurringcharge WHERE account_id = {account.pk} LIMIT 1) model"
    more = f"generate_series(1, {circuits - bill_run.LINES}) n"
    copy(RecurringCharge, f"{source}, {more}", service_id="10000 + n", order_id="10000 + n")
    for _ in range(years * 12):
        now = _next_month()
    require(account.bills.latest("sequence").lines.count() == circuits, "the last bill is short of lines")
    settle()
    return now


def _next_month() -> datetime:
    """Each account pays what it owes, and is billed."""
    due = _next_cut()
    _pay_all(due - timedelta(days=10))
    cast.sweep_at(due)
    return due


def _next_cut() -> datetime:
    return Deadline.objects.filter(kind="bill").latest("due_at").due_at


def _pay_all(at: datetime) -> None:
    with clock.stopped(at):
        for account in balances.with_balances(Account.objects.all()).filter(balance__gt=0):
            if Deadline.objects.filter(account=account).exists():
                actions.take(cast.staff(), account, "pay", {"amount": account.balance})


def _pay(name: str, at: datetime, days_late: int) -> float:
    """The median of many."""
    use(name)
    account, staff, times = Account.objects.get(tariff__code="TX"), cast.staff(), []
    with clock.stopped(at):
        for _ in range(PAYMENTS):
            began = time.perf_counter()
            actions.take(staff, account, "pay", {"amount": "1", "received_on": at.date() - timedelta(days=days_late)})
            times.append(time.perf_counter() - began)
    return median(times)


def _bill_runs(accounts: int) -> Finding:
    with database() as first:
        bill_run.load(accounts)
        with database(first) as last:
            for _ in range(MONTHS - 1):
                _next_month()
            _pay_all(_next_cut() - timedelta(days=10))
            settle()
            rounds = [(_cut(first, accounts), _cut(last, accounts)) for _ in range(ROUNDS)]
    young, old = (median(times) for times in zip(*rounds, strict=True))
    figures = f"{old:.2f} s for {accounts} accounts, and {young:.2f} s in their first"
    return at_most(1.5, f"bill run, month {MONTHS}", figures, old / young)


def _cut(like: str, accounts: int) -> float:
    with database(like):
        due, before = _next_cut(), Bill.objects.count()
        began = time.perf_counter()
        cast.sweep_at(due)
        seconds = time.perf_counter() - began
        require(Bill.objects.count() - before == accounts, "not every account was billed")
    return seconds
