"""The table of billing actions, from which the pages, the API, imports and a replay all work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db.models import Model

from billing.actions.posting import Posting
from carriers.models import Account, User
from deadlines.frame import acting, acting_on_all
from foundation import clock
from foundation.errors import Forbidden, Refusal, check_quote
from foundation.forms import InputForm
from tariffs_app.rulebook import rulebook
from tariffs_app.rules.billing_terms import BillingTerms

# Why an action cannot be taken on something now, whatever its input.
Guard = Callable[[Any, BillingTerms], Refusal | None]
# From its input, the other account that an action changes.
Also = Callable[[dict[str, Any]], Account]
Work = TypeVar("Work", bound=Callable[..., None])


@dataclass(frozen=True)
class Action:
    name: str
    label: str
    work: Callable[..., None]
    on: type[Model]  # an account, or something that has one
    permission: str  # what staff need
    carrier_too: bool
    form: type[InputForm]
    guard: Guard | None
    also: Also | None

    @property
    def description(self) -> str:
        return " ".join((self.work.__doc__ or "").split())

    def permits(self, user: User, account: Account) -> bool:
        if user.carrier_id is None:
            return user.is_staff_with(self.permission)
        return self.carrier_too and user.orders_for(account.carrier_id)

    def objection(self, subject: Model, terms: BillingTerms) -> Refusal | None:
        return self.guard(subject, terms) if self.guard else None


ACTIONS: dict[str, Action] = {}


def action(
    label: str,
    *,
    on: type[Model],
    by: str,
    carrier_too: bool = False,
    form: type[InputForm] = InputForm,
    guard: Guard | None = None,
    also: Also | None = None,
) -> Callable[[Work], Work]:
    """Register a function under its own name. It takes a `Posting`, its subject and its form's fields."""

    def register(work: Work) -> Work:
        ACTIONS[work.__name__] = Action(work.__name__, label, work, on, by, carrier_too, form, guard, also)
        return work

    return register


def account_of(subject: Any) -> Account:
    return subject if isinstance(subject, Account) else subject.account


def terms_today(account: Account) -> BillingTerms:
    return rulebook(account.tariff).on(clock.today(account.tariff.zone)).terms.billing


def actions_open_to(user: User, subject: Model) -> list[Action]:
    account = account_of(subject)
    mine = [action for action in ACTIONS.values() if isinstance(subject, action.on) and action.permits(user, account)]
    return [action for action in mine if not action.objection(subject, terms_today(account))]


def not_filed(what: str, terms: BillingTerms, instead: str) -> Refusal:
    return Refusal("not_in_tariff", f"This tariff has no {what}.", section=terms.section, instead=instead)


def already_taken_back(subject: Any, terms: BillingTerms) -> Refusal | None:
    """The guard of an action that reverses a record."""
    if subject.can_be_reversed:
        return None
    return Refusal(
        "not_reversible",
        "This cannot be reversed: it is already taken back, or is not of the kind that this step reverses.",
        section=terms.section,
        instead="If the reversal was the mistake, record it again.",
    )


@contextmanager
def _frame(account: Account, other: Account | None, actor: User, *, preview: bool) -> Iterator[Posting]:
    if other is None:
        with acting(account.pk, actor, preview=preview) as act:
            yield Posting(act)
        return
    with acting_on_all({account.pk, other.pk}, actor, preview=preview) as acts:
        posting = Posting(acts[account.pk])
        posting.others = acts
        yield posting


def take(
    actor: User,
    subject: Model,
    name: str,
    data: Any = None,
    *,
    preview: bool = False,
    quote: str | None = None,
    inspect: Callable[[Posting], None] | None = None,
) -> Posting:
    """Check `data` with the action's form, and run the action.

    `quote` is that of a preview. `inspect` sees the result while its rows exist, which in a preview they soon do not.
    """
    chosen, account = ACTIONS[name], account_of(subject)
    if not chosen.permits(actor, account):
        raise Forbidden(f"You may not take this step: {chosen.label}.")
    arguments = chosen.form(data or {}).arguments()
    with _frame(account, chosen.also and chosen.also(arguments), actor, preview=preview) as posting:
        current = posting.account if chosen.on is Account else chosen.on._default_manager.get(pk=subject.pk)
        if refusal := chosen.objection(current, posting.terms):
            raise refusal
        chosen.work(posting, current, **arguments)
        check_quote(quote, posting.quote, "The effect of this step")
        if inspect:
            inspect(posting)
    return posting
