"""The words for switched-access traffic."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from math import isqrt


class Unit(StrEnum):
    MINUTE = "minute"
    QUERY = "query"
    TRANSLATION_QUERY = "translation_query"
    FEATURE_QUERY = "feature_query"
    PORT_DAY = "port_day"

    @property
    def stored_per_unit(self) -> int:
        return 60_000 if self == Unit.MINUTE else 1

    @property
    def plural(self) -> str:
        return {Unit.MINUTE: "minutes", Unit.PORT_DAY: "port-days"}.get(self, "queries")


class Jurisdiction(StrEnum):
    """What the call detail shows."""

    INTRASTATE = "intrastate"
    INTERSTATE = "interstate"
    UNKNOWN = "unknown"


class Basis(StrEnum):
    """How it is billed."""

    INTRASTATE = "intrastate"
    INTERSTATE = "interstate"
    VOIP = "voip"
    INTRA_MTA = "intra_mta"


@dataclass(frozen=True)
class Traffic:
    """All that a rate can depend on. What is not known of the route is None."""

    day: date
    unit: Unit
    direction: str
    toll_free: bool
    route: str
    area: str | None
    affiliate: bool
    miles: int | None
    billing_percent: int
    terminations: int


def airline_miles(one: tuple[int, int], other: tuple[int, int]) -> int:
    """From V&H coordinates. The industry rounds up after dividing, and again after the root."""
    tenth = -(-((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2) // 10)
    root = isqrt(tenth)
    return root + (root * root < tenth)


def figure(quantity: Fraction, places: int = 4) -> str:
    """For reading. The arithmetic uses the exact quantity."""
    return f"{Decimal(round(quantity * 10**places)).scaleb(-places).normalize():,f}"
