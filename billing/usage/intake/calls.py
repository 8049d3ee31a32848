"""Reducing call records to daily totals, in DuckDB."""

import heapq
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import tee
from typing import Any

from billing.models import NumberBlock
from billing.usage.intake import repeats, scan
from billing.usage.intake.cells import BadCell
from billing.usage.intake.loading import Loaded, load
from billing.usage.intake.reduction import MOST_TOTALS, Reduction, Rejects, fingerprint_of, too_varied
from billing.usage.intake.rows import DESCRIBING, UNKNOWN, Described, Key, RowReader
from billing.usage.intake.sources import Source
from billing.usage.intake.workspace import Workspace, literal
from billing.usage.rules.traffic import Jurisdiction

TOLL_FREE_NPAS = (800, 833, 844, 855, 866, 877, 888)
TWO_STATES = 0

Kinds = dict[int, tuple[date, Described]]  # by `rowid` in the table `kinds`

# An NPA's state stands for each of its exchanges that has none of its own.
EXCHANGES = """
    CREATE TABLE exchanges AS
    SELECT prefix::INTEGER AS prefix, arg_max(state, own) AS state FROM (
        SELECT prefix::INTEGER AS prefix, state, true AS own FROM blocks WHERE length(prefix) = 6
        UNION ALL
        SELECT prefix::INTEGER * 1000 + nxx, state, false FROM blocks, range(1000) AS _(nxx) WHERE length(prefix) = 3
    ) GROUP BY ALL
"""
ADDING_UP = f"""
    CREATE MACRO added_up(name) AS TABLE
    SELECT
        day,
        kind,
        (called // 1000)::SMALLINT IN {TOLL_FREE_NPAS} AS toll_free,
        CASE WHEN one.state = other.state THEN one.state WHEN one.state <> other.state THEN {TWO_STATES} END AS ends,
        count(*) AS calls,
        sum(seconds) AS seconds,
        bit_xor(short_id) AS ids
    FROM query_table(name)
    LEFT JOIN exchanges AS one ON one.prefix = calling
    LEFT JOIN exchanges AS other ON other.prefix = called
    GROUP BY ALL
"""
TOTALS = "SELECT kinds.rowid, toll_free, ends, calls, seconds, ids FROM {} JOIN kinds USING (day, kind)"


def reduce_calls(source: Source, work: Workspace) -> Reduction:
    reader, result = RowReader(), Reduction(Rejects(source))
    zones = [state.tariff.zone for state in reader.places.states.values()]
    work.db.execute(f"SET VARIABLE spans = {scan.spans(zones)}")
    work.db.execute(f"SET VARIABLE mark = {literal(source.decimal_mark('seconds'))}")
    work.db.execute(f"SET VARIABLE has_plus = {source.has_plus}")
    work.db.execute(scan.MACROS)
    loaded = load(source, work)
    twins = work.meanwhile(repeats.twins, work)
    _add_up(source, work)
    kinds = _read_kinds(source, reader, work)
    # DuckDB looks for the repeats while Python works. Taking them off afterwards spares every call a look-up.
    finding = work.meanwhile(lambda: repeats.find(work, twins.result()))
    _reject(source, loaded, work, result.rejects)
    ids = _count(result, kinds, work.rows(TOTALS.format("totals")), 1)
    result.repeated, result.lookalikes = finding.result()
    ids ^= _count(result, kinds, work.rows(TOTALS.format("added_up('repeats')")), -1)
    result.drop_emptied()
    # Without ids, equal totals prove nothing. The mix alone does not tell: lookalikes cancel each other in it.
    if ids or result.lookalikes:
        result.fingerprint = _fingerprint(result, ids)
    if result.lookalikes:
        short = replace(result, quantities=result.quantities.copy(), calls=result.calls.copy())
        ids ^= _count(short, kinds, work.rows(TOTALS.format("added_up('lookalikes')")), -1)
        short.drop_emptied()
        result.fingerprint_without_lookalikes = _fingerprint(short, ids)
    return result


def _fingerprint(result: Reduction, ids: int) -> str:
    """Without the jurisdiction, which changes with the table of numbers."""
    return fingerprint_of(ids, result.accepted, totals=result.without_jurisdiction())


def _count(result: Reduction, kinds: Kinds, totals: Iterable[tuple[Any, ...]], sign: int) -> int:
    """Returns a mix of the calls' ids."""
    ids = 0
    for kind, toll_free, ends, calls, seconds, their_ids in totals:
        if kind in kinds:
            day, row = kinds[kind]
            key = _settled(row.key, row.state.tariff.code, toll_free, ends)
            result.add(day, key, row, rows=sign * calls, milliseconds=sign * int(seconds * 1000), calls=sign * calls)
            ids ^= their_ids or 0
    return ids


def _add_up(source: Source, work: Workspace) -> None:
    numbered = {"calling", "called"} <= source.header.positions.keys()
    blocks = NumberBlock.objects.values_list("prefix", "state") if numbered else []
    rows = ((prefix, _state_number(state)) for prefix, state in blocks)
    listed = work.relation_of("blocks", {"prefix": "VARCHAR", "state": "SMALLINT"}, rows)
    work.db.execute(f"CREATE TABLE blocks AS FROM {listed}; {EXCHANGES}; {ADDING_UP}")
    work.run("Adding up", "CREATE TABLE totals AS FROM added_up('calls')")


def _read_kinds(source: Source, reader: RowReader, work: Workspace) -> Kinds:
    """The good kinds. The others go into the table `bad`, each with its cause."""
    work.db.execute("CREATE TABLE kinds AS SELECT DISTINCT day, kind FROM totals")
    if work.number("SELECT count(*) FROM kinds") > MOST_TOTALS:
        raise too_varied()
    names = [name for name in DESCRIBING if name in source.header.positions]
    column = "start" if "start" in source.header.positions else "date"
    good: Kinds = {}
    causes = []
    for number, day, kind in work.rows("SELECT rowid, day::VARCHAR, kind FROM kinds"):
        described, mark, when = kind.partition(scan.WHEN)
        texts = described.split(scan.SEPARATOR)
        if when.startswith(scan.FAULT) and when[1:] in scan.FAULTS:
            causes.append((number, scan.FAULTS[when[1:]].replace("start:", f"{column}:")))
        elif len(texts) != len(names) or scan.WHEN in when or (mark and day != scan.NO_DAY):
            causes.append((number, "A cell holds a control character."))
        else:
            try:
                row = reader.traffic(dict(zip(names, texts, strict=True)))
                if when.startswith(scan.INSTANT):
                    good[number] = reader.day_at(int(when[1:]), column, row.state), row
                else:
                    good[number] = reader.day(when or day, column, row.state), row
            except BadCell as cause:
                causes.append((number, str(cause)))
    reader.check_date_order()
    listed = work.relation_of("causes", {"number": "BIGINT", "cause": "VARCHAR"}, causes)
    work.db.execute(f"CREATE TABLE bad AS FROM kinds JOIN {listed} ON kinds.rowid = number")
    return good


def _reject(source: Source, loaded: Loaded, work: Workspace, rejects: Rejects) -> None:
    rows = work.rows("SELECT calls.rowid, line, cause FROM calls JOIN bad USING (day, kind) ORDER BY 1, 2 NULLS LAST")
    wanted, causes = tee(heapq.merge(loaded.lines(rows), ((line, "") for line in loaded.malformed)))
    for record, (_, cause) in zip(loaded.fetch(line for line, _ in wanted), causes, strict=True):
        if source.is_row(record):
            rejects.add(record, record.fault or cause)


@lru_cache(maxsize=4096)
def _settled(key: Key, state: str, called_toll_free: bool, ends: int | None) -> Key:
    """What the record leaves open, the numbers decide. A mobile or toll-free number says nothing of a place."""
    toll_free = called_toll_free if key.toll_free is None else key.toll_free
    jurisdiction = key.jurisdiction
    if jurisdiction == UNKNOWN and not (toll_free or key.wireless):
        if ends == TWO_STATES:
            jurisdiction = Jurisdiction.INTERSTATE.value
        elif ends == _state_number(state):
            jurisdiction = Jurisdiction.INTRASTATE.value
    return key._replace(toll_free=toll_free, jurisdiction=jurisdiction)


def _state_number(code: str) -> int:
    """Numbers join and group faster than text."""
    return int.from_bytes(code.encode())
