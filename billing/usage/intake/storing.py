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
    # DuckDB's threads finish in any order.
    rank = {key: index for index, key in enumerate(sorted({key for _, _, key in reduction.quantities}, key=repr))}
    rows = [
        (
            *(record.pk, accounts.get((key.carrier_code, key.tariff_id)), day.isoformat(), unit.value),
            *(quantity, reduction.calls[day, unit, key], *key),
        )
        for (day, unit, key), quantity in sorted(
            reduction.quantities.items(), key=lambda item: (rank[item[0][2]], item[0][0], item[0][1].value)
        )
    ]
    with connection.cursor() as cursor:
        cursor.executemany(insert, rows)
