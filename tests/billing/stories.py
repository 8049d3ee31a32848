"""Random billing stories. Each choice depends only on the seed and on what has happened so far."""

import random
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from billing.models import Bill, Deposit, DepositRate, Dispute, Entry, Extension, NonpaymentNotice, Payment
from carriers.models import Account
from deadlines.frame import acting
from foundation import clock
from foundation.errors import ActionError
from ordering import actions
from ordering.models import Circuit
from ordering.rules.asr import CONTACT_FIELDS

TARIFFS = ("TX", "NM", "MI", "IN")
BILL_DAYS = (31, 30, 29, 28, 1, 15)
STEPS = 36
WEIGHTS = {
    "install": 2,
    "disconnect": 2,
    "pay": 5,
    "refund": 2,
    "return_payment": 2,
    "waive": 2,
    "adjust": 1,
    "dispute": 5,
    "resolve": 5,
    "withdraw_dispute": 1,
    "request_extension": 1,
    "grant_extension": 2,
    "outage": 2,
    "surrender": 1,
    "take_deposit": 1,
    "credit_deposit": 1,
    "give_notice": 1,
    "discontinue": 1,
}


class Move(NamedTuple):
    """A billing action."""

    subject: object
    name: str
    data: dict


class Story:
    def __init__(self, world, seed):
        self.world, self.rng, self.tariff = world, random.Random(seed), TARIFFS[seed % len(TARIFFS)]
        world.at("2027-11-22")  # so that it runs through a leap February
        Account.objects.update(bill_day=BILL_DAYS[seed % len(BILL_DAYS)])
        self.account = world.account(self.tariff)
        DepositRate.objects.create(tariff=self.account.tariff, effective="2027-01-01", percent="3.5")
        self.pons = (f"P{number}" for number in range(1000))

    def moves(self, *, sweep_daily=False):
        """Lets time pass and takes the steps on orders itself. Yields each billing action, for the caller to take."""
        self.install()
        for _ in range(STEPS):
            self.wait(self.rng.choice([0, 1, 1, 2, 5, 12, 35]), sweep_daily)
            with acting(self.account.pk, None):
                pass  # What is due takes effect, as before any action.
            options = self.options()
            name = self.rng.choices(list(options), [WEIGHTS[name] for name in options])[0]
            subject, data = options[name]
            if name in ("install", "disconnect"):
                getattr(self, name)(**data)
            else:
                yield Move(subject, name, data)

    def wait(self, days, sweep_daily):
        for _ in range(days):
            (self.world.sweep if sweep_daily else self.world.at)(clock.now() + timedelta(days=1))
        self.world.at(clock.now() + timedelta(minutes=1))

    def attempt(self, move, preview=False):
        try:
            return self.world.book(move.subject, move.name, preview=preview, **move.data)
        except ActionError as error:
            return error

    def money(self, most):
        return Decimal(self.rng.randint(1, max(1, int(most * 100)))) / 100

    def any(self, model, **where):
        rows = list(model.objects.filter(account=self.account, **where).order_by("pk"))
        return self.rng.choice(rows) if rows else None

    def options(self):
        rng, account, today = self.rng, self.account, clock.today(self.account.tariff.zone)
        bill, circuit = self.any(Bill), self.any(Circuit, status="in_service")
        dispute, because = self.any(Dispute, status="open"), {"reason": "Because"}
        amount = rng.choice([self.money(900), max(bill.new_charges, 1) if bill else 50])
        named = bill.number if bill and rng.random() < 0.4 else ""
        line = rng.choice([None, *bill.lines.values_list("pk", flat=True)]) if bill else None
        out = circuit and {"circuit_ids": circuit.circuit_id, "hours": rng.choice([3, 9, 30, 500])}
        adjustment = {"direction": rng.choice(["charge", "credit"]), "amount": self.money(400), "relates_to": today}
        credit = dispute and rng.choice([0, dispute.amount, self.money(dispute.amount)])
        options = {
            "install": (account, {}),
            "disconnect": (circuit, {"circuit": circuit}),
            "pay": (account, {"amount": amount, "bill": named, "method": "check"}),
            "refund": (account, {"amount": rng.choice([None, self.money(50)])}),
            "return_payment": (self.any(Payment), because),
            "waive": (self.any(Entry, kind="charge"), because),
            "adjust": (account, adjustment | because),
            "dispute": (bill, {"line": line, "amount": None if line else self.money(80), **because}),
            "resolve": (dispute, {"credit": credit, "decision": "Checked"}),
            "withdraw_dispute": (dispute, {}),
            "request_extension": (bill, {"arrived_on": today, "proof": "Postmark"}),
            "grant_extension": (self.any(Extension, status="open"), {}),
            "outage": (circuit and account, out),
            "surrender": (circuit and account, out),
            "take_deposit": (account, {"amount": self.money(200), "estimated_monthly": 300}),
            "credit_deposit": (self.any(Deposit), {}),
            "give_notice": (account, {"delivery": "Certified mail"}),
            "discontinue": (self.any(NonpaymentNotice, closed_on=None), {}),
        }
        return {name: option for name, option in options.items() if option[0]}

    def install(self):
        price, quantity = str(self.money(700)), self.rng.randint(1, 3)
        self.world.in_service(price, tariff=self.tariff, service="special", quantity=quantity, pon=next(self.pons))

    def disconnect(self, circuit):
        world, asr = self.world, self.world.asr(self.tariff)
        day = world.in_days(self.rng.choice([1, 4]))
        content = {name: asr[name] for name in ("tariff", *CONTACT_FIELDS)} | {"pon": next(self.pons), "activity": "D"}
        order = actions.place(world.clerk, {**content, "circuit_ids": [circuit.circuit_id], "desired_date": day}).order
        world.do(order, "confirm")
        world.at(str(day + timedelta(days=self.rng.choice([0, 0, 9]))))
        world.do(order, "disconnect")
