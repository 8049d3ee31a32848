"""What one revision of a tariff says. These classes are the file format: see docs/tariff-files.md."""

from datetime import time
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from foundation.files.structured import Amount, Strict, Words
from tariffs_app.rules.billing_terms import BillingTerms
from tariffs_app.rules.calendar import FEDERAL_HOLIDAYS
from tariffs_app.rules.usage_terms import UsageTerms
from tariffs_app.rules.values import Code, Days, Section


def _known_holiday(name: str) -> str:
    if name not in FEDERAL_HOLIDAYS:
        raise ValueError(f"must be one of {', '.join(FEDERAL_HOLIDAYS)}")
    return name


class Intervals(Strict):
    foc_business_days: Days
    standard_business_days: Days
    plant_test_business_days: Days
    supplement_decision_business_days: Days
    acceptance_business_days: Days


class Limits(Strict):
    negotiated_months: Annotated[int, Field(ge=1, le=60)]
    date_change_days: Days
    lapse_warning_days: tuple[Days, ...]
    expedite_days_before_foc: Days
    expedite_business_days_after_foc: Days
    special_free_cancellation_hours: Annotated[int, Field(ge=0, le=8760)]
    provider_late_days: Days
    verbal_confirmation_days: Days
    stale_days: Days
    undo_business_days: Days = 5
    engineering_cap_percent: Annotated[Decimal, Field(ge=100, le=1000)]
    ds1s_per_ds3: Annotated[int, Field(ge=1, le=28)]
    channel_termination_change_is_new: bool = False


class Sections(Strict):
    ordering: Section
    engineering: Section
    interval: Section
    supplement: Section
    date_change: Section
    design_change: Section
    expedite: Section
    cancellation: Section
    commencement: Section
    minimum_period: Section
    individual_case: Section
    # Where this is filed, a carrier's first switched order must give its B-link details.
    b_links: Section | None = None


class Price(Strict):
    name: Words
    amount: Amount
    section: Section


class OrderCharges(Strict):
    access_order: Price
    date_change: Price
    design_change: Price
    expedite: Price
    cancellation: Price
    installation: Price | None = None


class TimeRates(Strict):
    """Prices for each started unit of time."""

    unit_minutes: Annotated[int, Field(ge=1, le=1440)]
    day_starts: time
    day_ends: time
    basic: Amount
    overtime: Amount
    premium: Amount


class CatalogueItem(Strict):
    """A charge that staff post by occurrence."""

    name: Words
    section: Section
    pricing: Literal["fixed", "timed", "case_by_case", "unexpired_term", "capped_cost"] = "fixed"
    amount: Amount | None = None
    per: Words = "occurrence"
    rates: TimeRates | None = None
    barred_under_pending_order: bool = False

    @model_validator(mode="after")
    def _priced_one_way(self) -> Self:
        if (self.amount is not None) != (self.pricing == "fixed"):
            raise ValueError("amount goes with fixed pricing, and only with it")
        if (self.rates is not None) != (self.pricing == "timed"):
            raise ValueError("rates go with timed pricing, and only with it")
        return self


class Terms(Strict):
    holidays: tuple[Annotated[str, AfterValidator(_known_holiday)], ...]
    intervals: Intervals
    limits: Limits
    sections: Sections
    charges: OrderCharges
    catalogue: dict[Code, CatalogueItem] = {}
    billing: BillingTerms
    usage: UsageTerms

    @model_validator(mode="after")
    def _returned_check_is_priced(self) -> Self:
        code = self.billing.returned_check_charge
        if code and not (code in self.catalogue and self.catalogue[code].amount):
            raise ValueError("billing.returned_check_charge must name a catalogue item with a fixed price")
        return self
