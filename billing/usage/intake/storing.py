"""Writing an import's totals."""

from collections.abc import Mapping

from django.db import connection

from billing.models import UsageImport, UsageTotal
from billing.usage.intake.reduction import Reduction
from billing.usage.intake.rows import Key

COLUMNS = ("source_id", "account_id", "day", "unit", "quantity", "calls", *Key._fields)


def store_totals(record: UsageImport, reduction: Reduction, accounts: Mapping[tuple[str, int], int]) -> None:
    """Without the ORM, which would spend as long on a month's totals as DuckDB does on its millions of calls."""
    quote = connection.ops.quote_name
    insert = (
        f"INSERT INTO {quote(UsageTotal._meta.db_table)} ({', '.join(map(quote, COLUMNS))}) "
        f"VALUES ({', '.join(['%s'] * len(COLUMNS))})"
    )
    rows = [
        (
            *(record.pk, accounts.get((key.carrier_code, key.tariff_id)), day.isoformat(), unit.value),
            *(quantity, reduction.calls[day, unit, key], *key),
        )
        for (day, unit, key), quantity in reduction.quantities.items()
    ]
    # DuckDB's threads finish in any order.
    rows.sort(key=repr)
    with connection.cursor() as cursor:
        cursor.executemany(insert, rows)
