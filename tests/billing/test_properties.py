"""What holds in every billing story."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import transaction

from billing import balances
from billing.actions import bill_run
from billing.models import Bill, Entry, Payment, Standing
from billing.reports import journal
from deadlines.models import Deadline
from firmorder.audit import audit
from foundation import clock
from foundation.errors import ActionError
from notices.models import Event
from tests.billing.stories import Story
from tests.world import everything

SEEDS = range(4)  # one for each state


@pytest.mark.parametrize("seed", SEEDS)
def test_the_balance_is_entries_less_payments_and_the_books_agree(world, seed):
    story = Story(world, seed)
    account, owed, seen = story.account, Decimal(), 0
    for step, move in enumerate(story.moves()):
        outcome = story.attempt(move)
        # Money is counted as the story moved it, and not as the product stored it, wherever the story names it.
        if move.name == "pay":
            owed -= move.data["amount"]
        elif move.name == "return_payment" and not isinstance(outcome, ActionError):
            owed += move.subject.amount
        elif move.name == "refund" and not isinstance(outcome, ActionError):
            owed += move.data["amount"] or -outcome.payments[0].amount
            assert move.data["amount"] or balances.balance(account) == 0
        for entry in account.entries.filter(pk__gt=seen).order_by("pk"):
            owed, seen = owed + entry.amount, entry.pk
        deposits = sum(deposit.amount for deposit in account.deposits.exclude(credited_by=None))
        assert balances.balance(account) == owed - deposits
        assert all(0 <= standing.withheld <= standing.unpaid for standing in Standing.objects.all())
        if step % 9 == 0:
            assert audit(account.pk) == []
    assert audit(account.pk) == []
    assert account.bills.count() >= 3

    debits = Counter()
    for line in journal.lines(date.min, date.max):
        debits[line.ledger_account] += line.debit - line.credit
    assert debits.total() == 0
    assert debits[journal.RECEIVABLE] == balances.balance(account)
    assert -debits[journal.DEPOSITS] == sum(deposit.amount for deposit in account.deposits.filter(credited_by=None))


def books():
    # No ids: PostgreSQL's sequences do not roll back.
    return (
        list(Entry.objects.order_by("pk").values_list("at", "date", "code", "amount")),
        list(Payment.objects.order_by("pk").values_list("date", "kind", "amount")),
        list(Bill.objects.order_by("pk").values_list("number", "date", "due_date", "new_charges", "balance")),
        list(Standing.objects.order_by("pk").values_list("due_date", "unpaid", "withheld")),
        list(Event.objects.order_by("pk").values_list("at", "kind")),
        sorted(Deadline.objects.values_list("due_at", "kind")),
    )


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_sweeping_every_day_and_sweeping_once_come_to_the_same(world, seed):
    def told(sweep_daily):
        with transaction.atomic():
            story = Story(world, seed + 100)
            for move in story.moves(sweep_daily=sweep_daily):
                story.attempt(move)
            story.wait(100, sweep_daily)
            world.sweep(clock.now())
            result = books()
            transaction.set_rollback(True)
        return result

    assert told(sweep_daily=True) == told(sweep_daily=False)


def receipt(outcome):
    if isinstance(outcome, ActionError):
        return type(outcome), str(outcome)
    entries = [(entry.date, entry.code, entry.amount, entry.section) for entry in outcome.entries]
    return entries, [(row.kind, row.amount) for row in outcome.payments], outcome.advice, outcome.quote


def as_printed(bill):
    lines = list(bill.lines.values_list("date", "name", "reason", "amount", "section"))
    return bill.number, bill.date, bill.due_date, bill.previous_balance, bill.paid, bill.balance, lines


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_a_preview_is_what_then_happens_and_changes_nothing(world, seed):
    story = Story(world, seed + 200)
    account = story.account
    for step, move in enumerate(story.moves()):
        before = everything()
        preview = story.attempt(move, preview=True)
        assert everything() == before
        assert receipt(story.attempt(move)) == receipt(preview)
        if step % 6 == 0:
            before = everything()
            foreseen = bill_run.preview(world.staff, account, as_printed)
            assert everything() == before
            account.refresh_from_db()
            world.sweep(str(account.next_bill_date + timedelta(days=1)))
            bill = account.bills.filter(date=account.next_bill_date).first()
            assert foreseen == (bill and as_printed(bill))
