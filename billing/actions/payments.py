"""Recording money that came in or went back. The product moves none."""

from datetime import date
from decimal import Decimal
from typing import Any

from billing.actions.charges import named_bill, price_from_catalogue
from billing.actions.posting import Posting
from billing.actions.registry import action, already_taken_back, not_filed
from billing.forms.charges import WaiverForm
from billing.forms.payments import MoveForm, PaymentForm, RefundForm, ReturnForm
from billing.models import Payment
from billing.reports import balances
from carriers.models import Account
from foundation.errors import Invalid, Refusal
from foundation.values.dates import spoken
from foundation.values.money import dollars, total
from notices.history import record, retract
from tariffs_app.rules.billing_terms import BillingTerms

CASHIER, RECEIVED = "billing.record_payment", "payment.received"


def day_received(posting: Posting, received_on: date | None) -> date:
    if received_on and received_on > posting.today:
        raise Invalid({"received_on": "This is in the future. Record the money once it has arrived."})
    return received_on or posting.today


@action("Record a payment", on=Account, by=CASHIER, form=PaymentForm)
def pay(
    posting: Posting,
    account: Account,
    amount: Decimal,
    received_on: date | None,
    method: str,
    reference: str,
    bill: str,
    advance: bool,
) -> None:
    """Record money received. It settles the bill that it names, then the oldest. What is left over is a credit."""
    if advance and not posting.terms.advance_payments:
        raise not_filed("advance payments", posting.terms, "Record an ordinary payment, or take a deposit.")
    facts = {"amount": amount, "received_on": day_received(posting, received_on), "bill": named_bill(account, bill)}
    if _is_recorded(account, reference, **facts):
        raise Invalid({"reference": "A payment with this reference, date and amount is already recorded."})
    receive(posting, Payment.Kind.ADVANCE if advance else Payment.Kind.PAYMENT, method, reference, **facts)


def _is_recorded(account: Account, reference: str, **facts: object) -> bool:
    return bool(reference) and account.payments.filter(reference__iexact=reference, returned_by=None, **facts).exists()


def receive(posting: Posting, kind: Payment.Kind, method: str, reference: str, **facts: object) -> None:
    """The work of `pay`, for a caller that has made sure that the payment is new."""
    payment = posting.move_money(kind=kind, method=method or Payment.Method.OTHER, reference=reference, **facts)

    def summary() -> str:
        balance = balances.balance(posting.account, for_staff=False)
        state = f"in credit by {dollars(-balance)}" if balance < 0 else f"left with a balance of {dollars(balance)}"
        return f"{payment}, received on {spoken(payment.received_on)}. The account is {state}."

    posting.finish(RECEIVED, summary, payment, headline="Payment received")


@action("Record a refund", on=Account, by=CASHIER, form=RefundForm)
def refund(posting: Posting, account: Account, amount: Decimal | None, method: str, reference: str) -> None:
    """Record that a credit balance was paid back today, with any interest that an overpayment has earned."""
    posting.update(refunding=True)
    in_credit = -balances.balance(account)
    if in_credit <= 0 or (amount or 0) > in_credit:
        raise Refusal(
            "more_than_credit",
            f"The account is in credit by {dollars(in_credit)}." if in_credit > 0 else "The account is not in credit.",
            section=posting.terms.section,
            instead="Refund no more than that. If a charge was wrong, waive it or resolve its dispute first.",
        )
    payment = posting.move_money(
        kind=Payment.Kind.REFUND,
        amount=-(amount or in_credit),
        method=method or Payment.Method.OTHER,
        reference=reference,
    )
    posting.finish("payment.refunded", f"{payment}, paid on {spoken(posting.today)}.", payment, headline="Refund paid")


@action("Reverse the refund", on=Payment, by=CASHIER, form=WaiverForm, guard=already_taken_back)
def reverse_refund(posting: Posting, refund: Payment, reason: str) -> None:
    """Take back a refund that was entered in error, or never cashed. The account is in credit again."""
    opposite = posting.take_back(refund, Payment.Kind.REVERSED, reason)
    posting.finish("payment.refund_reversed", f"{refund} is reversed: {reason}", opposite, headline="Refund reversed")


def _cannot_bounce(payment: Payment, terms: BillingTerms) -> Refusal | None:
    if payment.can_be_returned:
        return None
    return Refusal(
        "not_returnable",
        "Only money from the carrier can be returned, and only once.",
        section=terms.section,
        instead="If the money has come again, record a new payment.",
    )


@action("Mark as returned", on=Payment, by=CASHIER, form=ReturnForm, guard=_cannot_bounce)
def return_payment(posting: Posting, payment: Payment, reason: str, entered_in_error: bool) -> None:
    """Take back a payment that the bank returned, or that was entered in error. Its bills are unpaid again."""
    returned = posting.take_back(payment, Payment.Kind.RETURNED, reason)
    code = posting.terms.returned_check_charge
    if code and payment.method == Payment.Method.CHECK and not entered_in_error:
        fee = price_from_catalogue(posting.act, posting.act.edition, code, f"{payment} was returned: {reason}")
        posting.post(fee, cause=f"returned:{payment.pk}")
    summary = f"{payment} was {'entered in error' if entered_in_error else 'returned'}: {reason}"
    posting.finish("payment.returned", summary, returned, headline="Payment returned")


def _account_named(arguments: dict[str, Any]) -> Account:
    ccna, _, code = arguments["to_account"].upper().partition("-")
    if account := Account.objects.filter(carrier__ccna=ccna, tariff__code=code).first():
        return account
    raise Invalid({"to_account": "No account has this BAN."})


@action("Move the payment", on=Payment, by=CASHIER, form=MoveForm, guard=_cannot_bounce, also=_account_named)
def move_payment(posting: Posting, payment: Payment, to_account: str, bill: str, only_this: bool, reason: str) -> None:
    """Put a payment on the account or the bill that it was meant for. It keeps the day on which it was received."""
    act = posting.others[_account_named({"to_account": to_account}).pk]
    named, parts = named_bill(act.account, bill), [payment] if only_this else _parts_of(payment)
    if act.account == posting.account and all(part.bill == named for part in parts):
        raise Invalid({"to_account": "The payment is there already. Name another account, or another bill."})
    amount = total(part.amount for part in parts)
    for part in parts:
        posting.take_back(
            part,
            Payment.Kind.MOVED,
            "A payment was entered on this account in error",
            method=Payment.Method.OTHER,
            reference="",
        )
    if any(
        _is_recorded(act.account, p.reference, amount=p.amount, received_on=p.received_on, bill=named) for p in parts
    ):
        there = f"{act.account.ban} already has a payment with this reference, date and amount."
        raise Invalid({"to_account": f"{there} Mark this one as returned instead, as entered in error."})
    retract(posting.account, RECEIVED, payment=[part.pk for part in parts])
    # The carrier reads this, so it names neither the payer nor the check.
    told = f"A payment of {dollars(amount)} was entered in error, and is taken back."
    if act.account == posting.account:
        told = (
            f"A payment of {dollars(amount)} is recorded again, for {f'bill {named}' if named else 'the oldest bills'}."
        )
    posting.finish("payment.moved", told, posting.payments[0], headline="Payment corrected")

    for part in parts:
        arrival = Posting(act)
        kind = Payment.Kind(part.kind) if arrival.terms.advance_payments else Payment.Kind.PAYMENT
        day = min(part.received_on, act.today)
        receive(arrival, kind, part.method, part.reference, amount=part.amount, received_on=day, bill=named)
        posting.entries += arrival.entries
        posting.payments += arrival.payments
    posting.record_made = posting.payments[-1]
    what = f"{payment}" if len(parts) == 1 else f"{payment.reference}, {dollars(amount)} in {len(parts)} parts,"
    posting.summary = f"{what} is moved from {posting.account.ban} to {act.account.ban}: {reason}"
    for each in {posting.account.pk: posting.act, act.account.pk: act}.values():
        record(each, "payment.move_noted", posting.summary, internal=True, about=each.account.ban)


def is_check_number(reference: str) -> bool:
    """A word such as "ACH" or "Autopay" is not."""
    return any(map(str.isdigit, reference))


def _parts_of(payment: Payment) -> list[Payment]:
    """One check that paid several bills is a payment for each."""
    if not is_check_number(payment.reference):
        return [payment]
    same = payment.account.payments.filter(reference__iexact=payment.reference, received_on=payment.received_on)
    return [part for part in same.select_related("returned_by").order_by("pk") if part.can_be_returned]
