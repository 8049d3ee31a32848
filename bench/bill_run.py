"""Two workers cutting the bills of many accounts, against the same for a tenth as many."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial

from bench import cast
from bench.databases import copy, database, settle
from bench.findings import Finding, require
from bench.processes import Cost, in_workers
from billing.models import Bill, Entry, RecurringCharge
from carriers.models import Account
from deadlines.models import Deadline

ACCOUNTS, LINES, WORKERS = 10_000, 20, 2
ORDERED = datetime(2027, 3, 1, 16, tzinfo=UTC)


def run(scale: float) -> Iterator[Finding]:
    accounts = max(int(ACCOUNTS * scale) // 40, 1) * 40
    before, many, after = (_bill_run(size, WORKERS) for size in (accounts // 10, accounts, accounts // 10))
    few = (before.seconds + after.seconds) / 2
    figures = f"{many.done:,} bills of {LINES} lines in {many.seconds:.1f} s and {many.peak_mb:.0f} MB"
    yield Finding("bill run", figures, "under 120 s and 500 MB", many.seconds < 120 and many.peak_mb < 500)
    figures = f"{before.done:,} bills in {few:.1f} s, so ten times as many take {many.seconds / few:.1f} times as long"
    yield Finding("bill run, growth", figures, "at most 11", many.seconds / few <= 11)
    alone = _bill_run(accounts, 1)
    yield Finding("bill run, one worker", f"{alone.seconds:.1f} s and {alone.peak_mb:.0f} MB")


def _bill_run(accounts: int, workers: int) -> Cost:
    with database():
        due = load(accounts)
        bills, lines = Bill.objects.count(), Entry.objects.count()
        cost = in_workers(*[partial(cast.sweep_at, due)] * workers)
        require(cost.done == Bill.objects.filter(pk__gt=bills).count() == accounts, "not every account was billed")
        require(Entry.objects.count() - lines >= accounts * LINES, "the bills are short of lines")
    return cost


def load(wanted: int) -> datetime:
    """Accounts with services in their second month, each from its own order. Returns when their bills fall due."""
    first = cast.open_accounts(wanted)[0]
    offer = {"date": cast.business_day(first, ORDERED), "one_time": "0", "monthly": "412.50"}
    cast.order_after(first, [("offer", offer), ("accept", {}), ("ready", {}), ("accept_service", {})], at=ORDERED)
    cast.sweep_at(ORDERED + timedelta(days=35))
    original, first = RecurringCharge.objects.get(), Account.objects.get(pk=first.pk)
    due = Deadline.objects.get(kind="bill").due_at + timedelta(hours=6)
    copy(
        RecurringCharge,
        f"billing_recurringcharge model, carriers_account account, generate_series(1, {LINES}) n "
        f"WHERE n > 1 OR account.id <> {original.account_id} ORDER BY n, account.id",
        account_id="account.id",
        service_id="account.id * 100 + n",
        order_id="account.id * 100 + n",
    )
    copy(
        Deadline,
        "deadlines_deadline model, carriers_account account JOIN tariffs_app_tariff tariff ON tariff.id = tariff_id "
        f"WHERE kind = 'bill' AND account.id <> {first.pk}",
        account_id="account.id",
        subject="'account:' || account.id",
        due_at=f"(DATE '{first.next_bill_date}' + 1)::timestamp AT TIME ZONE tariff.time_zone",
    )
    Account.objects.update(next_bill_date=first.next_bill_date)
    settle()
    return due
