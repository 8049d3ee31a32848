"""Flow-through for a long file.

A FOC costs twice the work of receiving its order, and a file is one transaction that others wait for. So only the
first orders are confirmed in it. The rest get deadlines a moment apart, which the worker applies a few at a time.
"""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from deadlines.act import Act
from deadlines.models import Deadline
from deadlines.schedule import Rank, handles
from foundation.errors import Refusal
from ordering.actions.confirmation import confirm
from ordering.actions.placing import open_order
from ordering.actions.step import Step
from ordering.models import Order
from ordering.rules.vocabulary import State

AT_ONCE = 100
GAP = timedelta(milliseconds=100)
KIND = "flow_through"


class Pace:
    """Opens one file's orders."""

    opened = 0

    def open_order(self, act: Act, content: dict[str, Any]) -> Step:
        step = open_order(act, flow_later=self.opened >= AT_ONCE, **content)
        self.opened += 1
        if step.postponed:
            # Not the order's own subject, whose deadlines are replaced at each step.
            subject, due_at = f"{KIND}:{step.order.pk}", act.at + GAP * self.opened
            Deadline.objects.create(account=act.account, subject=subject, kind=KIND, due_at=due_at, rank=Rank.USUAL)
        return step


@handles(KIND)
def confirm_in_its_turn(act: Act, row: Deadline) -> None:
    """An order that anyone has touched meanwhile, or whose date no longer holds, stays in the staff's queue."""
    if Order.objects.filter(pk=row.subject_id, state=State.SUBMITTED, sequence=1).exists():
        step = Step.on(act, row.subject_id)
        with suppress(Refusal):
            confirm(step)
            step.finish()
