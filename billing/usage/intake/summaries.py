"""Reducing a summary, whose rows each stand for a day or a month."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import date, datetime
from decimal import ROUND_HALF_UP

from billing.usage.intake import cells
from billing.usage.intake.cells import BadCell
from billing.usage.intake.columns import QUERIES
from billing.usage.intake.places import State
from billing.usage.intake.reduction import Reduction, Rejects, Slot, fingerprint_of
from billing.usage.intake.rows import MOST_COUNTED, RowReader
from billing.usage.intake.sources import Source
from billing.usage.rules.traffic import Unit


def reduce_summary(source: Source) -> Reduction:
    reader, result = RowReader(), Reduction(Rejects(source))
    mark = source.decimal_mark("minutes")
    # Under the day as written: a month that is not over gets another day tomorrow, and is still the same file.
    written: Counter[Slot] = Counter()
    for record in source.records():
        if record.fault:
            result.rejects.add(record, record.fault)
            continue
        values = source.values(record)
        try:
            row = reader.traffic(values, has_minutes="minutes" in values)
            day = _last_day(values, reader, row.state)
            milliseconds = _milliseconds(values, mark)
            calls = cells.whole(values.get("calls", ""), "calls", MOST_COUNTED) or 0
        except BadCell as cause:
            result.rejects.add(record, str(cause))
            continue
        key = row.key._replace(toll_free=bool(row.key.toll_free))
        result.add(min(day, row.state.today), key, row, rows=1, milliseconds=milliseconds or None, calls=calls)
        for unit, quantity in {Unit.MINUTE: milliseconds, **row.queries}.items():
            written[day, unit, key] += quantity
    reader.check_date_order()
    result.fingerprint = fingerprint_of(totals=written)
    return result


def _last_day(values: Mapping[str, str], reader: RowReader, state: State) -> date:
    if not (column := next((name for name in ("date", "start", "month") if name in values), None)):
        raise BadCell("date", "Give a day or a month.")
    text = values[column]
    if column == "month" or cells.month(text, short_year=False):
        return reader.month_end(text, column, state)
    if re.search(r":\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$", text):
        try:
            instant = datetime.fromisoformat(text)
        except ValueError:
            raise BadCell(column, f"{cells.shown(text)} is not a date like 2026-03-15.") from None
        # Midnight in any zone is how a program writes a bare date.
        if instant.hour or instant.minute:
            return reader.day_at(max(int(instant.timestamp()), 0), column, state)
        text = instant.date().isoformat()
    return reader.day(text, column, state)


def _milliseconds(values: Mapping[str, str], mark: str) -> int:
    if not values.keys() & {"minutes", *QUERIES}:
        raise BadCell("minutes", "Give minutes or queries.")
    minutes = cells.amount(values.get("minutes", "0"), "minutes", MOST_COUNTED, mark)
    return int((minutes * Unit.MINUTE.stored_per_unit).to_integral_value(ROUND_HALF_UP))
