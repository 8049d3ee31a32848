"""Cutting an account's bill. It is a deadline, so it happens once, in its turn, however late the worker comes to it."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import TypeVar

from django.db.models import QuerySet

from billing import cycle, ledger, recurring, standings
from billing.actions.overpayments import pay_interest
from billing.actions.posting import Posting
from billing.models import Bill, Entry
from billing.rules import penalties, periods, wording
from billing.rules.settlement import Part
from billing.standings import Position
from billing.usage import bill as usage
from carriers.models import Account, Provider, User
from deadlines.act import Act
from deadlines.frame import acting, apply_due
from deadlines.models import Deadline
from deadlines.schedule import Rank, handles
from foundation import prepared
from foundation.dates import add_days
from foundation.errors import Forbidden, Refusal
from foundation.money import ZERO, total
from notices.history import record

Shown = TypeVar("Shown")


@handles(cycle.BILL, Rank.FIRST)
def cut(act: Act, deadline: Deadline) -> None:
    # The deadline falls as the next day starts, and the bill and its lines belong to the day that has ended.
    closing = Act(act.account, None, act.at - timedelta(microseconds=1))
    cycle.schedule(act, periods.next_bill_date(closing.today, act.account.bill_day))
    position, posting = Position(act.account), Posting(closing)
    pay_interest(posting, position.disputes)
    used = usage.bill(closing)
    lines = [*recurring.bill(closing), *used.entries, *_late_penalty(closing, position)]
    prepared.insert(*lines)
    posting.entries += lines
    if bill := _issue(closing, position, used):
        _announce(closing, bill, posting.entries)
        standings.close_notice_if_paid(act)


def _late_penalty(act: Act, position: Position) -> list[Entry]:
    if not (rate := act.edition.terms.billing.late_penalty):
        return []
    overdue: dict[str, Decimal] = {}
    for bill in position.bills:
        debt = position.settlement.debts[bill.pk][Part.PRINCIPAL]
        if debt.unpaid and bill.standing.due_date <= act.today:
            decided = [row for row in position.disputes if row.bill_id == bill.pk and row.part == Part.PRINCIPAL]
            in_grace = total(
                row.amount - row.credited for row in decided if (row.penalty_from or act.today) > act.today
            )
            if (late := debt.unpaid - debt.disputed - in_grace) > 0:
                overdue[bill.number] = late
    if not (charge := penalties.late_penalty(overdue, rate)).amount:
        return []
    detail = {"bills": {number: str(amount) for number, amount in overdue.items()}}
    cause = f"penalty:{act.account.pk}:{act.today}"
    return [ledger.draft(act, charge, cause=cause, category=Entry.Category.PENALTY, detail=detail)]


def _issue(act: Act, position: Position, used: usage.Usage) -> Bill | None:
    """An account with no line, no traffic, no payment and no balance gets no bill."""
    account, edition, last = act.account, act.edition, position.bills[-1] if position.bills else None
    entries_after, payments_after = (last.entries_through, last.payments_through) if last else (0, 0)
    lines = _lines(account.pk, entries_after)
    payments = [payment for payment in position.payments if payment.pk > payments_after]
    previous = last.balance if last else ZERO
    if not (lines or payments or previous or used.is_news):
        return None
    sequence, provider = len(position.bills) + 1, Provider.current()
    paid, new_charges = total(row.amount for row in payments), total(line.amount for line in lines)
    bill = Bill(
        account=account,
        sequence=sequence,
        number=f"{account.ban}-{sequence:04}",
        date=act.today,
        at=act.at,
        period_from=periods.period_of(act.today, account.bill_day).first,
        due_date=periods.due_date(act.today, account.bill_day, edition.terms.billing.due, edition.calendar),
        revision_id=edition.revision_id,
        sender=provider.letterhead,
        addressee=[account.billing_name or account.carrier.name, account.billing_address or account.carrier.address],
        notes=[*used.notes, *wording.terms_of_payment(act.today, edition.terms.billing)],
        entries_after=entries_after,
        entries_through=lines[-1].pk if lines else entries_after,
        payments_after=payments_after,
        payments_through=payments[-1].pk if payments else payments_after,
        previous_balance=previous,
        paid=paid,
        new_charges=new_charges,
        balance=previous - paid + new_charges,
        **for_settlement(lines),
    )
    prepared.insert(bill)
    position.settlement.bill(bill.pk, bill.date, bill.principal, bill.penalty, bill.credits)
    prepared.insert(position.standing_of(bill, bill.due_date))
    standings.save(position.changed_standings())
    return bill


@prepared.query
def _lines(account_id: int, after: int) -> QuerySet[Entry]:
    unbilled = Entry.objects.filter(account_id=account_id, pk__gt=after).order_by("pk")
    return unbilled.only("amount", "category", "adjusts", "settles")


def for_settlement(lines: Sequence[Entry]) -> dict[str, Decimal]:
    """A bill's principal, penalty and credits. A credit against a line of the same bill nets off that line."""
    sums = dict.fromkeys([Part.PRINCIPAL.value, Part.PENALTY.value, "credits"], ZERO)
    for line in lines:
        if line.settles_id:
            continue
        if line.amount > 0 or line.adjusts_id:
            sums[line.part] += line.amount
        else:
            sums["credits"] -= line.amount
    return sums


def _announce(act: Act, bill: Bill, posted: list[Entry]) -> None:
    record(
        act,
        "bill.issued",
        wording.announcement(bill.number, bill.new_charges, bill.balance, bill.due_date),
        data={
            **{name: getattr(bill, name) for name in ("number", "due_date", "new_charges", "balance")},
            "bill": bill.pk,
            "document": {"title": "The bill as a PDF", "path": f"/bills/{bill.pk}/pdf/"},
            # Not under "entries", which an email lists: these are only the lines that the cut itself posted.
            "posted": [{"id": entry.pk, "amount": entry.amount} for entry in posted],
        },
        to=[act.account.billing_email],
        headline="Your bill",
        about=bill.number,
        path=f"/bills/{bill.pk}/",
    )


def preview(actor: User, account: Account, show: Callable[[Bill], Shown]) -> Shown | None:
    """The next bill if no one acts before then, or None if there would be none. `show` sees it while its rows exist."""
    if not actor.is_staff_with("billing.view_bill"):
        raise Forbidden("You may not preview bills.")
    with acting(account.pk, actor, preview=True) as act:
        if (day := act.account.next_bill_date) is None:
            return None
        if not apply_due(act.account, act.start_of(add_days(day, 1))).complete:
            raise Refusal("account_set_aside", "The next bill would fail.", instead="The log has the fault.")
        bill = Bill.objects.filter(account=account, date=day).first()
        return show(bill) if bill else None
