"""Finding the rates of each portion. It keeps them, so that nothing but a correction of those rates can change them."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from itertools import islice
from typing import NamedTuple

from django.db.models import QuerySet

from billing.models import Portion
from billing.rules.periods import earliest_adjustable
from billing.usage.rating.offices import Routes
from billing.usage.rules import rating
from billing.usage.rules.traffic import Basis, Traffic
from deadlines.act import Act
from tariffs_app.rulebook import Edition, Sheet

Status = Portion.Status
RATED = ("status", "why", "bill_date", "revision_id", "sheet_id", "rates")
BATCH = 2000


class _Found(NamedTuple):
    rates: list[rating.Priced] | rating.Unrated
    revision_id: int
    sheet: Sheet | None = None


def rate(act: Act, portions: Sequence[Portion]) -> None:
    """For the bill dated today."""
    for portion, found in _found(act, portions):
        _give(portion, found, act.today)


def rate_again(act: Act, *, higher: bool) -> set[date | None]:
    """What was billed, under the rates as they now stand. Returns the dates of the bills on which any has changed."""
    earliest = earliest_adjustable(act.today, act.edition.terms.billing) or date.min
    billed = Portion.objects.filter(account=act.account, total__day__gte=earliest).exclude(status=Status.UNRATED)
    touched = set()
    for batch in _batches(billed):
        changed = []
        for portion, found in _found(act, batch):
            old, day = rating.unpacked(portion.rates), portion.bill_date
            if not (higher or isinstance(found.rates, rating.Unrated)):
                found = found._replace(rates=rating.no_higher(old, found.rates))
            if found.rates != old:
                _give(portion, found, day)
                touched.add(day)
                changed.append(portion)
        save(changed)
    return touched


def keep_rates(act: Act) -> None:
    """For portions that an earlier release priced, which named only their revision and sheet."""
    rulebook = act.rulebook
    sheets = {sheet.pk: sheet for sheet in rulebook.sheets}
    for batch in _batches(
        Portion.objects.filter(account=act.account, rates__isnull=True).exclude(status=Status.UNRATED)
    ):
        routes = Routes(portion.total for portion in batch)
        for portion in batch:
            edition, sheet = rulebook.revision(portion.revision_id or 0), sheets.get(portion.sheet_id or 0)
            federal, contract = (None, sheet) if sheet and sheet.ccna else (sheet, None)
            found = _price(routes.traffic(portion.total), Basis(portion.basis), edition, federal, contract).rates
            portion.rates = rating.packed(found if isinstance(found, list) and portion.status == Status.BILLED else [])
        save(batch)


def copy(rated: Portion, portion: Portion) -> None:
    for name in RATED:
        setattr(portion, name, getattr(rated, name))


def save(portions: Sequence[Portion]) -> None:
    Portion.objects.bulk_create(
        portions, batch_size=BATCH, update_conflicts=True, unique_fields=["id"], update_fields=RATED
    )


def _batches(portions: QuerySet[Portion]) -> Iterator[list[Portion]]:
    ids = iter(list(portions.order_by("pk").values_list("pk", flat=True)))
    while batch := list(islice(ids, BATCH)):
        yield list(Portion.objects.filter(pk__in=batch).select_related("total").order_by("pk"))


def _found(act: Act, portions: Sequence[Portion]) -> Iterator[tuple[Portion, _Found]]:
    """The rates of the day of use, or what is missing."""
    routes, rulebook, terms = Routes(portion.total for portion in portions), act.rulebook, act.edition.terms.billing

    @cache
    def find(traffic: Traffic, basis: Basis) -> _Found:
        federal, contract = rulebook.sheet_on(traffic.day), rulebook.sheet_on(traffic.day, act.account.carrier.ccna)
        found, limit = _price(traffic, basis, rulebook.on(traffic.day), federal, contract), terms.adjustment_limit
        if (
            limit
            and isinstance(found.rates, list)
            and traffic.day < (earliest_adjustable(act.today, terms) or date.min)
        ):
            too_old = rating.free("too_old", f"Usage more than {limit.years} years old, not billed", limit.section)
            return _Found([too_old], found.revision_id)
        return found

    return ((portion, find(routes.traffic(portion.total), Basis(portion.basis))) for portion in portions)


def _price(traffic: Traffic, basis: Basis, edition: Edition, federal: Sheet | None, contract: Sheet | None) -> _Found:
    if basis == Basis.INTRA_MTA:
        section = edition.terms.usage.wireless.section
        return _Found([rating.free("intra_mta", "Wireless IntraMTA, no access charge", section)], edition.revision_id)
    try:
        rates = rating.price(traffic, basis, edition.terms, federal, contract)
    except rating.Unrated as missing:
        return _Found(missing, edition.revision_id)
    return _Found(rates, edition.revision_id, (contract or federal) if any(rate.source for rate in rates) else None)


def _give(portion: Portion, found: _Found, bill_date: date | None) -> None:
    rates = found.rates
    if isinstance(rates, rating.Unrated):
        office = portion.total.office if isinstance(rates, rating.OfficeUnknown) else ""
        copy(Portion(status=Status.UNRATED, why=", ".join(filter(None, [str(rates), office]))[:300]), portion)
        return
    charged = any(rate.rate for rate in rates)
    free = "; ".join(f"{rate.name} ({rate.section})" for rate in rates)[:300] or "No element applies"
    portion.status, portion.why = (Status.BILLED, "") if charged else (Status.FREE, free)
    portion.bill_date, portion.revision_id, portion.rates = bill_date, found.revision_id, rating.packed(rates)
    portion.sheet_id = found.sheet.pk if found.sheet else None
