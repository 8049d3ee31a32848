"""The deadlines that an order needs, worked out afresh from its facts after every change."""

from collections.abc import Iterable, Iterator
from datetime import date

from foundation.values.dates import add_days
from ordering.rules.facts import Facts, known
from ordering.rules.vocabulary import DELIVERED, FIRM, State
from tariffs_app.rules.terms import Terms


def deadlines(
    order: Facts, decision_due: date | None, expedited_dates: Iterable[date], terms: Terms
) -> Iterator[tuple[str, date]]:
    """Each kind with the day at whose start it falls due. What is due by a day is late at the start of the next."""
    if order.state == State.SUBMITTED:
        yield "foc_overdue", _after(order.foc_due)
    if order.state in (State.CLARIFYING, State.OFFERED, *DELIVERED):
        yield "stale", add_days(order.state_since, terms.limits.stale_days)
    if decision_due:
        yield "supplement_overdue", _after(decision_due)
    if order.state == State.CONFIRMED:
        yield "date_missed", _after(order.service_date)
    for day in expedited_dates:
        yield "expedite_missed", _after(day)
    if order.state in FIRM and order.lapse_date:
        for days in terms.limits.lapse_warning_days:
            yield "lapse_warning", add_days(order.lapse_date, -days)
        yield "lapse", order.lapse_date
    if order.state == State.READY and order.acceptance_due:
        yield "deemed_acceptance", _after(order.acceptance_due)
    if order.confirmation_due and not order.confirmed_in_writing_on:
        yield "confirmation_overdue", _after(order.confirmation_due)


def _after(day: date | None) -> date:
    return add_days(known(day), 1)
