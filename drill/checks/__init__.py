"""Each check says in a sentence every breach that it finds."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple


class Fact(NamedTuple):
    """A line of the history, as the clients expect it or as the database has it."""

    subject: str
    kind: str
    day: date

    @classmethod
    def about(cls, account: int, order: int | None, kind: str, day: date) -> "Fact":
        return cls(f"order {order}" if order else f"account {account}", kind, day)

    def __str__(self) -> str:
        return f"{self.kind} of {self.subject} on {self.day}"


def compare(expected: Iterable[object], found: Iterable[object]) -> Iterator[str]:
    wanted, there = Counter(map(str, expected)), Counter(map(str, found))
    for item in sorted(wanted | there):
        if wanted[item] != there[item]:
            yield f"{item}: expected {wanted[item]}, found {there[item]}."
