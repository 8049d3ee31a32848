from datetime import date, datetime
from decimal import Decimal
from typing import Protocol, TypeVar

T = TypeVar("T")


class Facts(Protocol):
    """What the rules may know of an order. The model fits this; the rules only read it."""

    state: str
    state_since: date
    activity: str
    service: str
    level: str
    quantity: int
    desired_date: date | None
    on_net: bool

    application_at: datetime | None
    application_date: date | None
    requested_on: date | None
    foc_due: date | None
    standard_date: date | None
    offered_date: date | None
    first_offered_date: date | None
    one_time_price: Decimal | None
    estimate: Decimal | None

    foc_date: date | None
    service_date: date | None
    agreed_date: date | None
    original_date: date | None
    lapse_date: date | None
    days_late_when_held: int
    date_change_prepaid: bool

    ready_date: date | None
    acceptance_due: date | None
    ever_refused: bool
    engineering_cost: Decimal | None
    substitute_date: date | None
    confirmation_due: date | None
    confirmed_in_writing_on: date | None


def known(value: T | None) -> T:
    """For a value that the order's state guarantees, such as the service date after the FOC."""
    if value is None:
        raise AssertionError("The order lacks a value that its state requires.")
    return value
