"""Filling in a total's route from the table of offices."""

from collections.abc import Iterable

from billing.models import Office, UsageTotal
from billing.usage.rules.traffic import Traffic, Unit, airline_miles
from carriers.codes import BUILDING_LENGTH


class Routes:
    def __init__(self, totals: Iterable[UsageTotal]) -> None:
        self._offices: dict[str, Office] = {}
        self._load({total.office for total in totals})
        self._load({office.poi for office in self._offices.values()})

    def _load(self, codes: set[str]) -> None:
        if wanted := {part for code in codes if code for part in (code, code[:BUILDING_LENGTH])}:
            self._offices |= Office.objects.in_bulk(wanted, field_name="clli")

    def _find(self, clli: str) -> Office | None:
        return self._offices.get(clli) or self._offices.get(clli[:BUILDING_LENGTH])

    def _miles(self, office: Office) -> int | None:
        if office.poi and office.poi[:BUILDING_LENGTH] == office.clli[:BUILDING_LENGTH]:
            return 0
        poi = self._find(office.poi)
        if poi is None or office.v is None or office.h is None or poi.v is None or poi.h is None:
            return None
        return airline_miles((office.v, office.h), (poi.v, poi.h))

    def traffic(self, total: UsageTotal) -> Traffic:
        office = self._find(total.office) or Office()
        return Traffic(
            day=total.day,
            unit=Unit(total.unit),
            direction=total.direction if total.unit == Unit.MINUTE else "originating",
            toll_free=total.is_toll_free,
            route=total.route,
            area=total.area or office.area or None,
            affiliate=office.affiliate if total.affiliate is None else total.affiliate,
            miles=self._miles(office) if total.miles is None else total.miles,
            billing_percent=office.billing_percent if total.billing_percent is None else total.billing_percent,
            terminations=office.terminations if total.terminations is None else total.terminations,
        )
