"""Placing every order in a file, or none."""

from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from carriers.models import Carrier, User
from deadlines.frame import acting_on_all
from foundation.errors import Forbidden, Invalid, Refusal, check_quote
from foundation.tables import Row, Table
from foundation.tables.columns import plain
from foundation.tables.faults import BadRows, Fault, faults_in
from ordering.actions import Outcome
from ordering.actions.placing import account_id_for, may_order
from ordering.bulk.batch import Batch, Line
from ordering.bulk.flow_through import Pace
from ordering.bulk.repeats import Earlier
from ordering.bulk.sheet import TITLES, content_of
from ordering.rules.facts import known
from tariffs_app.models import Tariff

# The column to correct, by a refusal's code.
AT_FAULT = {
    **dict.fromkeys(("date_in_past", "not_a_business_day", "beyond_negotiated_interval"), "desired_date"),
    "circuit_has_open_order": "circuit_ids",
    "tariff_not_in_force": "tariff",
}


@dataclass(frozen=True)
class _Request:
    row: Row
    account_id: int
    content: dict[str, Any]


def place_all(actor: User, ccna: str, table: Table, *, preview: bool = False, quote: str | None = None) -> Batch:
    """Raises `BadRows` with every row's faults, or `Stale` if the caller agreed to a quote that no longer holds."""
    carrier = _carrier_for(actor, ccna.strip().upper())
    requests, faults = _check(actor, carrier, table)
    with acting_on_all({request.account_id for request in requests}, actor, preview=preview) as acts:
        # Read under the locks, so that the second click of a double click finds the orders of the first.
        earlier = Earlier(carrier, [request.content["pon"] for request in requests])
        lines, pace = [], Pace()
        for request in requests:
            try:
                if order := earlier.same_as(request.content, request.account_id):
                    lines.append(Line(request.row.line, order, None))
                else:
                    step = pace.open_order(acts[request.account_id], request.content)
                    lines.append(Line(request.row.line, step.order, Outcome.of(step, preview=preview, quote=None)))
            except (Invalid, Refusal) as error:
                faults += _faults(table, request.row, error)
        if faults:
            raise BadRows(faults)
        batch = Batch(lines, preview)
        if batch.outcomes:
            check_quote(quote, batch.quote, "The price or the effect of this file")
    return batch


def require_may_order(actor: User) -> None:
    if not may_order(actor):
        raise Forbidden("You may not place orders.")


def _carrier_for(actor: User, ccna: str) -> Carrier:
    require_may_order(actor)
    if actor.carrier_id:
        if ccna not in ("", known(actor.carrier).ccna):
            raise Invalid({"ccna": f"Your CCNA is {known(actor.carrier).ccna}."})
        return known(actor.carrier)
    if carrier := Carrier.objects.filter(ccna=ccna).first():
        return carrier
    raise Invalid({"ccna": f"No carrier has the CCNA {ccna}." if ccna else "Say which carrier these orders are for."})


def _check(actor: User, carrier: Carrier, table: Table) -> tuple[list[_Request], list[Fault]]:
    """All that can be checked before an account is locked."""
    account_in = cache(partial(account_id_for, actor, ccna=carrier.ccna))
    states = {plain(name): code for name, code in Tariff.objects.values_list("name", "code")}
    requests, faults = [], []
    first_use: dict[str, int] = {}
    for row in table.rows:
        try:
            content = content_of(row, states)
            if content.pop("ccna") not in ("", carrier.ccna):
                raise Invalid({"ccna": f"This file is for {carrier.ccna}. Send one file for each carrier."})
            if (first := first_use.setdefault(content["pon"], row.line)) != row.line:
                raise Invalid({"pon": f"Row {first} has this PON too. Each order needs its own."})
            requests.append(_Request(row, account_in(content.pop("tariff")), content))
        except Invalid as error:
            faults += _faults(table, row, error)
    return requests, faults


def _faults(table: Table, row: Row, error: Invalid | Refusal) -> list[Fault]:
    problems = error.problems if isinstance(error, Invalid) else {AT_FAULT.get(error.code, ""): str(error)}
    return faults_in(row, problems, TITLES | table.titles)
