"""Setting deadlines, and saying what each kind does."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from enum import IntEnum

from deadlines.act import Act
from deadlines.models import Deadline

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
    rows = [] if new else Deadline.objects.filter(subject=subject).values_list("kind", "due_at", "pk")
    existing = {(kind, due_at): pk for kind, due_at, pk in rows}
    if unwanted := [pk for key, pk in existing.items() if key not in due]:
        Deadline.objects.filter(pk__in=unwanted).delete()
    Deadline.objects.bulk_create(
        Deadline(account=act.account, subject=subject, kind=kind, due_at=due_at, rank=KINDS[kind].rank)
        for kind, due_at in due
        if due_at > act.at and (kind, due_at) not in existing
    )
