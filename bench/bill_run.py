"""Two workers cutting the bills of many accounts, against a bare ORM loop, and the same for a tenth as many."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial

from django.db import transaction

from bench import cast
from bench.bare.models import Item
from bench.databases import copy, database, settle
from bench.findings import Finding, at_most, require
from bench.processes import Cost, in_workers
from billing.models import Bill, Entry, RecurringCharge
from carriers.models import Account
from deadlines.models import Deadline

ACCOUNTS, LINES, WORKERS = 10_000, 20, 2
ORDERED = datetime(2027, 3, 1, 16, tzinfo=UTC)


def run(scale: float) -> Iterator[Finding]:
    accounts = max(int(ACCOUNTS * scale) // 40, 1) * 40
    before, many = _bill_run(accounts // 10, WORKERS), _bill_run(accounts, WORKERS)
    bare, after = _bare_run(accounts), _bill_run(accounts // 10, WORKERS)
    few = (before.seconds + after.seconds) / 2
    figures = f"{many.done:,} bills of {LINES} lines in {many.seconds:.1f} s, bare {bare.seconds:.1f} s"
    yield at_most(3, "bill run", figures, many.seconds / bare.seconds)
    figures = f"{many.peak_mb:.0f} MB, bare {bare.peak_mb:.0f} MB"
    yield at_most(1.5, "bill run, memory", figures, many.peak_mb / bare.peak_mb)
    yield at_most(11, "bill run, growth", f"against {few:.1f} s for a tenth as many", many.seconds / few)
    alone = _bill_run(accounts, 1)
    yield Finding("bill run, one worker", f"{alone.seconds:.1f} s and {alone.peak_mb:.0f} MB")


def _bare_run(accounts: int) -> Cost:
    with database():
        Item.objects.bulk_create(Item(name="account") for _ in range(accounts))
        copy(Item, f"bare_item model, generate_series(1, {LINES}) n ORDER BY n, id", name="'service'", owner_id="id")
        settle()
        cost = in_workers(*[partial(_bare_loop, worker) for worker in range(WORKERS)])
        require(Item.objects.filter(name="line").count() == accounts * LINES, "the bare bills are short of lines")
    return cost


def _bare_loop(worker: int) -> int:
    """The reads and writes that any bill needs, with no rules."""
    ids = list(Item.objects.filter(name="account").order_by("pk").values_list("pk", flat=True))[worker::WORKERS]
    for pk in ids:
        with transaction.atomic():
            account = Item.objects.select_for_update().get(pk=pk)
            services = Item.objects.filter(owner=account, name="service")
            Item.objects.bulk_create(Item(name="line", owner=account, number=row.number) for row in services)
            services.update(number=1)
            for name in ("bill", "event", "notice", "deadline"):
                Item.objects.create(name=name, owner=account)
            account.save()
    return len(ids)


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
