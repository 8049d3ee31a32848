"""The table of actions, from which the portal, the admin, the API and a replay all work."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

from carriers.models import User
from deadlines.frame import acting
from foundation import clock
from foundation.errors import Forbidden, Refusal, Stale
from foundation.forms import InputForm
from ordering.actions import undo_points
from ordering.actions.outcome import Outcome
from ordering.actions.step import Step
from ordering.models import Order
from ordering.rules.vocabulary import CHANGE, MOVE, NEW

CARRIER = "carrier"
EITHER = "either"
STAFF = "ordering.provision_order"

Guard = Callable[[Order, date], Refusal | None]
Work = TypeVar("Work", bound=Callable[..., None])


@dataclass(frozen=True)
class Action:
    name: str
    label: str
    work: Callable[..., None]
    by: str  # CARRIER, EITHER, or the permission that staff need
    states: tuple[str, ...]
    section: str  # a key of the tariff's `sections`
    form: type[InputForm]
    guard: Guard | None
    activities: tuple[str, ...]
    aside: bool  # talk about the order, rather than a step in its life
    correction: bool  # mends the record, and is no step either

    @property
    def description(self) -> str:
        return " ".join((self.work.__doc__ or "").split())

    def permits(self, user: User, order: Order) -> bool:
        if self.by == EITHER:
            return user.is_staff_with(STAFF) or user.orders_for(order.carrier_id)
        return user.orders_for(order.carrier_id) if self.by == CARRIER else user.is_staff_with(self.by)

    def fits(self, order: Order) -> bool:
        return order.state in self.states and order.activity in self.activities

    def objection(self, order: Order, today: date) -> Refusal | None:
        """Why this cannot be done now, whatever its input."""
        if self.fits(order):
            return self.guard(order, today) if self.guard else None
        others = [
            action.name
            for action in ACTIONS.values()
            if action.by == self.by and not action.aside and action.fits(order) and not action.objection(order, today)
        ]
        when = f"while the order is {order.state}" if order.activity in self.activities else "on this kind of order"
        return Refusal(
            "wrong_state",
            f"“{self.label}” is not possible {when}.",
            section=getattr(order.edition.terms.sections, self.section),
            instead=f"You can: {', '.join(ACTIONS[name].label.lower() for name in others)}."
            if others
            else "There is nothing for you to do on it. Send a new ASR if service is still needed.",
        )


ACTIONS: dict[str, Action] = {}


def action(
    label: str,
    *,
    by: str,
    states: Iterable[str],
    section: str,
    form: type[InputForm] = InputForm,
    guard: Guard | None = None,
    activities: Iterable[str] = (NEW, CHANGE, MOVE),
    aside: bool = False,
    correction: bool = False,
) -> Callable[[Work], Work]:
    """Register a function under its own name. It takes a `Step` and its form's fields; users read its docstring."""

    def register(work: Work) -> Work:
        ACTIONS[work.__name__] = Action(
            work.__name__, label, work, by, tuple(states), section, form, guard, tuple(activities), aside, correction
        )
        return work

    return register


def sources(transition: Any) -> list[str]:
    """The states from which the model allows a transition."""
    return list(transition._django_fsm.transitions)


def actions_open_to(user: User, order: Order) -> list[Action]:
    today = clock.today(order.account.tariff.zone)
    return [
        action
        for action in ACTIONS.values()
        if action.fits(order) and action.permits(user, order) and not action.objection(order, today)
    ]


def take(
    actor: User,
    order: Order,
    name: str,
    data: Any = None,
    *,
    preview: bool = False,
    etag: str | None = None,
    quote: str | None = None,
    inspect: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Check `data` with the action's form, and run the action.

    `etag` and `quote` are what the caller last saw of the order and of the price. `inspect` sees the outcome while
    its rows exist, which in a preview they soon do not.
    """
    chosen = ACTIONS[name]
    if not chosen.permits(actor, order):
        raise Forbidden(f"You may not take this step: {chosen.label}.")
    arguments = chosen.form(data or {}).arguments()
    with acting(order.account_id, actor, preview=preview) as act:
        step = Step.on(act, order.pk)
        if etag is not None and etag != step.order.etag:
            raise Stale(
                "stale", "The order has changed since you last saw it.", instead="Look at it again, then decide."
            )
        if refusal := chosen.objection(step.order, act.today):
            raise refusal
        with nullcontext() if chosen.aside or chosen.correction else undo_points.kept(step, name):
            chosen.work(step, **arguments)
        step.finish()
        outcome = Outcome.of(step, preview=preview, quote=quote)
        if inspect:
            inspect(outcome)
    return outcome
