"""The steps that a scenario can take: each one's arguments, and the action that it calls."""

import re
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, NaiveDatetime

from billing.usage.rules.traffic import Jurisdiction
from firmorder.replay.stage import Stage
from foundation.files.structured import Amount, Day, Strict
from foundation.values.dates import EARLIEST, LATEST
from tariffs_app.rules.usage_terms import Direction, Route

# What a person would type, where an action needs words and a scenario gives none.
WORDS = {"reason": "as in the scenario", "question": "is this right?", "answer": "yes", "defect": "errors on the line"}


def _written_in_full(value: object) -> object:
    if not re.fullmatch(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?", str(value).strip()):
        raise ValueError("must be a local time written as YYYY-MM-DD HH:MM")
    return str(value).strip()


def _in_range(moment: datetime) -> datetime:
    if not EARLIEST <= moment.date() <= LATEST:
        raise ValueError(f"must lie in the years {EARLIEST.year} to {LATEST.year}")
    return moment


LocalTime = Annotated[NaiveDatetime, BeforeValidator(_written_in_full), AfterValidator(_in_range)]


class Step(Strict):
    """An order action with no arguments. Subclasses add them."""

    at: LocalTime
    do: str

    def arguments(self) -> dict[str, Any]:
        return self.model_dump(exclude={"at", "do"}, exclude_none=True, exclude_defaults=True)

    def run(self, stage: Stage) -> None:
        stage.take(self.do, {**WORDS, **self.arguments()})


class Offer(Step):
    date: Day
    one_time: Amount | None = None
    monthly: Amount | None = None
    estimate: Amount | None = None

    def run(self, stage: Stage) -> None:
        justification = "" if self.estimate is None else "The route must be engineered."
        stage.take(self.do, {**self.arguments(), "justification": justification})


class Supplement(Step):
    date: Day | None = None
    design: bool = False
    quantity: int | None = None
    level: str | None = None
    remarks: str | None = None

    def run(self, stage: Stage) -> None:
        data = self.arguments()
        if data.pop("date", None):
            data["desired_date"] = self.date
        if data.pop("design", False):
            data["optional_features"] = f"Feature set {stage.order.version + 1}"
        stage.take(self.do, data)


class DesignLayout(Step):
    def run(self, stage: Stage) -> None:
        stage.take(self.do, {"circuit_ids": [f"{number}/SAMPLE" for number in range(1, stage.order.quantity + 1)]})


class PlantTest(Step):
    def run(self, stage: Stage) -> None:
        stage.take(self.do, {"result": "passed"})


class Estimate(Step):
    amount: Amount

    def run(self, stage: Stage) -> None:
        stage.take(self.do, {"amount": self.amount, "justification": "The carrier asked for more detail."})


class Reschedule(Step):
    date: Day


class Cancel(Step):
    verbal: bool = False

    def run(self, stage: Stage) -> None:
        stage.take(self.do, self.arguments(), by_staff=self.verbal)


class Ready(Step):
    engineering_cost: Amount | None = None


class Disconnect(Step):
    date: Day | None = None

    def run(self, stage: Stage) -> None:
        if self.date:
            stage.record_last_day(self.date, WORDS["reason"])
        else:
            stage.disconnect(self.at.date())


class OrderDisconnect(Step):
    date: Day

    def run(self, stage: Stage) -> None:
        stage.order_disconnect(self.date)


class CorrectPrice(Step):
    monthly: Amount

    def run(self, stage: Stage) -> None:
        stage.correct_price(self.monthly, WORDS["reason"])


class Discontinue(Step):
    def run(self, stage: Stage) -> None:
        stage.discontinue()


class Restore(Step):
    def run(self, stage: Stage) -> None:
        stage.book(self.do, {})


class Outage(Step):
    hours: Annotated[Decimal, Field(ge=0)] | None = None
    minutes: Annotated[int, Field(ge=0)] | None = None

    def run(self, stage: Stage) -> None:
        stage.book(self.do, {**self.arguments(), "circuit_ids": stage.installed()})


class Usage(Step):
    minutes: Annotated[Decimal, Field(ge=0)] | None = None
    queries: Annotated[int, Field(ge=0)] | None = None
    direction: Direction = "originating"
    jurisdiction: Jurisdiction = Jurisdiction.INTRASTATE
    route: Route = "direct"
    area: str | None = None
    toll_free: bool = False
    wireless: bool = False
    affiliate: bool = False
    miles: int = 0
    billing_percent: int = 100
    terminations: int = 1

    def run(self, stage: Stage) -> None:
        stage.book("enter_usage", self.model_dump(exclude={"at", "do"}, exclude_none=True))


STEPS: dict[str, type[Step]] = {
    **dict.fromkeys(["submit", "clarify", "answer", "confirm", "deny_expedite", "accept", "reject"], Step),
    **dict.fromkeys(["approve", "deny", "not_ready", "terminate", "confirm_cancellation"], Step),
    **dict.fromkeys(["accept_service", "refuse_service", "first_use"], Step),
    **dict.fromkeys(["withdraw_supplement", "authorize", "decline_estimate", "undo"], Step),
    "offer": Offer,
    "design_layout": DesignLayout,
    "plant_test": PlantTest,
    "estimate": Estimate,
    "supplement": Supplement,
    "reschedule": Reschedule,
    "cancel": Cancel,
    "ready": Ready,
    "disconnect": Disconnect,
    "order_disconnect": OrderDisconnect,
    "correct_price": CorrectPrice,
    "discontinue": Discontinue,
    "restore": Restore,
    "usage": Usage,
    "outage": Outage,
    "surrender": Outage,
}
