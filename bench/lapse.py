"""Two workers lapsing held orders, against two that each run a bare loop of five-write ORM transactions."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from statistics import median

from django.db import transaction

from bench import cast
from bench.bare.models import Row
from bench.databases import copy, database, execute, settle
from bench.findings import Finding, require
from bench.processes import in_workers
from billing.models import Entry
from carriers.models import Account
from deadlines.models import Deadline
from ordering.models import Order
from ordering.rules.vocabulary import State

ACCOUNTS, EACH, WORKERS, ROUNDS = 1000, 20, 2, 3
PLACED = datetime(2027, 3, 1, 16, tzinfo=UTC)


def run(scale: float) -> Iterator[Finding]:
    rates: list[tuple[float, float]] = []
    with database() as loaded:
        due, orders = load(max(int(ACCOUNTS * scale), 4))
        for _ in range(ROUNDS):
            with database(like=loaded):
                charged = Entry.objects.count()
                ours = in_workers(*[partial(cast.sweep_at, due)] * WORKERS)
                require(ours.done == Order.objects.filter(state=State.CANCELLED).count() == orders, "not all lapsed")
                require(Entry.objects.count() - charged == orders, "not all were charged")
                bare = in_workers(*[partial(_bare_loop, worker) for worker in range(WORKERS)])
                rates.append((orders / ours.seconds, bare.done / bare.seconds))
    lapses, rows = map(median, zip(*rates, strict=True))
    figures = f"{orders:,} orders at {lapses:.0f} a second, bare {rows:.0f}: {lapses / rows:.2f} times"
    yield Finding("lapse", figures, "at least 0.5", lapses / rows >= 0.5)


def load(wanted: int) -> tuple[datetime, int]:
    """Held orders, which each owe a Cancellation Charge when they lapse. Returns when, and how many."""
    accounts = cast.open_accounts(wanted)
    for account in accounts[:4]:
        far = {"desired_date": cast.business_day(account, PLACED, 120)}
        cast.order_after(account, [("confirm", {}), ("supplement", far)], at=PLACED)
    lapses = Deadline.objects.filter(kind="lapse").values_list("due_at", flat=True)
    cast.sweep_at(min(lapses) - timedelta(seconds=1))
    due = max(lapses.all())
    # Each account gets copies of its own state's order.
    execute(f"""
        CREATE TEMPORARY TABLE plan AS
        SELECT 100 + row_number() OVER (ORDER BY n, account.id) AS id, o.id AS original, account.id AS account_id,
            account.carrier_id
        FROM ordering_order o JOIN carriers_account own ON own.id = o.account_id
        JOIN carriers_account account USING (tariff_id), generate_series(1, {EACH}) n
        WHERE n > 1 OR account.id <> own.id
    """)
    placed = {"id": "plan.id", "account_id": "plan.account_id"}
    copy(
        Order,
        "plan JOIN ordering_order model ON model.id = original",
        **placed,
        carrier_id="plan.carrier_id",
        pon="'PO' || plan.id",
    )
    copy(
        Deadline,
        "plan JOIN deadlines_deadline model ON subject = 'order:' || original",
        account_id="plan.account_id",
        subject="'order:' || plan.id",
    )
    # As after each order's first charge.
    Account.objects.filter(next_bill_date=None).update(next_bill_date=(due + timedelta(days=20)).date())
    orders = Order.objects.count()
    Row.objects.bulk_create((Row(name="due") for _ in range(orders)), batch_size=5000)
    settle()
    return due, orders


def _bare_loop(worker: int) -> int:
    rows = list(Row.objects.filter(name="due").order_by("pk"))[worker::WORKERS]
    for row in rows:
        with transaction.atomic():
            row.number += 1
            row.save()
            for name in ("entry", "event", "notice", "deadline"):
                Row.objects.create(name=name, number=row.pk)
    return len(rows)
