"""Plant tests and service dates, by day."""

from calendar import SUNDAY, Calendar
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Count, Q, QuerySet

from ordering.models import Order
from ordering.models.order import ON_CALENDAR
from ordering.rules.vocabulary import DISCONNECT, State

KINDS = {"service_date": "service date", "plant_test_date": "plant test"}
# A day with more of a kind than this shows how many, in place of the orders.
NAMED = 3


@dataclass(frozen=True)
class Appointment:
    order: Order
    kind: str
    today: date

    @property
    def label(self) -> str:
        if self.kind == "plant_test_date":
            return "Plant test"
        return "Disconnect" if self.order.activity == DISCONNECT else "Service"

    @property
    def status(self) -> str:
        order = self.order
        if order.state in (State.READY, State.COMPLETED) or (
            self.kind == "plant_test_date" and (order.plant_tested_on or order.delivered_on)
        ):
            return "done"
        return "late" if getattr(order, self.kind) < self.today else "planned"


@dataclass
class Square:
    date: date
    appointments: list[Appointment] = field(default_factory=list)
    crowds: list[tuple[str, int, str]] = field(default_factory=list)  # a kind, how many, and their name


def month_of(orders: QuerySet[Order], month: date, today: date) -> list[Square]:
    """Whole weeks, from Sunday. The days of the months on either side are left empty."""
    squares = {day: Square(day) for day in Calendar(SUNDAY).itermonthdates(month.year, month.month)}
    days = [day for day in squares if day.month == month.month]
    scheduled = orders.filter(ON_CALENDAR)
    for kind, name in KINDS.items():
        in_month = scheduled.filter(**{f"{kind}__range": (days[0], days[-1])})
        quiet = []
        for day, count in in_month.values_list(kind).annotate(Count("account")):
            if count > NAMED:
                squares[day].crowds.append((kind, count, f"{name}s"))
            else:
                quiet.append(day)
        for order in scheduled.filter(**{f"{kind}__in": quiet}).select_related("carrier").order_by("pk"):
            squares[getattr(order, kind)].appointments.append(Appointment(order, kind, today))
    return list(squares.values())


def on_day(orders: QuerySet[Order], day: date) -> QuerySet[Order]:
    return orders.filter(ON_CALENDAR, Q(service_date=day) | Q(plant_test_date=day))


def appointments(orders: list[Order], day: date, today: date) -> list[Appointment]:
    return [Appointment(order, kind, today) for order in orders for kind in KINDS if getattr(order, kind) == day]
