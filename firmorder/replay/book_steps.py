"""The steps that correct an account's books."""

from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

from billing import actions as billing
from billing.books.corrections import left_of
from billing.models import Bill, Entry, Payment
from billing.rules.monthly import MINIMUM_PERIOD, MONTHLY
from firmorder.replay.stage import Stage
from firmorder.replay.steps import WORDS, Step
from foundation.errors import ActionError, Refusal
from foundation.files.structured import Amount, Day, SignedAmount

Row = TypeVar("Row", bound=Model)


def _first(rows: QuerySet[Row], what: str) -> Row:
    if (row := rows.first()) is None:
        raise Refusal("nothing_to_act_on", f"There is no {what}.")
    return row


def _bill(stage: Stage, day: date) -> Bill:
    return _first(stage.account.bills.filter(date=day), f"bill of {day}")


class BookStep(Step):
    """An action on the account. Subclasses name its arguments, or another subject."""

    def subject(self, stage: Stage) -> Model:
        return stage.account

    def given(self, stage: Stage) -> dict[str, Any]:
        return self.arguments()

    def run(self, stage: Stage) -> None:
        words = {**WORDS, "decision": WORDS["reason"], "delivery": "Certified mail"}
        billing.take(stage.staff, self.subject(stage), self.do, words | self.given(stage))


class Pay(BookStep):
    amount: Amount
    received_on: Day | None = None


class Settle(BookStep):
    amount: Amount | None = None


class ReturnPayment(BookStep):
    def subject(self, stage: Stage) -> Model:
        standing = stage.account.payments.filter(kind=Payment.Kind.PAYMENT, returned_by=None)
        return _first(standing.order_by("-pk"), "payment to take back")


class WithdrawUsage(BookStep):
    def subject(self, stage: Stage) -> Model:
        return _first(stage.account.usage.filter(port=None, withdrawn_on=None).order_by("-pk"), "usage to take back")


class Adjust(BookStep):
    amount: SignedAmount
    bill: Day | None = None

    def given(self, stage: Stage) -> dict[str, Any]:
        about = {"bill": _bill(stage, self.bill).number} if self.bill else {"relates_to": self.at.date()}
        return {"direction": "credit" if self.amount < 0 else "charge", "amount": abs(self.amount), **about}


class Waive(BookStep):
    code: str
    bill: Day | None = None

    def run(self, stage: Stage) -> None:
        last = stage.account.bills.order_by("sequence").last()
        unbilled = stage.account.entries.filter(pk__gt=last.entries_through if last else 0).order_by("pk")
        charges = _charges(_bill(stage, self.bill).lines if self.bill else unbilled, self.code)
        refusals = []
        for line in charges:
            try:
                billing.take(stage.staff, line, self.do, WORDS)
            except ActionError as refusal:
                refusals.append(refusal)
        if len(refusals) == len(charges):
            raise refusals[0]


def _charges(entries: QuerySet[Entry], code: str) -> list[Entry]:
    charges = entries.filter(code__in=[code, *[MINIMUM_PERIOD] * (code == MONTHLY)], kind=Entry.Kind.CHARGE)
    _first(charges, f"charge with the code {code}")
    return list(charges)


class Dispute(BookStep):
    bill: Day
    amount: Amount | None = None
    code: str | None = None

    def subject(self, stage: Stage) -> Model:
        return _bill(stage, self.bill)

    def given(self, stage: Stage) -> dict[str, Any]:
        if not self.code:
            return {"amount": self.amount}
        charges = _charges(_bill(stage, self.bill).lines, self.code)
        large_enough = (line for line in charges if left_of(line) >= (self.amount or Decimal("0.01")))
        return {"amount": self.amount, "line": next(large_enough, charges[0]).pk}


class WithdrawDispute(BookStep):
    def subject(self, stage: Stage) -> Model:
        return _first(stage.account.disputes.filter(decided_on=None).order_by("pk"), "open dispute")


class Resolve(WithdrawDispute):
    credit: Amount = Decimal(0)

    def given(self, stage: Stage) -> dict[str, Any]:
        return {"credit": self.credit}


STEPS: dict[str, type[Step]] = {
    "pay": Pay,
    "return_payment": ReturnPayment,
    "refund": Settle,
    "write_off": Settle,
    "adjust": Adjust,
    "waive": Waive,
    "dispute": Dispute,
    "resolve": Resolve,
    "withdraw_dispute": WithdrawDispute,
    "withdraw_usage": WithdrawUsage,
    "give_notice": BookStep,
}
