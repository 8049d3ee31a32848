"""Getting each format's call records into the scan, without losing sight of any line."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import duckdb

from billing.usage.intake.reduction import MOST_REJECTS
from billing.usage.intake.scan import create_calls
from billing.usage.intake.sources import Delimited, Parquet, Record, Source
from billing.usage.intake.workspace import Workspace, literal

MOST_SKIPPED = 20_000  # DuckDB keeps each of them in memory
# No cell is read as NULL, or a row with a cell too many would pass whenever its last is empty.
DIALECT = """auto_detect = false, header = false, quote = '"', escape = '"', nullstr = e'\\x01', compression = 'none',
    hive_partitioning = false"""


@dataclass(frozen=True)
class Loaded:
    first_line: int
    gaps: list[int]  # the lines that gave `calls` no row, in order
    malformed: list[int]  # those of them that start a record
    fetch: Callable[[Iterable[int]], Iterator[Record]]

    def lines(self, rows: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        """Turns each `rowid`, in order, into its line."""
        passed = 0
        for rowid, cause in rows:
            while passed < len(self.gaps) and self.gaps[passed] <= self.first_line + rowid + passed:
                passed += 1
            yield self.first_line + rowid + passed, cause


def load(source: Source, work: Workspace) -> Loaded:
    if isinstance(source, Parquet):
        return _parquet(source, work)
    return (isinstance(source, Delimited) and _directly(source, work)) or _rewritten(source, work)


def _parquet(source: Parquet, work: Workspace) -> Loaded:
    positions = source.header.positions
    picked = [f"coalesce(#{index + 1}::VARCHAR, '') AS f{index}" for index in positions.values()]
    if "start" in positions:
        picked.append(f"#{positions['start'] + 1} AS typed_start")
    types = {name: source.types[index] for name, index in positions.items()}
    work.run("Reading", create_calls(f"(SELECT {', '.join(picked)} FROM {source.relation})", _cells(source), types))
    return Loaded(1, [], [], source.at)


def _directly(source: Delimited, work: Workspace) -> Loaded | None:
    """None unless every line is accounted for, as one row or one malformed record."""
    relation = f"""read_csv({literal(source.text.path)}, {DIALECT}, {_columns(source.width)},
        delim = {literal(source.delimiter)}, skip = {source.header_ends},
        store_rejects = true, rejects_limit = {MOST_SKIPPED})"""
    if source.width > len(source.titles):
        # A row with anything in the spare cells goes missing, which sends the file the careful way.
        spare = " AND ".join(f"f{index} = ''" for index in range(len(source.titles), source.width))
        relation = f"(FROM {relation} WHERE {spare})"
    try:
        work.run("Reading", create_calls(relation, _cells(source), {}))
    except duckdb.InvalidInputException:
        return None
    skipped = [line for (line,) in work.db.execute("SELECT DISTINCT line FROM reject_errors ORDER BY 1").fetchall()]
    if source.header_ends + work.number("SELECT count(*) FROM calls") + len(skipped) != source.text.lines:
        return None
    if any(source.is_row(record) and not record.fault for record in source.on_lines(skipped)):
        return None
    return Loaded(source.header_ends + 1, skipped, skipped, source.on_lines)


def _rewritten(source: Source, work: Workspace) -> Loaded:
    """The careful way, for a workbook or for text with empty lines, mixed line ends or line breaks in its cells."""
    first, width = source.header.line + 1, len(source.titles)
    gaps: list[int] = []
    malformed: list[int] = []
    expected = first
    with (path := work.folder / "rewritten").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        for record in source.records():
            if record.fault:
                malformed.append(record.line)
                if len(malformed) > MOST_REJECTS:
                    break
                continue
            gaps.extend(range(expected, record.line))
            expected = record.line + 1
            writer.writerow([*record.cells, *[""] * (width - len(record.cells))][:width])
            if isinstance(source, Delimited) and record.line % 10_000 == 0:
                work.progress("Tidying", record.line / source.text.lines)
    relation = f"read_csv({literal(path)}, {DIALECT}, {_columns(width)}, delim = ',', new_line = '\\n')"
    work.run("Reading", create_calls(relation, _cells(source), {}))
    return Loaded(first, gaps, malformed, source.at)


def _columns(width: int) -> str:
    return f"columns = { {f'f{index}': 'VARCHAR' for index in range(width)} }"


def _cells(source: Source) -> dict[str, str]:
    return {name: f"f{index}" for name, index in source.header.positions.items()}
