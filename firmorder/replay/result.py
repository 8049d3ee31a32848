"""What came of a scenario. An `expect` has the same keys."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Any

from billing import ledger
from billing.models import Entry
from firmorder.replay.stage import Stage
from foundation.documents import Strict
from notices.models import Event
from ordering.models import Order
from ordering.rules.vocabulary import State

REPORTED_ALERTS = ("foc_overdue", "date_missed", "confirmation_overdue")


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
    balance: Decimal | None = None

    @classmethod
    def of(cls, name: str, stage: Stage, refused: list[int]) -> "Result":
        order = Order.objects.get(pk=stage.order.pk)
        alerts = Event.objects.filter(order_id=order.pk, kind__in=[f"order.{kind}" for kind in REPORTED_ALERTS])
        entries = Entry.objects.filter(account=stage.account)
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
            balance=ledger.balance(stage.account),
        )

    def differences_from(self, expected: "Result") -> list[str]:
        """The keys that `expected` names and this result does not match. The order of a list does not count."""
        named = [key for key in Result.model_fields if key in expected.model_fields_set]
        return [key for key in named if _unordered(getattr(self, key)) != _unordered(getattr(expected, key))]


def _unordered(value: Any) -> Any:
    return Counter(value) if isinstance(value, list) else value
