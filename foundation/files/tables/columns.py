"""The columns that a reader wants, and the row of a file that names them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import Enum, auto

from foundation.errors import BadFile

# How far down a file its header may be.
HEADER_WITHIN = 50
MOST_COLUMNS = 256


class Kind(Enum):
    TEXT = auto()
    DATE = auto()
    NUMBER = auto()
    PERCENT = auto()


@dataclass(frozen=True)
class Column:
    name: str
    aliases: tuple[str, ...] = ()
    kind: Kind = Kind.TEXT
    required: bool = False
    digits: int = 0  # of a fixed-width code, whose leading zeros a spreadsheet may have dropped


@dataclass(frozen=True)
class Header:
    line: int
    titles: tuple[str, ...]  # as the file spells them
    columns: tuple[Column | None, ...]  # what each title stands for

    @property
    def matches(self) -> int:
        return len(set(self.columns) - {None})

    @property
    def positions(self) -> dict[str, int]:
        return {column.name: index for index, column in enumerate(self.columns) if column}


def plain(title: str) -> str:
    """A title without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", title.casefold())


def _spellings(columns: Sequence[Column]) -> dict[str, Column]:
    return {plain(title): column for column in columns for title in (column.name, *column.aliases)}


def likeliest_header(rows: Iterable[tuple[int, Sequence[object]]], columns: Sequence[Column]) -> Header:
    """The first of the top rows that names the most columns, which may be none."""
    known, best = _spellings(columns), Header(0, (), ())
    for line, cells in rows:
        if line > HEADER_WITHIN:
            break
        titles = tuple(" ".join(str(cell).split()) for cell in cells[:MOST_COLUMNS])
        header = Header(line, titles, tuple(known.get(plain(title)) for title in titles))
        if header.matches > best.matches:
            best = header
    return best


def check_header(header: Header, columns: Sequence[Column], *, ignore_unknown: bool) -> None:
    required = [column.name for column in columns if column.required]
    if not header.matches:
        examples = ", ".join(required or [column.name for column in columns[:3]])
        raise BadFile(f"No header was found. One of the first {HEADER_WITHIN} rows must name the columns: {examples}…")
    known, problems = _spellings(columns), []
    seen: dict[Column, str] = {}
    for title, column in zip(header.titles, header.columns, strict=True):
        if column in seen:
            problems.append(f'The columns "{seen[column]}" and "{title}" mean the same. Remove one.')
        elif column:
            seen[column] = title
        elif title and not ignore_unknown:
            near = get_close_matches(plain(title[:60]), known, n=1, cutoff=0.75)
            advice = f'Did you mean "{known[near[0]].name}"?' if near else "Rename it or remove it."
            problems.append(f'The column "{title[:60]}" is not known. {advice}')
    problems += [f'The column "{name}" is missing.' for name in required if name not in header.positions]
    if problems:
        raise BadFile(*(f"Row {header.line}: {problem}" for problem in problems))
