"""What the demo's carriers do about their bills: two pay on time, one pays late, and one disputes a line."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from billing import actions
from billing.models import DepositRate, Entry, Standing
from billing.reports import balances
from carriers.models import Account
from firmorder.demo.world import Happening, World
from foundation import clock
from foundation.values.dates import add_days
from ordering.models import Circuit

LATE_PAYER = "PRW"
WEEKS = 24


def happenings(world: World) -> Iterator[Happening]:
    accounts = {account.ban: account for account in Account.objects.select_related("carrier", "tariff")}
    staff = world.staff["Billing"]

    def book(ban: str, name: str, **data: object) -> None:
        actions.take(staff, accounts[ban], name, data)

    def pay_what_is_old(account: Account, days: int) -> None:
        old = Standing.objects.filter(
            account=account, bill__date__lte=add_days(clock.today(account.tariff.zone), -days)
        )
        for standing in old.select_related("bill").order_by("pk"):
            if amount := standing.unpaid - standing.withheld:
                reference = f"ACH-{70400 + standing.pk}"
                book(account.ban, "pay", amount=amount, bill=standing.bill.number, method="ach", reference=reference)

    def dispute() -> None:
        for bill in accounts["LKS-MI"].bills.order_by("-sequence"):
            if line := bill.lines.filter(category=Entry.Category.MONTHLY).first():
                data = {"line": line.pk, "amount": "45.00", "reason": "Our quote says $255.00 a month, not $300.00."}
                actions.take(world.clerks["LKS"], bill, "dispute", data)
                return

    def outage() -> None:
        circuit = Circuit.objects.get(account=accounts["MSA-TX"], monthly_price__gt=0)
        book("MSA-TX", "outage", circuit_ids=circuit.circuit_id, hours=33, reason="Fiber cut, ticket 4471.")

    def notice() -> None:
        if balances.overdue(accounts["PRW-TX"], clock.today(accounts["PRW-TX"].tariff.zone)):
            book("PRW-TX", "give_notice", delivery="Certified mail")

    def ago(days: int) -> date:
        return add_days(world.today, -days)

    DepositRate.objects.create(tariff=world.tariffs["TX"], effective=ago(400), percent="2.5")
    yield ago(125), partial(book, "PRW-TX", "take_deposit", amount="700.00", estimated_monthly="380.00")
    for week in range(WEEKS, 0, -1):
        for account in accounts.values():
            yield ago(7 * week), partial(pay_what_is_old, account, 80 if account.carrier.ccna == LATE_PAYER else 12)
    yield ago(40), outage
    yield ago(9), notice
    yield ago(3), dispute
