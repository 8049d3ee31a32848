"""Gathering rated traffic into a bill's lines, each with its working."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.books import ledger
from billing.models import Entry, Portion, UsageTotal
from billing.rules.charge import Charge
from billing.usage.rules.rating import Priced, unpacked
from billing.usage.rules.traffic import Unit, figure
from deadlines.act import Act
from foundation.values.money import dollars, exact_cents
from foundation.values.text import listed

MOST_TERMS = 12  # that a line spells out; its `detail` has them all

# The rules that split the traffic, and what its route multiplies it by.
Term = tuple[tuple[str, ...], str]


@dataclass
class _Line:
    item: str
    priced: Priced
    total: UsageTotal  # the first of them
    revision_id: int | None
    days: set[date] = field(default_factory=set)
    circuits: dict[int, str] = field(default_factory=dict)
    sources: dict[str, None] = field(default_factory=dict)
    measured: dict[Term, Fraction] = field(default_factory=lambda: defaultdict(Fraction))
    rated: dict[Term, Fraction] = field(default_factory=lambda: defaultdict(Fraction))


def lines_for(act: Act, bill_date: date, portions: Iterable[Portion]) -> list[Entry]:
    """Unsaved: one for each rate element, direction, toll-free or not, and rate. Ports have one for each order too."""
    lines: dict[tuple[str, Decimal], _Line] = {}
    for portion in portions:
        total, port = portion.total, portion.total.port
        direction = total.direction if total.unit == Unit.MINUTE else "originating"
        for priced in unpacked(portion.rates):
            item = f"usage:{bill_date}:{priced.code}:{direction}:{total.is_toll_free:d}:{port.order_id if port else 0}"
            line = lines.setdefault((item, priced.rate), _Line(item, priced, total, portion.revision_id))
            term = (tuple(portion.steps), priced.working)
            line.measured[term] += Fraction(total.quantity, Unit(total.unit).stored_per_unit)
            line.rated[term] += portion.quantity * priced.multiplier
            line.days.add(total.day)
            if priced.source:
                line.sources[priced.source] = None
            if port:
                line.circuits[port.service_id] = port.circuit_id
    return [_entry(act, line) for _, line in sorted(lines.items())]


def _entry(act: Act, line: _Line) -> Entry:
    priced, total, unit, port = line.priced, line.total, Unit(line.total.unit), line.total.port
    quantity = sum(line.rated.values(), Fraction())
    amount = exact_cents(quantity * Fraction(priced.rate))
    terms = [
        {"measured": figure(line.measured[term]), "rules": [*term[0], *filter(None, term[1:])], "rated": figure(rated)}
        for term, rated in line.rated.items()
    ]
    working = [f"{figure(quantity)} × ${priced.rate:f} = {dollars(amount)}, from:"]
    working += [
        f"• {term['measured']} {unit.plural} {' '.join(term['rules'])} = {term['rated']}" for term in terms[:MOST_TERMS]
    ]
    working += [f"• {len(terms) - MOST_TERMS} more, which the API lists"] * (len(terms) > MOST_TERMS)
    working += [f"Rate: {source}." for source in line.sources]
    working += [f"Circuits: {listed(list(line.circuits.values()))}."] * bool(line.circuits)
    kind = f", {total.direction}{', toll-free' * total.is_toll_free}" if unit == Unit.MINUTE else ""
    return ledger.draft(
        act,
        Charge(priced.code, f"{priced.name}{kind}", amount, priced.section, "\n".join(working)),
        cause="",
        item=line.item,
        revision_id=line.revision_id,
        category=Entry.Category.MONTHLY if port else Entry.Category.USAGE,
        order_id=port.order_id if port else None,
        reference=port.reference if port else "",
        period_from=min(line.days),
        period_to=None if port else max(line.days),
        detail={
            "unit": unit,
            "quantity": str(quantity),
            "rate": f"{priced.rate:f}",
            "terms": terms,
            "circuits": line.circuits,
        },
    )
