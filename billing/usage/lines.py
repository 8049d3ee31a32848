"""Gathering rated traffic into a bill's lines, each with its working."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing import ledger
from billing.models import Entry, Port, Portion
from billing.rules.charge import Charge
from billing.rules.rating import Priced
from billing.rules.traffic import Traffic, Unit, figure
from deadlines.act import Act
from foundation.money import dollars, exact_cents
from foundation.text import listed

MOST_TERMS = 12  # that a line spells out; its `detail` has them all

# The rules that split the traffic, and what its route multiplies it by.
Term = tuple[tuple[str, ...], str]


@dataclass
class _Line:
    priced: Priced
    traffic: Traffic
    revision_id: int
    port: Port | None
    days: set[date] = field(default_factory=set)
    circuits: dict[int, str] = field(default_factory=dict)
    sources: dict[str, None] = field(default_factory=dict)
    measured: dict[Term, Fraction] = field(default_factory=lambda: defaultdict(Fraction))
    rated: dict[Term, Fraction] = field(default_factory=lambda: defaultdict(Fraction))


class Lines:
    """One for each rate element, direction, toll-free or not, and rate. Ports have one for each order too."""

    def __init__(self) -> None:
        self._lines: dict[tuple[str, str, bool, Decimal, int], _Line] = {}

    def add(self, portion: Portion, traffic: Traffic, priced: Priced, revision_id: int) -> None:
        port = portion.total.port
        key = (priced.code, traffic.direction, traffic.toll_free, priced.rate, port.order_id if port else 0)
        line = self._lines.setdefault(key, _Line(priced, traffic, revision_id, port))
        term = (tuple(portion.steps), priced.working)
        line.measured[term] += Fraction(portion.total.quantity, traffic.unit.stored_per_unit)
        line.rated[term] += portion.quantity * priced.multiplier
        line.days.add(traffic.day)
        if priced.source:
            line.sources[priced.source] = None
        if port:
            line.circuits[port.service_id] = port.circuit_id

    def entries(self, act: Act) -> list[Entry]:
        return [_entry(act, number, line) for number, (_, line) in enumerate(sorted(self._lines.items()), 1)]


def _entry(act: Act, number: int, line: _Line) -> Entry:
    priced, traffic = line.priced, line.traffic
    quantity = sum(line.rated.values(), Fraction())
    amount = exact_cents(quantity * Fraction(priced.rate))
    terms = [
        {"measured": figure(line.measured[term]), "rules": [*term[0], *filter(None, term[1:])], "rated": figure(rated)}
        for term, rated in line.rated.items()
    ]
    working = [f"{figure(quantity)} × ${priced.rate:f} = {dollars(amount)}, from:"]
    working += [
        f"• {term['measured']} {traffic.unit.plural} {' '.join(term['rules'])} = {term['rated']}"
        for term in terms[:MOST_TERMS]
    ]
    working += [f"• {len(terms) - MOST_TERMS} more, which the API lists"] * (len(terms) > MOST_TERMS)
    working += [f"Rate: {source}." for source in line.sources]
    working += [f"Circuits: {listed(list(line.circuits.values()))}."] * bool(line.circuits)
    kind = f", {traffic.direction}{', toll-free' * traffic.toll_free}" if traffic.unit == Unit.MINUTE else ""
    return ledger.draft(
        act,
        Charge(priced.code, f"{priced.name}{kind}", amount, priced.section, "\n".join(working)),
        cause=f"usage:{act.account.pk}:{act.today}:{number}",
        revision_id=line.revision_id,
        category=Entry.Category.MONTHLY if line.port else Entry.Category.USAGE,
        order_id=line.port.order_id if line.port else None,
        reference=line.port.reference if line.port else "",
        period_from=min(line.days),
        period_to=None if line.port else max(line.days),
        detail={
            "unit": traffic.unit,
            "quantity": str(quantity),
            "rate": f"{priced.rate:f}",
            "terms": terms,
            "circuits": line.circuits,
        },
    )
