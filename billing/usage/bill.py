"""A bill's usage: new totals are split, and every portion that has a rate is priced."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache

from django.db.models import Q, QuerySet

from billing.models import Entry, Portion, UsageTotal
from billing.rules import jurisdiction, rating
from billing.rules.traffic import Basis, Jurisdiction, Traffic, Unit, figure
from billing.usage import ports
from billing.usage.factors import FactorBook
from billing.usage.lines import Lines
from billing.usage.offices import Routes
from deadlines.act import Act
from foundation import prepared
from foundation.dates import add_months
from tariffs_app.rulebook import Sheet

Status = Portion.Status


@dataclass(frozen=True)
class Usage:
    entries: list[Entry]  # not yet saved
    notes: list[str]
    is_news: bool  # whether the bill took up any traffic


def bill(act: Act) -> Usage:
    """For the bill dated today."""
    ports.add_totals(act)
    old, new = _waiting(act.account.pk), _split_new_totals(act)
    if not (old or new):
        return Usage([], [], is_news=False)
    before = [(portion.status, portion.why) for portion in old]
    lines = _rate(act, [*old, *new])
    changed = [portion for portion, was in zip(old, before, strict=True) if (portion.status, portion.why) != was]
    _save(changed)
    Portion.objects.bulk_create(new, batch_size=2000)
    return Usage(lines.entries(act), _notes([*old, *new]), is_news=bool(new))


@prepared.query
def _waiting(account_id: int) -> QuerySet[Portion]:
    waiting = Portion.objects.filter(account_id=account_id, status=Status.UNRATED)
    return waiting.select_related("total__port").order_by("pk")


def _due(account_id: int, today: date) -> QuerySet[UsageTotal]:
    # Ports are billed in advance.
    due = UsageTotal.objects.filter(Q(day__lte=today) | Q(unit=Unit.PORT_DAY), account_id=account_id, bill_date=None)
    return due.select_related("port").order_by("pk")


_read_due = prepared.query(_due)


def _split_new_totals(act: Act) -> list[Portion]:
    if not (totals := _read_due(act.account.pk, act.today)):
        return []
    _due(act.account.pk, act.today).update(bill_date=act.today)
    terms, book = act.edition.terms.usage, FactorBook(act.account, act.today)
    terminating = [total for total in totals if total.unit == Unit.MINUTE and total.direction == "terminating"]
    unknown = sum(row.quantity for row in terminating if row.jurisdiction == Jurisdiction.UNKNOWN and not row.wireless)
    beyond = jurisdiction.beyond_floor(unknown, sum(total.quantity for total in terminating), terms)

    @cache
    def shares(unit: str, direction: str, shown: str, wireless: bool, factors: jurisdiction.Factors) -> list:
        return jurisdiction.split(Unit(unit), direction, shown, wireless=wireless, factors=factors, terms=terms)

    return [
        Portion(account=act.account, total=total, basis=share.basis, fraction=str(share.fraction), steps=share.steps)
        for total in totals
        for share in shares(
            total.unit, total.direction, total.jurisdiction, total.wireless, book.of(total, beyond, terms)
        )
    ]


def _rate(act: Act, portions: Sequence[Portion]) -> Lines:
    lines, routes, rulebook = Lines(), Routes(portion.total for portion in portions), act.rulebook
    limit = act.edition.terms.billing.adjustment_limit

    @cache
    def price(traffic: Traffic, basis: Basis) -> tuple[list[rating.Priced] | rating.Unrated, int, Sheet | None]:
        """The rates of the day of use, or what is missing."""
        edition = rulebook.on(traffic.day)
        federal, contract = rulebook.sheet_on(traffic.day), rulebook.sheet_on(traffic.day, act.account.carrier.ccna)
        try:
            if basis == Basis.INTRA_MTA:
                section = edition.terms.usage.wireless.section
                rates = [_free("intra_mta", "Wireless IntraMTA, no access charge", section)]
            else:
                rates = rating.price(traffic, basis, edition.terms, federal, contract)
        except rating.Unrated as missing:
            return missing, edition.revision_id, None
        if limit and traffic.day < add_months(act.today, -12 * limit.years):
            rates = [_free("too_old", f"Usage more than {limit.years} years old, not billed", limit.section)]
        return rates, edition.revision_id, (contract or federal) if any(rate.source for rate in rates) else None

    for portion in portions:
        traffic = routes.traffic(portion.total)
        rates, revision_id, sheet = price(traffic, Basis(portion.basis))
        if isinstance(rates, rating.Unrated):
            office = (
                f", {portion.total.office}" if isinstance(rates, rating.OfficeUnknown) and portion.total.office else ""
            )
            portion.status, portion.why = Status.UNRATED, f"{rates}{office}"[:300]
            continue
        charged = any(rate.rate for rate in rates)
        portion.status = Status.BILLED if charged else Status.FREE
        portion.why = (
            ""
            if charged
            else "; ".join(f"{rate.name} ({rate.section})" for rate in rates)[:300] or "No element applies"
        )
        portion.bill_date, portion.revision_id, portion.sheet_id = act.today, revision_id, sheet.pk if sheet else None
        for rate in rates:
            lines.add(portion, traffic, rate, revision_id)
    return lines


def _free(code: str, name: str, section: str) -> rating.Priced:
    return rating.Priced(code, name, section, Decimal(), Fraction(1), "")


def _save(portions: Sequence[Portion]) -> None:
    fields = ["status", "why", "bill_date", "revision", "sheet"]
    Portion.objects.bulk_create(
        portions, batch_size=2000, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )


def _notes(portions: Sequence[Portion]) -> list[str]:
    unrated: Counter[str] = Counter()
    for portion in portions:
        if portion.status == Status.UNRATED:
            unrated[Unit(portion.total.unit).plural] += portion.quantity  # type: ignore[assignment]
    if not (amounts := [f"{figure(Fraction(quantity), 2)} {unit}" for unit, quantity in unrated.items() if quantity]):
        return []
    return [f"Not yet rated, and to be billed once the rate is on file: {', '.join(amounts)}."]
