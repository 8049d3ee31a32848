"""What a revision says about bills. A part that is left out is one that the tariff does not file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from foundation.files.structured import Strict, Words
from tariffs_app.rules.values import Code, Days, Percent, Section

Hours = Annotated[int, Field(ge=0, le=720)]
Months = Annotated[int, Field(ge=1, le=120)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class Clause(Strict):
    section: Section


class Due(Clause):
    days: Days
    by_next_bill: bool = False
    moves_to_business_day: bool = False


class Monthly(Clause):
    proration_section: Section
    days_in_month: Annotated[int, Field(ge=28, le=31)]
    minimum_months: Months
    longer_minimum: Clause | None = None


class Period(Clause):
    days: Days


class MonthlyRate(Clause):
    percent: Percent


class Overpayment(MonthlyRate):
    claim_days: Days


class Appeal(Period):
    starts_after_days: Annotated[int, Field(ge=0, le=366)]


class Disputes(Clause):
    commission: Words
    grace: Period | None = None
    overpayment_interest: Overpayment | None = None
    appeal: Appeal | None = None


class Exclusion(Clause):
    reason: Words


class Outages(Clause):
    """By `days`, a remainder of `hours` or more counts as a day. By `hours`, an outage must last longer than that."""

    by: Literal["days", "hours"]
    hours: Hours
    exclusions: dict[Code, Exclusion] = {}


class Surrender(Clause):
    unit_minutes: Annotated[int, Field(ge=1, le=1440)]


class Deposits(Clause):
    months: Months


class AdjustmentLimit(Clause):
    years: Annotated[int, Field(ge=1, le=30)]


class Nonpayment(Clause):
    notice_days: Days
    counts_sundays_and_holidays: bool = True
    never_on: tuple[Weekday | Literal["holiday"], ...] = ()
    may_refuse_orders: bool = False
    restoral_charge: Code | None = "service_connection"  # where the catalogue has it

    @model_validator(mode="after")
    def _some_day_is_left(self) -> Self:
        if len(set(self.never_on) - {"holiday"}) == 7:
            raise ValueError("never_on must leave a day of the week")
        return self


class BillingTerms(Clause):
    due: Due
    monthly: Monthly
    disputes: Disputes
    outages: Outages
    nonpayment: Nonpayment
    late_bill: Period | None = None
    late_penalty: MonthlyRate | None = None
    surrender: Surrender | None = None
    deposits: Deposits | None = None
    advance_payments: Clause | None = None
    adjustment_limit: AdjustmentLimit | None = None
    returned_check_charge: Code | None = None
