"""The made-up carriers and their accounts."""

from dataclasses import dataclass
from random import Random
from typing import Any

from carriers.actions.tokens import issue_token
from carriers.models import Account, Carrier, Premises, User
from firmorder.demo.samples import sample_asr, sample_clli
from notices.actions.endpoints import add_endpoint
from tariffs_app.models import Tariff


@dataclass(frozen=True)
class Customer:
    """One account, and what a client needs to act on it."""

    account: int
    bill_day: int
    carrier_token: str
    staff_token: str
    asr: dict[str, Any]


def address_of(ccna: str) -> str:
    """Every contact of a carrier has this one, so an event makes one email."""
    return f"desk@{ccna.lower()}.example"


def make_customers(carriers: int, webhook_url: str, chance: Random) -> list[Customer]:
    staff = User.objects.create(username="staff", is_staff=True, is_superuser=True)
    staff_token, customers = issue_token(staff, staff, "drill"), []
    for number in range(carriers):
        ccna = f"DR{chr(ord('A') + number)}"
        email = address_of(ccna)
        carrier = Carrier.objects.create(name=f"Carrier {ccna}", ccna=ccna, address="1 Example Street")
        user = User.objects.create(username=ccna.lower(), carrier=carrier, role=User.Role.ADMINISTRATOR)
        token = issue_token(user, user, "drill")
        add_endpoint(user, url=f"{webhook_url}/{ccna}")
        for tariff in Tariff.objects.order_by("code"):
            bill_day = chance.randint(1, 28)
            account = Account.objects.create(carrier=carrier, tariff=tariff, bill_day=bill_day, billing_email=email)
            Premises.objects.create(
                carrier=carrier, clli=sample_clli(tariff.code), address=carrier.address, on_net=True
            )
            asr = {name: email if name.endswith("_email") else value for name, value in sample_asr(tariff).items()}
            customers.append(Customer(account.pk, bill_day, token, staff_token, asr))
    return customers
