"""What came of a scenario. An `expect` has the same keys."""

from collections import Counter
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from billing.models import Entry, Portion
from billing.reports import balances
from billing.usage.rules.traffic import Unit
from firmorder.replay.stage import Stage
from foundation import clock
from foundation.files.structured import Strict
from foundation.values.money import exact_cents
from notices.models import Event
from ordering.models import Order
from ordering.rules.vocabulary import State

REPORTED_ALERTS = ("foc_overdue", "date_missed", "confirmation_overdue")
REPORTED_CHARGES = (Entry.Category.ONE_TIME, Entry.Category.ALLOWANCE)


class Result(Strict):
    name: str = ""
    state: State | None = None
    application_date: date | None = None
    foc_due: date | None = None
    interval: str | None = None
    service_date: date | None = None
    lapse_date: date | None = None
    commencement_date: date | None = None
    charges: list[tuple[date, str, Decimal]] = []
    alerts: list[tuple[date, str]] = []
    refused: list[int] = []
    bills: list[tuple[date, date, Decimal]] = []
    balance: Decimal | None = None
    overdue: Decimal | None = None
    unrated_minutes: Decimal | None = None

    @classmethod
    def of(cls, name: str, stage: Stage, refused: list[int]) -> "Result":
        order = Order.objects.get(pk=stage.order.pk)
        alerts = Event.objects.filter(order_id=order.pk, kind__in=[f"order.{kind}" for kind in REPORTED_ALERTS])
        entries = Entry.objects.filter(account=stage.account, category__in=REPORTED_CHARGES)
        bills = stage.account.bills.exclude(new_charges=0).order_by("date")
        waiting = Portion.objects.filter(account=stage.account, status=Portion.Status.UNRATED)
        unrated = waiting.filter(total__unit=Unit.MINUTE).select_related("total")
        return cls(
            name=name,
            state=State(order.state),
            application_date=order.application_date,
            foc_due=order.foc_due,
            interval=order.interval or None,
            service_date=order.service_date,
            lapse_date=order.lapse_date,
            commencement_date=order.commencement_date,
            charges=list(entries.order_by("pk").values_list("date", "code", "amount")),
            alerts=[(event.date, event.kind.removeprefix("order.")) for event in alerts.order_by("pk")],
            refused=refused,
            bills=list(bills.values_list("date", "due_date", "new_charges")),
            balance=balances.balance(stage.account),
            overdue=balances.overdue(stage.account, clock.today(stage.account.tariff.zone)),
            unrated_minutes=exact_cents(sum((portion.quantity for portion in unrated), Fraction())),
        )

    def differences_from(self, expected: "Result") -> list[str]:
        """The keys that `expected` names and this result does not match. The order of a list does not count."""
        named = [key for key in Result.model_fields if key in expected.model_fields_set]
        return [key for key in named if _unordered(getattr(self, key)) != _unordered(getattr(expected, key))]


def _unordered(value: Any) -> Any:
    return Counter(value) if isinstance(value, list) else value
