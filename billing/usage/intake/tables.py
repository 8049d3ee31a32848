"""Loading the tables of offices and of numbers. Every row goes in, or none."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import Model

from billing.models import NumberBlock, Office
from billing.usage.intake import cells
from billing.usage.intake.actions import require_importer
from billing.usage.intake.cells import BadCell
from billing.usage.intake.columns import AREA, BILLING_PERCENT, STATE, TERMINATIONS
from billing.usage.intake.places import Places
from billing.usage.intake.reading import opened
from billing.usage.intake.sources import Source
from carriers.codes import CLLI, CLLI_SHAPE
from carriers.models import User
from foundation.errors import BadFile
from foundation.files.tables import Column
from foundation.files.tables.table import refuse
from foundation.values.text import counted

OFFICE_COLUMNS = (
    Column("clli", ("Office", "End office", "CLLI code"), required=True),
    STATE,
    Column("v", ("Vertical", "V coordinate", "V coord")),
    Column("h", ("Horizontal", "H coordinate", "H coord")),
    AREA,
    Column("poi", ("Point of interconnection", "Tandem", "Serving wire center")),
    BILLING_PERCENT,
    TERMINATIONS,
    Column("affiliate"),
)
NUMBER_COLUMNS = (
    Column("npa", ("Area code",)),
    Column("nxx", ("Exchange", "CO code")),
    Column("prefix", ("NPA-NXX",)),
    Column("state", (*STATE.aliases, "Region", "Province"), required=True),
)

Fields = dict[str, Any]


@dataclass(frozen=True)
class Loading:
    rows: dict[str, Fields]
    new: int
    changed: int
    noun: str
    notes: list[str]
    preview: bool

    @property
    def summary(self) -> str:
        count = len(self.rows)
        return (
            f"{'This would load' if self.preview else 'Loaded'} {counted(count, self.noun)}: "
            f"{self.new:,} new, {self.changed:,} changed, {count - self.new - self.changed:,} as before."
        )


def load_offices(actor: User, path: Path, *, preview: bool = False) -> Loading:
    """A column that the file lacks is left as it is."""
    require_importer(actor)
    with opened(path, OFFICE_COLUMNS) as (source, _):
        rows = _read(source, partial(_office, Places(), set(source.header.positions)))
    return Loading(rows, *_save(Office, "clli", rows, preview), "office", source.notes, preview)


def load_numbers(actor: User, path: Path, *, preview: bool = False) -> Loading:
    require_importer(actor)
    with opened(path, NUMBER_COLUMNS) as (source, _):
        if not source.header.positions.keys() & {"npa", "prefix"}:
            raise BadFile('No column gives the numbers. Add "npa", with or without "nxx", or "prefix".')
        rows = _read(source, _block)
    return Loading(rows, *_save(NumberBlock, "prefix", rows, preview), "number block", source.notes, preview)


def _read(source: Source, parse: Callable[[Mapping[str, str]], tuple[str, Fields]]) -> dict[str, Fields]:
    rows: dict[str, Fields] = {}
    problems = []
    for record in source.records():
        try:
            if record.fault:
                problems.append(f"Line {record.line}: {record.fault}")
                continue
            code, fields = parse(source.values(record))
            if rows.setdefault(code, fields) != fields:
                problems.append(f"Line {record.line}: {code} is on an earlier line too, with other values.")
        except BadCell as problem:
            problems.append(f"Line {record.line}: {problem}")
    refuse(problems)
    if not rows:
        raise BadFile("There are no rows under the header.")
    return rows


def _clli(text: str, column: str) -> str:
    if not re.fullmatch(CLLI, code := text.upper()):
        raise BadCell(column, f"{cells.shown(text)} is not {CLLI_SHAPE}.")
    return code


def _office(places: Places, present: set[str], values: Mapping[str, str]) -> tuple[str, Fields]:
    row = {column.name: values.get(column.name, "") for column in OFFICE_COLUMNS}
    clli = _clli(row["clli"], "clli")
    state = places.named(row["state"] or clli[4:6])
    if bool(row["v"]) != bool(row["h"]):
        raise BadCell("h" if row["v"] else "v", "Give both coordinates, or neither.")
    share = cells.percent(row["billing_percent"], "billing_percent")
    terminations = cells.whole(row["terminations"], "terminations", 99)
    fields = {
        "v": cells.whole(row["v"], "v", 99_999),
        "h": cells.whole(row["h"], "h", 99_999),
        "area": state.area(row["area"]),
        "poi": row["poi"] and _clli(row["poi"], "poi"),
        "billing_percent": 100 if share is None else share,
        "terminations": 1 if terminations is None else terminations,
        "affiliate": bool(cells.flag(row["affiliate"], "affiliate")),
    }
    return clli, {"tariff_id": state.tariff.pk} | {name: value for name, value in fields.items() if name in present}


def _block(values: Mapping[str, str]) -> tuple[str, Fields]:
    npa, nxx, prefix = (re.sub(r"\.0+$|[\s()/,='\"-]", "", values.get(name, "")) for name in ("npa", "nxx", "prefix"))
    # Some tables call the NXX a prefix.
    digits = prefix if len(prefix) == 6 or not npa else npa + (nxx or prefix)
    if not re.fullmatch(r"[2-9]\d\d(\d{3})?", digits, re.ASCII) or (nxx and digits[3:] != nxx):
        typed = "-".join(values[name] for name in ("npa", "nxx", "prefix") if name in values)
        raise BadCell("prefix" if prefix else "npa", f"{cells.shown(typed)} is not an NPA like 313, or 313-555.")
    if not re.fullmatch("[A-Z]{2}", state := values.get("state", "").upper()):
        raise BadCell("state", f"{cells.shown(state)} is not a two-letter code like MI.")
    return digits, {"state": state}


def _save(model: type[Model], code: str, rows: Mapping[str, Fields], preview: bool) -> tuple[int, int]:
    """How many are new, and how many changed."""
    names: Sequence[str] = list(next(iter(rows.values())))
    before = {row.pop(code): row for row in model._default_manager.values(code, *names)}
    different = [model(**{code: key}, **fields) for key, fields in sorted(rows.items()) if before.get(key) != fields]
    if not preview:
        with transaction.atomic():
            model._default_manager.bulk_create(
                different, batch_size=5000, update_conflicts=True, unique_fields=[code], update_fields=names
            )
    new = len(rows.keys() - before.keys())
    return new, len(different) - new
