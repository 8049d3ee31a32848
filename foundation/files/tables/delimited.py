"""CSV and its relatives."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from foundation.errors import BadFile
from foundation.files.encoding import encoding_of
from foundation.files.tables.columns import Column, Header, check_header, likeliest_header

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
HEAD_BYTES = 256 * 1024


@dataclass(frozen=True)
class Layout:
    encoding: str
    delimiter: str
    header: Header


def detect_layout(head: bytes, columns: Sequence[Column], *, ignore_unknown: bool = False) -> Layout:
    """How a text file is laid out, from its first bytes, which may end anywhere.

    The encoding fits those bytes only: a file that starts in ASCII counts as UTF-8, and may turn out to be cp1252.
    """
    encoding = encoding_of(head, whole=False)
    text = head[:HEAD_BYTES].decode(encoding, errors="ignore")
    headers = {delimiter: likeliest_header(_top_rows(text, delimiter), columns) for delimiter in DELIMITERS}
    delimiter = max(headers, key=lambda candidate: headers[candidate].matches)
    check_header(headers[delimiter], columns, ignore_unknown=ignore_unknown)
    return Layout(encoding, delimiter, headers[delimiter])


def _split(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _top_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # The wrong delimiter may make nonsense of the quotes.
    with suppress(csv.Error):
        yield from enumerate(_split(text, delimiter, strict=False), 1)


def rows_under_header(text: str, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, numbered as a spreadsheet shows them: a cell with line breaks is in one row."""
    line = 0
    try:
        for line, cells in enumerate(_split(text, layout.delimiter, strict=True), 1):
            if line > layout.header.line and "".join(cells).strip():
                yield line, cells
    except csv.Error:
        raise BadFile(
            f"Row {line + 1}: A quotation mark is not closed where its cell ends, or the cell is far too long. "
            'Inside a quoted cell, write " twice.'
        ) from None


def ragged(rows: Sequence[tuple[int, Sequence[object]]], layout: Layout) -> list[str]:
    """A cell too many or too few puts the rest under the wrong titles. A delimiter that ends every row does not."""
    titles = layout.header.titles
    named = max(index for index, title in enumerate(titles, 1) if title)
    alike = len({len(cells) for _, cells in rows}) == 1
    return [
        f"Row {line}: It has {len(cells)} cell{'s' * (len(cells) != 1)}, and the header has {len(titles)}. "
        f"Give every column a cell, and put text that holds {DELIMITERS[layout.delimiter]} in quotes."
        for line, cells in rows
        if len(cells) < named or (len(cells) > len(titles) and (any(cells[len(titles) :]) or not alike))
    ]
