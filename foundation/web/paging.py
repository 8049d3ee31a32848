"""Paging a list from its newest row, with no count and no offset, so that a long list costs no more than a short."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict

from foundation.values.text import as_id

SIZE = 50


@dataclass(frozen=True)
class Window:
    rows: list[Any]
    newer: int | None  # the `after` of the page before this one
    older: int | None  # the `before` of the next


def window(rows: QuerySet[Any], query: QueryDict) -> Window:
    before, after = (as_id(query.get(name, "")) for name in ("before", "after"))
    if after is not None:
        found = list(rows.filter(pk__gt=after).order_by("pk")[: SIZE + 1])
        shown, more_newer, more_older = found[:SIZE][::-1], len(found) > SIZE, True
    else:
        found = list((rows if before is None else rows.filter(pk__lt=before)).order_by("-pk")[: SIZE + 1])
        shown, more_newer, more_older = found[:SIZE], before is not None, len(found) > SIZE
    return Window(shown, shown[0].pk if shown and more_newer else None, shown[-1].pk if shown and more_older else None)
