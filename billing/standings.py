"""Keeping each bill's standing in step with what has been paid, credited and disputed."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from functools import partial

from django.db.models import QuerySet

from billing import balances
from billing.models import Bill, Dispute, Entry, NonpaymentNotice, Payment, Standing
from billing.rules.settlement import Part, Settlement
from carriers.models import Account
from deadlines.act import Act
from foundation import prepared
from foundation.money import ZERO, total
from notices.history import record

# When it happened, its turn among things of the same instant, and its effect.
Happening = tuple[datetime, int, Callable[[], None]]


class Position:
    """An account's bills, settled."""

    def __init__(self, account: Account) -> None:
        self.account, self.settlement = account, Settlement()
        self.bills, self.payments = _bills(account.pk), _payments(account.pk)
        self.disputes = _disputes(account.pk) if self.bills else []
        for _, _, happen in sorted(self._happenings(), key=lambda happening: happening[:2]):
            happen()

    def _happenings(self) -> Iterator[Happening]:
        books = self.settlement
        issued = {bill.pk: bill.at for bill in self.bills}

        def after(at: datetime, bill_id: int | None) -> datetime:
            # Hosts' clocks differ a little, and nothing can touch a bill before it exists.
            return max(at, issued.get(bill_id or 0, at))

        for bill in self.bills:
            yield bill.at, 0, partial(books.bill, bill.pk, bill.date, bill.principal, bill.penalty, bill.credits)
        # A returned payment was never made.
        void = {payment.returns_id for payment in self.payments}
        for payment in self.payments:
            if payment.kind == Payment.Kind.REFUND:
                yield payment.at, 4, partial(books.refund, -payment.amount)
            elif payment.returns_id:
                yield payment.at, 4, books.bounce
            elif payment.amount > 0 and payment.pk not in void:
                pay = partial(books.pay, payment.amount, payment.received_on, payment.bill_id)
                yield after(payment.at, payment.bill_id), 1, pay
        for dispute in self.disputes:
            change = partial(books.dispute, dispute.bill_id, Part(dispute.part))
            yield (filed := after(dispute.filed_at, dispute.bill_id)), 2, partial(change, dispute.amount)
            if dispute.decided_at:
                yield max(filed, dispute.decided_at), 3, partial(change, -dispute.amount)
        for entry in _reliefs(self.account.pk) if self.bills else ():
            relieve = partial(books.relieve, entry.settles_id or 0, entry.part, -entry.amount)
            yield after(entry.at, entry.settles_id), 3, relieve

    def standing_of(self, bill: Bill, due_date: date) -> Standing:
        debts = self.settlement.debts[bill.pk].values()
        unpaid, withheld = total(debt.unpaid for debt in debts), total(debt.withheld for debt in debts)
        return Standing(bill_id=bill.pk, account=self.account, due_date=due_date, unpaid=unpaid, withheld=withheld)

    def changed_standings(self) -> list[Standing]:
        fresh = ((bill.standing, self.standing_of(bill, bill.standing.due_date)) for bill in self.bills)
        return [new for old, new in fresh if (old.unpaid, old.withheld) != (new.unpaid, new.withheld)]


@prepared.query
def _bills(account_id: int) -> QuerySet[Bill]:
    bills = Bill.objects.filter(account_id=account_id).select_related("standing")
    return bills.defer("sender", "addressee", "notes").order_by("sequence")


@prepared.query
def _payments(account_id: int) -> QuerySet[Payment]:
    return Payment.objects.filter(account_id=account_id).order_by("pk")


@prepared.query
def _disputes(account_id: int) -> QuerySet[Dispute]:
    return Dispute.objects.filter(account_id=account_id).order_by("pk")


@prepared.query
def _reliefs(account_id: int) -> QuerySet[Entry]:
    return Entry.objects.filter(account_id=account_id, settles__isnull=False).order_by("pk")


@prepared.query
def _open_notices(account_id: int) -> QuerySet[NonpaymentNotice]:
    return NonpaymentNotice.objects.filter(account_id=account_id, closed_on=None).order_by("pk")


def save(standings: list[Standing]) -> None:
    Standing.objects.bulk_create(
        standings, update_conflicts=True, unique_fields=["bill"], update_fields=["unpaid", "withheld"]
    )


def refresh(act: Act) -> None:
    save(Position(act.account).changed_standings())
    close_notice_if_paid(act)


def close_notice_if_paid(act: Act) -> None:
    notice = next(iter(_open_notices(act.account.pk)), None)
    if notice and balances.overdue(act.account, act.today) == ZERO:
        ended = close_notice(act, notice)
        summary = f"Nothing is overdue, so the notice of non-payment has ended.{ended}"
        to, path = [act.account.billing_email], f"/accounts/{act.account.pk}/"
        record(act, "nonpayment.ended", summary, to=to, headline="Notice ended", about=act.account.ban, path=path)


def close_notice(act: Act, notice: NonpaymentNotice) -> str:
    """Returns what to tell the carrier of its orders."""
    notice.closed_on = act.today
    notice.save(update_fields=["closed_on"])
    if not act.account.orders_refused:
        return ""
    act.account.orders_refused = False
    act.account.save(update_fields=["orders_refused"])
    return " Orders are taken again."
