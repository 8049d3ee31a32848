"""What a file comes to, before anything is stored."""

import zlib
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256

from billing.usage.intake.rows import Described, Key
from billing.usage.intake.sources import Record, Source
from billing.usage.rules.traffic import Unit
from foundation.documents.spreadsheets import csv_lines
from foundation.errors import BadFile

# Past these the file is wrong as a whole, and would not fit in memory.
MOST_REJECTS = 1_000_000
MOST_TOTALS = 500_000
REJECTS_SHOWN = 10

Slot = tuple[date, Unit, Key]


class Rejects:
    """The reject file, gzipped. It keeps the source's columns, so that it can be corrected and imported."""

    def __init__(self, source: Source) -> None:
        self.count = 0
        self.first: list[tuple[int, str]] = []
        # Not a GzipFile, which must be closed however the import ends.
        self._gzip = zlib.compressobj(3, wbits=16 + zlib.MAX_WBITS)
        # The byte-order mark tells Excel that this is UTF-8.
        self._packed = bytearray(self._gzip.compress("\ufeff".encode()))
        self._write("line", "cause", *source.titles)

    def add(self, record: Record, cause: str) -> None:
        self.count += 1
        if len(self.first) < REJECTS_SHOWN:
            self.first.append((record.line, cause))
        if self.count > MOST_REJECTS:
            examples = (f"Line {line}: {cause}" for line, cause in self.first)
            raise BadFile(f"More than {MOST_REJECTS:,} rows are bad. The first are:", *examples)
        self._write(record.line, cause, *record.cells)

    def _write(self, *cells: object) -> None:
        self._packed += self._gzip.compress(next(csv_lines([cells])).encode())

    def packed(self) -> bytes:
        return bytes(self._packed + self._gzip.flush()) if self.count else b""


@dataclass
class Reduction:
    rejects: Rejects
    quantities: Counter[Slot] = field(default_factory=Counter)
    calls: Counter[Slot] = field(default_factory=Counter)
    accepted: int = 0
    repeated: int = 0
    fingerprint: str = ""  # the same however the file was saved
    # Calls that the first release dropped as repeats, and the fingerprint that it therefore stored for this file.
    lookalikes: int = 0
    fingerprint_without_lookalikes: str = ""

    def add(self, day: date, key: Key, row: Described, *, rows: int, milliseconds: int | None, calls: int) -> None:
        """Count so many rows that are alike, and last so long together."""
        self.accepted += rows
        if milliseconds is not None:
            self.quantities[day, Unit.MINUTE, key] += milliseconds
            self.calls[day, Unit.MINUTE, key] += calls
        for unit, count in row.queries.items():
            self.quantities[day, unit, key._replace(toll_free=True, direction="originating")] += count * rows
        if len(self.quantities) > MOST_TOTALS:
            raise too_varied()

    def drop_emptied(self) -> None:
        """A total that only repeats had made up."""
        for slot in [slot for slot, quantity in self.quantities.items() if not (quantity or self.calls[slot])]:
            del self.quantities[slot]

    def without_jurisdiction(self) -> Counter[Slot]:
        merged: Counter[Slot] = Counter()
        for (day, unit, key), quantity in self.quantities.items():
            merged[day, unit, key._replace(jurisdiction="")] += quantity
        return merged


def too_varied() -> BadFile:
    return BadFile(
        f"The rows differ in more than {MOST_TOTALS:,} ways. Check that the carrier, office and trunk group columns "
        "hold what they say, or split the file by day."
    )


def fingerprint_of(*facts: object, totals: Counter[Slot]) -> str:
    lines = sorted(f"{day} {unit} {tuple(key)} {quantity}" for (day, unit, key), quantity in totals.items())
    return sha256("\n".join([repr(facts), *lines]).encode()).hexdigest()
