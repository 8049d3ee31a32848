"""Reducing call records to daily totals, in DuckDB."""

import csv
import heapq
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import tee

from billing.models import NumberBlock
from billing.rules.traffic import Jurisdiction
from billing.usage.intake import scan
from billing.usage.intake.cells import BadCell
from billing.usage.intake.loading import DIALECT, Loaded, load
from billing.usage.intake.reduction import MOST_TOTALS, Reduction, Rejects, fingerprint_of, too_varied
from billing.usage.intake.rows import DESCRIBING, UNKNOWN, Described, Key, RowReader
from billing.usage.intake.sources import Source
from billing.usage.intake.workspace import Workspace, literal

TOLL_FREE_NPAS = (800, 833, 844, 855, 866, 877, 888)
TWO_STATES = 0

Kinds = dict[int, tuple[date, Described]]  # by `rowid` in the table `kinds`

REPEATS = """
    CREATE TABLE repeats AS
    SELECT rowid AS row FROM calls
    WHERE id IN (FROM twins) AND NOT EXISTS (FROM bad WHERE bad.day = calls.day AND bad.kind = calls.kind)
    QUALIFY row_number() OVER (PARTITION BY id, id_check ORDER BY rowid) > 1
"""
# Sorting finds the few ids that occur twice in less time and memory than grouping.
TWINS = """
    CREATE TABLE twins AS
    SELECT DISTINCT id FROM (SELECT id, lag(id) OVER (ORDER BY id) AS before FROM calls WHERE id IS NOT NULL)
    WHERE id = before
"""
# An NPA's state stands for each of its exchanges that has none of its own.
EXCHANGES = """
    CREATE TABLE exchanges AS
    SELECT prefix::INTEGER AS prefix, arg_max(state, own)::INTEGER AS state FROM (
        SELECT prefix::INTEGER AS prefix, state, true AS own FROM blocks WHERE length(prefix) = 6
        UNION ALL
        SELECT prefix::INTEGER * 1000 + nxx, state, false FROM blocks, range(1000) AS _(nxx) WHERE length(prefix) = 3
    ) GROUP BY ALL
"""
TOTALS = f"""
    CREATE TABLE totals AS
    SELECT
        day,
        kind,
        coalesce(called // 1000 IN {TOLL_FREE_NPAS}, false) AS toll_free,
        CASE WHEN one.state = other.state THEN one.state WHEN one.state <> other.state THEN {TWO_STATES} END AS ends,
        count(*) AS calls,
        sum(seconds) AS seconds,
        bit_xor(id) AS ids
    FROM calls
    LEFT JOIN exchanges AS one ON one.prefix = calling
    LEFT JOIN exchanges AS other ON other.prefix = called
    WHERE calls.rowid NOT IN (FROM repeats)
    GROUP BY ALL
"""


def reduce_calls(source: Source, work: Workspace) -> Reduction:
    reader, result = RowReader(), Reduction(Rejects(source))
    zones = [state.tariff.zone for state in reader.places.states.values()]
    work.db.execute(f"SET VARIABLE spans = {scan.spans(zones)}")
    work.db.execute(f"SET VARIABLE mark = {literal(source.decimal_mark('seconds'))}")
    work.db.execute(scan.MACROS)
    loaded = load(source, work)
    kinds = _read_kinds(source, reader, work)
    with ThreadPoolExecutor(1) as pool:
        # Fetching the bad lines is mostly Python's work, and leaves DuckDB a core.
        rejecting = pool.submit(_reject, source, loaded, work, result.rejects)
        work.run("Finding repeats", TWINS)
        rejecting.result()
    work.run("Finding repeats", REPEATS)
    result.repeated = work.number("SELECT count(*) FROM repeats")
    numbered = {"calling", "called"} <= source.header.positions.keys()
    blocks = NumberBlock.objects.values_list("prefix", "state") if numbered else []
    _table(work, "blocks", ["prefix", "state"], ((prefix, _state_number(state)) for prefix, state in blocks))
    work.db.execute(EXCHANGES)
    work.run("Adding up", TOTALS)
    ids = 0
    for kind, toll_free, ends, calls, seconds, their_ids in work.rows(
        "SELECT kinds.rowid, toll_free, ends, calls, seconds, ids FROM totals JOIN kinds USING (day, kind)"
    ):
        if kind in kinds:
            day, row = kinds[kind]
            key = _settled(row, toll_free, ends)
            result.add(day, key, row, rows=calls, milliseconds=int(seconds * 1000), calls=calls)
            ids ^= their_ids or 0
    if ids:
        # Without the jurisdiction, which changes with the table of numbers. Without ids, equal totals prove nothing.
        result.fingerprint = fingerprint_of(ids, result.accepted, totals=result.without_jurisdiction())
    return result


def _read_kinds(source: Source, reader: RowReader, work: Workspace) -> Kinds:
    """The good kinds. The others go into the table `bad`, each with its cause."""
    work.run("Sorting", "CREATE TABLE kinds AS SELECT DISTINCT day, kind FROM calls")
    if work.number("SELECT count(*) FROM kinds") > MOST_TOTALS:
        raise too_varied()
    names = [name for name in DESCRIBING if name in source.header.positions]
    column = "start" if "start" in source.header.positions else "date"
    good: Kinds = {}
    causes = []
    for number, day, kind in work.rows("SELECT rowid, day::VARCHAR, kind FROM kinds"):
        when, *texts = kind.split(scan.SEPARATOR)
        if when.startswith(scan.FAULT):
            causes.append((number, scan.FAULTS[when[1:]].replace("start:", f"{column}:")))
        elif len(texts) != len(names):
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
    _table(work, "causes", ["number", "cause"], causes)
    work.db.execute("CREATE TABLE bad AS FROM kinds JOIN causes ON kinds.rowid = number::BIGINT")
    return good


def _reject(source: Source, loaded: Loaded, work: Workspace, rejects: Rejects) -> None:
    rows = work.rows("SELECT calls.rowid, cause FROM calls JOIN bad USING (day, kind) ORDER BY 1")
    wanted, causes = tee(heapq.merge(loaded.lines(rows), ((line, "") for line in loaded.malformed)))
    for record, (_, cause) in zip(loaded.fetch(line for line, _ in wanted), causes, strict=True):
        if source.is_row(record):
            rejects.add(record, record.fault or cause)


def _settled(row: Described, called_toll_free: bool, ends: int | None) -> Key:
    """What the record leaves open, the numbers decide. A mobile or toll-free number says nothing of a place."""
    key = row.key
    toll_free = called_toll_free if key.toll_free is None else key.toll_free
    jurisdiction = key.jurisdiction
    if jurisdiction == UNKNOWN and not (toll_free or key.wireless):
        if ends == TWO_STATES:
            jurisdiction = Jurisdiction.INTERSTATE.value
        elif ends == _state_number(row.state.tariff.code):
            jurisdiction = Jurisdiction.INTRASTATE.value
    return key._replace(toll_free=toll_free, jurisdiction=jurisdiction)


def _state_number(code: str) -> int:
    """Numbers join and group faster than text."""
    return int.from_bytes(code.encode())


def _table(work: Workspace, name: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Through a file: DuckDB inserts single rows slowly."""
    with (path := work.folder / name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    types = dict.fromkeys(columns, "VARCHAR")
    work.db.execute(f"CREATE TABLE {name} AS FROM read_csv({literal(path)}, {DIALECT}, delim = ',', columns = {types})")
