"""Made-up carriers, and orders that real actions have brought to a state."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import islice, product
from math import ceil
from string import ascii_uppercase
from typing import Any
from uuid import uuid4

from carriers.models import Account, Carrier, Premises, User
from deadlines.sweep import sweep
from firmorder.demo.samples import sample_asr, sample_clli
from foundation import clock
from ordering import actions
from ordering.models import Order
from tariffs_app.models import Tariff
from tariffs_app.rulebook import rulebook


def open_accounts(wanted: int) -> list[Account]:
    """One in each state for each carrier, with on-net premises. Their ids run from 1."""
    tariffs = list(Tariff.objects.order_by("pk"))
    codes = islice(map("".join, product(ascii_uppercase, repeat=3)), ceil(wanted / len(tariffs)))
    carriers = Carrier.objects.bulk_create(Carrier(name=f"Carrier {code}", ccna=code, address="-") for code in codes)
    pairs = list(product(carriers, tariffs))
    Premises.objects.bulk_create(
        Premises(carrier=carrier, clli=sample_clli(tariff.code), address="1 Example Street", on_net=True)
        for carrier, tariff in pairs
    )
    return Account.objects.bulk_create(
        Account(carrier=carrier, tariff=tariff, billing_email="bills@example.com") for carrier, tariff in pairs
    )


def clerk(carrier: Carrier) -> User:
    return User.objects.get_or_create(username=carrier.ccna, carrier=carrier, email=f"{carrier.ccna}@example.com")[0]


def staff() -> User:
    return User.objects.get_or_create(username="staff", is_staff=True, is_superuser=True)[0]


def order_after(account: Account, steps: Sequence[tuple[str, dict[str, Any]]], *, at: datetime) -> Order:
    """Placed at that moment, with all of the steps taken at once."""
    with clock.stopped(at):
        order = actions.place(clerk(account.carrier), {**sample_asr(account.tariff), "pon": uuid4().hex[:12]}).order
        for name, data in steps:
            order = actions.take(staff(), order, name, data).order
    return order


def business_day(account: Account, at: datetime, days_on: int = 0) -> str:
    day = (at + timedelta(days=days_on)).astimezone(account.tariff.zone).date()
    return str(rulebook(account.tariff).on(day).calendar.on_or_after(day))


def sweep_at(moment: datetime) -> int:
    with clock.stopped(moment):
        return sweep()
