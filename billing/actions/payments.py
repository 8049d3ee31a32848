"""Recording money that came in or went back. The product moves none."""

from datetime import date
from decimal import Decimal

from billing import balances
from billing.actions.charges import price_from_catalogue
from billing.actions.overpayments import drop_returned, pay_interest
from billing.actions.posting import Posting
from billing.actions.registry import action, not_filed
from billing.forms.payments import PaymentForm, RefundForm, ReturnForm
from billing.models import Bill, Entry, Payment
from billing.rules.penalties import LATE_PENALTY
from carriers.models import Account
from foundation.dates import spoken
from foundation.errors import Invalid, Refusal
from foundation.money import dollars
from tariffs_app.rules.billing_terms import BillingTerms

CASHIER = "billing.record_payment"


def day_received(posting: Posting, received_on: date | None) -> date:
    if received_on and received_on > posting.today:
        raise Invalid({"received_on": "This is in the future. Record the money once it has arrived."})
    return received_on or posting.today


def named_bill(account: Account, number: str) -> Bill | None:
    bill = Bill.objects.filter(account=account, number=number.upper()).first() if number else None
    if number and not bill:
        raise Invalid({"bill": f"Account {account.ban} has no bill with this number."})
    return bill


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
    if reference and account.payments.filter(reference__iexact=reference, returned_by=None, **facts).exists():
        raise Invalid({"reference": "A payment with this reference, date and amount is already recorded."})
    receive(posting, Payment.Kind.ADVANCE if advance else Payment.Kind.PAYMENT, method, reference, **facts)


def receive(posting: Posting, kind: Payment.Kind, method: str, reference: str, **facts: object) -> None:
    """The work of `pay`, for a caller that has made sure that the payment is new."""
    payment = posting.move_money(kind=kind, method=method or Payment.Method.OTHER, reference=reference, **facts)
    balance = balances.balance(posting.account)
    state = f"in credit by {dollars(-balance)}" if balance < 0 else f"left with a balance of {dollars(balance)}"
    penalties = posting.account.entries.filter(code=LATE_PENALTY, kind=Entry.Kind.CHARGE, undone_by=None)
    if penalty := penalties.filter(date__gte=payment.received_on).first():
        posting.advice.append(
            f"The money arrived before the bill of {spoken(penalty.date)} was cut, and that bill has a late penalty of "
            f"{dollars(penalty.amount)}. Waive it if this payment would have avoided it."
        )
    summary = f"{payment}, received on {spoken(payment.received_on)}. The account is {state}."
    posting.finish("payment.received", summary, payment, headline="Payment received")


@action("Record a refund", on=Account, by=CASHIER, form=RefundForm)
def refund(posting: Posting, account: Account, amount: Decimal | None, method: str, reference: str) -> None:
    """Record that a credit balance was paid back today, with any interest that an overpayment has earned."""
    pay_interest(posting)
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


def _cannot_bounce(payment: Payment, terms: BillingTerms) -> Refusal | None:
    if payment.kind in (Payment.Kind.PAYMENT, Payment.Kind.ADVANCE) and not hasattr(payment, "returned_by"):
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
    returned = posting.move_money(
        kind=Payment.Kind.RETURNED,
        amount=-payment.amount,
        method=payment.method,
        reference=payment.reference,
        note=reason,
        returns=payment,
    )
    drop_returned(posting)
    code = posting.terms.returned_check_charge
    if code and payment.method == Payment.Method.CHECK and not entered_in_error:
        fee = price_from_catalogue(posting.act, posting.act.edition, code, f"{payment} was returned: {reason}")
        posting.post(fee, cause=f"returned:{payment.pk}")
    summary = f"{payment} was {'entered in error' if entered_in_error else 'returned'}: {reason}"
    posting.finish("payment.returned", summary, returned, headline="Payment returned")
