"""Five years of orders: copies of real ones, each with its history, charges, documents and circuit."""

from datetime import timedelta
from typing import Any

from django.db import models

from bench import cast
from bench.databases import copy, execute, settle
from billing.models import Entry
from foundation import clock
from notices.models import Event
from ordering.actions.measures import recount
from ordering.models import Circuit, Document, Order

ACCOUNTS, DAYS = 1000, 5 * 365
FIRST_ID = 100

Steps = list[tuple[str, dict[str, Any]]]
CONFIRMED: Steps = [("confirm", {})]


def load(orders: int) -> None:
    """The newest 2% are open. One carrier in 250 sends a fifth of all orders."""
    accounts = cast.open_accounts(ACCOUNTS)
    now = clock.now()
    for account in accounts[:4]:
        offer = {"date": cast.business_day(account, now), "one_time": "0", "monthly": "412.50"}
        stories: list[Steps] = [
            [("offer", offer), ("accept", {}), ("ready", {}), ("accept_service", {})],
            [*CONFIRMED, ("cancel", {})],
            [],
            CONFIRMED,
            [*CONFIRMED, ("supplement", {"desired_date": cast.business_day(account, now, 120)})],
        ]
        for steps in stories:
            cast.order_after(account, steps, at=now + timedelta(seconds=1))
    execute(f"""
        CREATE TEMPORARY TABLE plan AS
        SELECT {FIRST_ID} + n AS id, account.id AS account_id, carrier_id,
            ({orders} - n) * {DAYS}::bigint / {orders} AS days,
            1 + mod(account.id - 1, 4) * 5 + CASE
                WHEN n <= {orders} * 0.98 THEN (dice < 10)::int WHEN dice < 15 THEN 2 WHEN dice < 90 THEN 3 ELSE 4
            END AS original
        FROM generate_series(1, {orders}) n, mod(abs(hashint4(n)::bigint), 100) dice, carriers_account account
        WHERE account.id = 1 + mod(abs(hashint4(-n)::bigint), CASE WHEN mod(n, 5) = 0 THEN 4 ELSE {len(accounts)} END)
        ORDER BY n;
        ANALYZE plan
    """)
    _copy_rows()
    settle()
    for account in accounts:
        recount(account.pk)
    settle()


def _copy_rows() -> None:
    ours = {"account_id": "plan.account_id", "order_id": "plan.id"}
    _copy(Order, "id", **ours, id="plan.id", carrier_id="plan.carrier_id", pon="'PO' || plan.id")
    _copy(Event, "order_id", **ours)
    _copy(Document, "order_id", **ours)
    _copy(Entry, "order_id", **ours, cause="model.cause || ':' || plan.id")
    _copy(Circuit, "installed_by_id", **ours, installed_by_id="plan.id", circuit_id="'340/HC/' || plan.id")
    execute(f"""
        INSERT INTO ordering_circuit_orders (circuit_id, order_id)
        SELECT id, installed_by_id FROM ordering_circuit WHERE installed_by_id > {FIRST_ID}
    """)


def _copy(model: type[models.Model], order_column: str, **changed: str) -> None:
    dates = [str(field.column) for field in model._meta.concrete_fields if isinstance(field, models.DateField)]
    earlier = {column: f"model.\"{column}\" - days * INTERVAL '1 day'" for column in dates}
    source = f"plan JOIN {model._meta.db_table} model ON model.{order_column} = original ORDER BY plan.id, model.id"
    copy(model, source, **earlier, **changed)
