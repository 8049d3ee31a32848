"""What is wrong with a file's rows, by row and column."""

from collections.abc import Mapping
from dataclasses import dataclass

from foundation.errors import Invalid
from foundation.files.tables.table import Row

MOST_FAULTS_SHOWN = 200


@dataclass(frozen=True)
class Fault:
    row: int
    field: str  # empty for the row as a whole
    column: str  # as the file spells it
    value: str
    message: str

    def __str__(self) -> str:
        where = f', column "{self.column}"' if self.column else ""
        return f"Row {self.row}{where}: {self.message}"

    @property
    def path(self) -> str:
        return f"rows.{self.row}.{self.field}".removesuffix(".")


class BadRows(Invalid):
    def __init__(self, faults: list[Fault]) -> None:
        self.faults = sorted(faults, key=lambda fault: fault.row)
        self.rows = len({fault.row for fault in faults})
        super().__init__({fault.path: str(fault) for fault in self.faults})

    @property
    def shown(self) -> list[Fault]:
        return self.faults[:MOST_FAULTS_SHOWN]


def faults_in(row: Row, problems: Mapping[str, str], titles: Mapping[str, str]) -> list[Fault]:
    return [
        Fault(row.line, name, titles.get(name, name), row.values.get(name, ""), text) for name, text in problems.items()
    ]
