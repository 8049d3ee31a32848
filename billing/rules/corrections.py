"""Corrections add up, and stop at what was charged."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from billing.rules.facts import Correction
from foundation.values.money import ZERO


class Corrected(NamedTuple):
    given: list[Decimal]  # by each correction, in their order
    lines: dict[int, Decimal]  # what stands of each
    whole: Decimal  # what stands of them all


def apply(corrections: Sequence[Correction], lines: Mapping[int, Decimal], whole: Decimal) -> Corrected:
    """`lines` are parts of `whole`. What stands is the same in whatever order the corrections come.

    Each first keeps what it has been given, so that one that is recorded later moves nothing between the others.
    """
    given, left = [ZERO] * len(corrections), dict(lines)
    for keeping in (True, False):
        for index, correction in enumerate(corrections):
            limits = [whole]
            if correction.line_id is not None:
                limits.append(left[correction.line_id])
            if correction.amount is not None:
                limits.append(correction.amount - given[index])
            if keeping:
                limits.append(correction.posted)
            more = max(ZERO, min(limits))
            given[index] += more
            whole -= more
            if correction.line_id is not None:
                left[correction.line_id] -= more
    return Corrected(given, left, whole)


def spread(amount: Decimal, rooms: Sequence[Decimal]) -> list[Decimal]:
    """Fill each room in turn. What does not fit is left out."""
    parts = []
    for room in rooms:
        parts.append(part := max(ZERO, min(amount, room)))
        amount -= part
    return parts
