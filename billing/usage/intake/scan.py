"""The one scan of a file of call records, into the narrow table `calls`.

SQL reads only what differs from call to call: the id, the time, the seconds and the two numbers. The other cells are
joined into the call's `kind`, and Python reads each kind once.
"""

from collections.abc import Iterable, Mapping
from datetime import datetime
from zoneinfo import ZoneInfo

from billing.usage.intake.rows import DESCRIBING
from billing.usage.intake.workspace import Workspace, literal

SEPARATOR, WHEN = "\x1f", "\x1e"
LONGEST_CALL = 31 * 86_400
NO_DAY = "1970-01-01"
EXCHANGE_CODES = 1_000_000
NUMBERS = {"seconds": "DECIMAL(18, 3)", "calling": "UBIGINT", "called": "UBIGINT"}
# Unless the call's `day` serves, a kind ends with WHEN and then one of these, or the text of its date.
INSTANT, FAULT = "@", "!"
FAULTS = {
    "seconds": f"seconds: Give a number from 0 to {LONGEST_CALL} with no mark for thousands, or a time like 0:03:25.",
    "start": "start: Give a time like 2026-03-15 14:05:00, with any zone as an offset like -05:00 or Z.",
    "digits": "A call id or a number is in scientific notation, and has lost digits. Export it again as text.",
}

_CLOCK = r"(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?(?:\s*[AaPp][Mm])?"
_ZONE = r"(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)"
_US_TIMES = [f"%m/%d/%Y {clock}%z" for clock in ("%H:%M:%S", "%H:%M", "%I:%M:%S %p", "%I:%M %p")]

# Each CASE tries the usual spelling first, so that a regular expression runs only on the odd ones. The optimizer
# would lift those expressions out of their branches, and run them on every row.
MACROS = rf"""
SET disabled_optimizers = 'common_subexpressions';

CREATE MACRO tidy(t) AS regexp_replace(t, '^[\s\pZ]*(?:="(.*)"|''?(.*?))[\s\pZ]*$', '\1\2');
CREATE MACRO bare(t) AS CASE
    WHEN t >= '0' AND t < '~' AND NOT prefix(t, '=') AND NOT suffix(t, ' ') AND NOT suffix(t, chr(160)) THEN t
    WHEN t <> '' THEN nullif(tidy(t), '') END;
CREATE MACRO lost_digits(t) AS CASE
    WHEN getvariable('has_plus') AND contains(t, '+') AND NOT prefix(t, '+')
    THEN regexp_matches(t, '^\s*\d([.,]\d+)?[Ee]\+\d+\s*$') ELSE false END;

CREATE MACRO odd_seconds(t) AS CASE
    WHEN regexp_full_match(t, '\d{{1,3}}:[0-5]\d:[0-5]\d(\.\d+)?')
        THEN (epoch_ms(try_cast(t AS INTERVAL)) * 0.001)::VARCHAR
    WHEN getvariable('mark') = '' AND regexp_full_match(t, '[1-9]\d{{0,2}}[.,]\d{{3}}') THEN NULL
    WHEN getvariable('mark') = ',' AND regexp_full_match(t, '(\d+|[1-9]\d{{0,2}}(\.\d{{3}})+)(,\d+)?')
        THEN replace(replace(t, '.', ''), ',', '.')
    WHEN regexp_full_match(t, '[1-9]\d{{0,2}}(,\d{{3}})+(\.\d+)?') THEN replace(t, ',', '')
    WHEN regexp_full_match(t, '\d+,\d+') THEN replace(t, ',', '.')
    ELSE t END;
CREATE MACRO seconds_in(t) AS coalesce(
    CASE WHEN getvariable('mark') = '.' OR NOT contains(t, '.') THEN try_cast(t AS DECIMAL(18, 3)) END,
    try_cast(odd_seconds(regexp_replace(tidy(t), '(\d)[\pZ''’](\d{{3}})', '\1\2', 'g')) AS DECIMAL(18, 3))
);

CREATE MACRO digits_in(t) AS CASE
    WHEN t < '1' AND (t = '' OR prefix(t, '+') AND NOT prefix(t, '+1')) THEN NULL
    ELSE coalesce(try_cast(t AS UBIGINT), try_cast(regexp_replace(t, '[\s\pZ().,+="''-]', '', 'g') AS UBIGINT)) END;
-- Below 200000, which no exchange is, unless it has ten digits or 1 and ten. Not `least`, which is much slower.
CREATE MACRO npa_nxx(n) AS CASE WHEN n < 20000000000::UBIGINT
    THEN (n // 10000::UBIGINT)::INTEGER % {EXCHANGE_CODES} ELSE 0 END;

CREATE MACRO instant(epoch) AS CASE WHEN epoch BETWEEN 0 AND 9999999999
    THEN '{INSTANT}' || (epoch // 86400 * 86400 + getvariable('spans')[epoch % 86400 // 1800 + 1]) END;
CREATE MACRO odd_day(t) AS CASE
    WHEN regexp_matches(t, '[\sT]{_CLOCK}\s*{_ZONE}$') THEN instant(epoch_ms(coalesce(
        CASE WHEN t LIKE '____-%' THEN try_cast(regexp_replace(t, '\s+([Z+-][\d:]*)$', '\1') AS TIMESTAMPTZ) END,
        try_strptime(regexp_replace(regexp_replace(t, '(Z|UTC|GMT)$', '+00'), '\s+([+-])', '\1'), {_US_TIMES})
    )) // 1000)
    WHEN contains(t, ':') THEN nullif(regexp_extract(t, '^([^:@!]+?),?[\sT]+{_CLOCK}$', 1), '')
    WHEN regexp_full_match(t, '1\d{{9}}(\.\d+|\d{{3}})?') THEN instant(left(t, 10)::BIGINT)
    WHEN regexp_full_match(t, '20\d{{6}}T?\d{{6}}') THEN left(t, 8)
    WHEN regexp_full_match(t, '\d{{5}}[.,]\d+') THEN left(t, 5)
    WHEN regexp_matches(t, '^\w') AND NOT regexp_matches(t, '\d{{9}}') THEN t END;
CREATE MACRO plain_day(t) AS CASE
    WHEN t LIKE '____-__-_____:__:__' OR t LIKE '____-__-__' THEN try_cast(t AS TIMESTAMP)::DATE END;
CREATE MACRO other_day(t) AS CASE
    WHEN t LIKE '____-__-_____:__:__Z' OR t LIKE '____-__-_____:__:__-__:__' OR t LIKE '____-__-_____:__:__+__:__'
        THEN instant(epoch_ms(try_cast(t AS TIMESTAMPTZ)) // 1000)
    ELSE odd_day(tidy(t)) END;
"""


def spans(zones: Iterable[ZoneInfo]) -> list[int]:
    """For each half hour of a UTC day, the second of the last midnight before it in any of these zones.

    SQL does not know a call's state. Moved back to that second, an instant keeps its day in every state, and calls
    fall into a few kinds a day.
    """
    offsets = {datetime(2026, month, 1, tzinfo=zone).utcoffset() for zone in zones for month in (1, 7)}
    midnights = {0, *(-int(offset.total_seconds()) % 86_400 for offset in offsets if offset)}
    return [max(midnight for midnight in midnights if midnight <= second) for second in range(0, 86_400, 1800)]


def create_calls(work: Workspace, relation: str, cells: Mapping[str, str], types: Mapping[str, str]) -> None:
    """`cells` has the SQL for each column that the file has: text, unless `types` names another type.

    Rows keep their order, as `rowid`. The empty table `reread` takes rows that `relation` skipped.
    """
    # A file, which is a third the size of a table and costs the same for each row. A long table would have to spill.
    spool = literal(work.folder / "calls.parquet")
    options = "compression uncompressed, parquet_version v2, dictionary_size_limit 1000, write_bloom_filter false"
    work.run("Reading", f"COPY ({_narrowed(relation, cells, types)}) TO {spool} ({options})")
    scanned = f"""
        SELECT *, file_row_number AS rowid, NULL::BIGINT AS line FROM read_parquet({spool}, hive_partitioning = false)
    """
    work.db.execute(f"CREATE OR REPLACE TABLE reread AS {scanned} LIMIT 0")
    work.db.execute(f"CREATE OR REPLACE VIEW calls AS {scanned} UNION ALL FROM reread")


def add_reread(work: Workspace, relation: str, cells: Mapping[str, str]) -> None:
    """Besides text, `relation` has each row's `line`, and the `rowid` of the scanned row after it."""
    work.db.execute(f"INSERT INTO reread {_narrowed(relation, cells, {}, carried=', rowid, line')}")


def _narrowed(relation: str, cells: Mapping[str, str], types: Mapping[str, str], carried: str = "") -> str:
    text = {name: cells.get(name, "''") for name in ("call_id", *NUMBERS)}
    seconds, calling, called = (
        cells[name] if name in types else f"{macro}({text[name]})"
        for name, macro in (("seconds", "seconds_in"), ("calling", "digits_in"), ("called", "digits_in"))
    )
    spoiled = " OR ".join(
        f"lost_digits({text[name]})" for name in ("call_id", "calling", "called") if name not in types
    )
    described = [cells[name] for name in DESCRIBING if name in cells]
    names = [f"c{index}" for index in range(len(described))]
    start, plain_day, other_day = _timing(cells, types)
    return f"""
        SELECT
            -- The hash only finds the candidates for a repeat. The id decides: similar ones often share a hash.
            CASE WHEN id IS NOT NULL THEN (hash(id) >> 33)::INTEGER END AS short_id,
            id,
            coalesce(day, DATE '{NO_DAY}') AS day,
            concat({f", {literal(SEPARATOR)}, ".join(names)}, CASE
                WHEN seconds IS NULL OR seconds NOT BETWEEN 0 AND {LONGEST_CALL} THEN '{WHEN}{FAULT}seconds'
                WHEN spoiled THEN '{WHEN}{FAULT}digits'
                WHEN day IS NULL THEN '{WHEN}' || coalesce({other_day}, '{FAULT}start') END) AS kind,
            seconds,
            npa_nxx(calling) AS calling,
            npa_nxx(called) AS called{carried}
        FROM (
            SELECT
                bare({text["call_id"]}) AS id,
                {start} AS start,
                {plain_day} AS day,
                {seconds} AS seconds,
                {calling} AS calling,
                {called} AS called,
                {spoiled} AS spoiled{carried},
                {", ".join(f"{cell} AS {name}" for cell, name in zip(described, names, strict=True))}
            FROM {relation}
        )
    """


def _timing(cells: Mapping[str, str], types: Mapping[str, str]) -> tuple[str, str, str]:
    """SQL for a call's `start`, for its day where that is plain, and for what its kind ends with where not."""
    start, day = cells.get("start"), cells.get("date")
    if start and day:
        # The start may be a time alone.
        start = rf"""CASE WHEN regexp_matches({start}, '^\s*(\d\d?:|$)')
            THEN trim(regexp_replace(trim({day}), ' 00:00:00$', '') || ' ' || trim({start})) ELSE {start} END"""
    elif types.get("start") == "TIMESTAMP WITH TIME ZONE":
        return f"{start}", "NULL::DATE", "instant(epoch_ms(start) // 1000)"
    elif types.get("start", "").startswith("TIMESTAMP"):
        return f"{start}", f"{start}::DATE", "NULL"
    return f"{start or day}", f"plain_day({start or day})", "other_day(start)"
