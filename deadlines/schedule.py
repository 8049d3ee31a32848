"""Setting deadlines, and saying what each kind does."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from enum import IntEnum

from django.db.models import QuerySet

from deadlines.act import Act
from deadlines.models import Deadline
from foundation.database import prepared

Handler = Callable[[Act, Deadline], None]


class Rank(IntEnum):
    FIRST = 10
    USUAL = 50
    LAST = 90


@dataclass(frozen=True)
class Kind:
    handler: Handler
    rank: int


KINDS: dict[str, Kind] = {}


def handles(kind: str, rank: int = Rank.USUAL) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        KINDS[kind] = Kind(handler, rank)
        return handler

    return register


def set_deadlines(act: Act, subject: str, wanted: Iterable[tuple[str, date]], *, new: bool = False) -> None:
    """Make a subject's rows match what it now needs: a kind, due at the start of a day.

    A wanted deadline that lies in the past and has no row has already taken effect, so it is not set again.
    """
    due = dict.fromkeys((kind, act.start_of(day)) for kind, day in wanted)
    existing = {(kind, due_at): pk for kind, due_at, pk in ([] if new else _rows_of(subject))}
    prepared.delete(Deadline, [pk for key, pk in existing.items() if key not in due])
    prepared.insert(
        *(
            Deadline(account=act.account, subject=subject, kind=kind, due_at=due_at, rank=KINDS[kind].rank)
            for kind, due_at in due
            if due_at > act.at and (kind, due_at) not in existing
        )
    )


@prepared.query
def _rows_of(subject: str) -> QuerySet[Deadline, tuple[str, datetime, int]]:
    return Deadline.objects.filter(subject=subject).values_list("kind", "due_at", "pk")
