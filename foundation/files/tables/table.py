"""A whole file, as rows of text under the wanted columns' names."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from foundation.errors import BadFile
from foundation.files.encoding import decode
from foundation.files.tables.cells import Cell, Unreadable, read_cell
from foundation.files.tables.columns import Column, Header, check_header, likeliest_header, plain
from foundation.files.tables.delimited import DELIMITERS, detect_layout, ragged, rows_under_header
from foundation.files.tables.workbook import column_letter, read_sheets

MOST_ROWS = 5000
MOST_BYTES = 10 * 2**20
MOST_PROBLEMS = 50
ZIP_MARK, OLD_EXCEL_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Lines = Sequence[tuple[int, Sequence[Cell]]]


@dataclass(frozen=True)
class Row:
    line: int  # as a spreadsheet numbers it
    values: dict[str, str]  # by column name, without the empty cells
    ignored: tuple[str, ...] = ()  # the cells of columns that the reader did not ask for


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    titles: dict[str, str]  # how the file spells each column that it has
    source: str  # how it was read, in words
    ignored: tuple[str, ...] = ()  # the titles of those columns
    notes: tuple[str, ...] = ()  # on what was left out


def read_table(
    raw: bytes, columns: Sequence[Column], *, ignore_unknown: bool = False, most_rows: int = MOST_ROWS
) -> Table:
    """Read CSV or xlsx, whatever the file is called. A caller need read no more than `MOST_BYTES + 1` of it."""
    if len(raw) > MOST_BYTES:
        raise BadFile(f"The file is larger than {MOST_BYTES // 2**20} MB. Split it.")
    if not raw.strip():
        raise BadFile("The file is empty.")
    if raw.startswith(OLD_EXCEL_MARK):
        raise BadFile("This is an old xls workbook, or one with a password. Save it as xlsx or CSV, with no password.")
    read = from_workbook if raw.startswith(ZIP_MARK) else _from_text
    header, lines, source = read(raw, columns, ignore_unknown, most_rows)
    if len(lines) > most_rows:
        raise BadFile(f"The file has more than {most_rows:,} rows. Split it.")
    problems: list[str] = []
    rows = [_row(line, cells, header, problems) for line, cells in lines if not _repeats(header, cells)]
    refuse(problems)
    if not (rows := [row for row in rows if row.values]):
        raise BadFile(f"There are no rows under the header in row {header.line}.")
    titles = {name: header.titles[index] for name, index in header.positions.items()}
    ignored = tuple(title for title, column in zip(header.titles, header.columns, strict=True) if title and not column)
    return Table(rows, titles, f"{source}, with the header in row {header.line}", ignored)


def _from_text(
    raw: bytes, columns: Sequence[Column], ignore_unknown: bool, most_rows: int
) -> tuple[Header, Lines, str]:
    text = decode(raw)
    layout = detect_layout(raw, columns, ignore_unknown=ignore_unknown)
    lines = list(islice(rows_under_header(text, layout), most_rows + 1))
    refuse(ragged(lines, layout))
    return layout.header, lines, f"{layout.encoding} text separated by {DELIMITERS[layout.delimiter]}"


def from_workbook(
    raw: bytes, columns: Sequence[Column], ignore_unknown: bool, most_rows: int, most_bytes: int = MOST_BYTES
) -> tuple[Header, Lines, str]:
    sheets = [(likeliest_header(sheet.rows, columns), sheet) for sheet in read_sheets(raw, most_bytes, most_rows)]
    if not sheets:
        raise BadFile("The workbook is empty.")
    header, chosen = max(sheets, key=lambda pair: pair[0].matches)
    # A sheet of notes may mention a column's name or two, but not half of them in one row.
    rivals = [f'"{sheet.name}"' for other, sheet in sheets if other.matches * 2 > header.matches or other.matches > 2]
    if len(rivals) > 1:
        raise BadFile(f"More than one sheet holds a table: {', '.join(rivals)}. Put the rows on one sheet.")
    check_header(header, columns, ignore_unknown=ignore_unknown)
    return header, [row for row in chosen.rows if row[0] > header.line], f'the sheet "{chosen.name}"'


def _repeats(header: Header, cells: Sequence[Cell]) -> bool:
    """Whether a row is the header again, as where two files were joined."""
    return all(plain(str(cell)) == plain(title) for cell, title in zip_longest(cells, header.titles, fillvalue=""))


def _row(line: int, cells: Sequence[Cell], header: Header, problems: list[str]) -> Row:
    values = {}
    for number, (cell, title, column) in enumerate(zip_longest(cells, header.titles, header.columns), 1):
        if cell and column:
            try:
                values[column.name] = read_cell(cell, column)
            except Unreadable as doubt:
                problems.append(f'Row {line}, column "{title}": {doubt}')
        elif cell and not title and str(cell).strip():
            problems.append(f"Row {line}, column {column_letter(number)}: This column has no title.")
    ignored = tuple(str(cell).strip() for cell, column in zip(cells, header.columns, strict=False) if not column)
    return Row(line, {name: value for name, value in values.items() if value}, ignored)


def refuse(problems: list[str]) -> None:
    if len(problems) > MOST_PROBLEMS:
        raise BadFile(*problems[:MOST_PROBLEMS], f"And {len(problems) - MOST_PROBLEMS:,} more.")
    if problems:
        raise BadFile(*problems)
