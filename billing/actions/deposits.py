"""Deposits: held as a guarantee, and credited with interest."""

from datetime import date
from decimal import Decimal

from billing import balances, recurring
from billing.actions.payments import CASHIER, day_received
from billing.actions.posting import Posting
from billing.actions.registry import action, not_filed
from billing.forms.payments import DepositForm
from billing.models import Deposit, DepositRate, Entry, Payment
from billing.rules import deposits
from carriers.models import Account
from deadlines.act import Act
from foundation.dates import spoken
from foundation.errors import Refusal
from foundation.money import ZERO, dollars, total
from tariffs_app.rules.billing_terms import BillingTerms


def _no_deposits(account: Account, terms: BillingTerms) -> Refusal | None:
    return None if terms.deposits else not_filed("deposits", terms, "Ask for an advance payment.")


@action("Take a deposit", on=Account, by=CASHIER, form=DepositForm, guard=_no_deposits)
def take_deposit(
    posting: Posting,
    account: Account,
    amount: Decimal,
    received_on: date | None,
    reference: str,
    estimated_monthly: Decimal | None,
) -> None:
    """Hold money as a guarantee. It is no part of the balance until it is credited, with interest."""
    rule = posting.terms.deposits
    assert rule
    day, last = day_received(posting, received_on), balances.last_bill(account)
    monthly = estimated_monthly or max(last.principal if last else ZERO, recurring.monthly_total(account.pk))
    room = rule.months * monthly - total(deposit.amount for deposit in account.deposits.filter(credited_by=None))
    if amount > room:
        raise Refusal(
            "deposit_too_large",
            f"Deposits may not exceed {rule.months} months' charges, at {dollars(monthly)} a month.",
            section=rule.section,
            instead=f"Take at most {dollars(max(room, ZERO))}, or give an estimate of the monthly charges.",
        )
    if not DepositRate.objects.filter(tariff=account.tariff, effective__lte=day).exists():
        raise Refusal(
            "no_deposit_rate",
            f"A deposit earns the commission's rate of interest, and none is entered for {spoken(day)}.",
            section=rule.section,
            instead="Add it under Administration, in Deposit interest rates.",
        )
    deposit = Deposit.objects.create(
        account=account, date=posting.today, received_on=day, amount=amount, reference=reference
    )
    basis = f"{'estimated' if estimated_monthly else 'actual'} charges of {dollars(monthly)} a month"
    summary = f"{deposit}, received on {spoken(day)}, against {basis} ({rule.section})."
    posting.finish("deposit.taken", summary, deposit, headline="Deposit received", amount=amount)


def _already_credited(deposit: Deposit, terms: BillingTerms) -> Refusal | None:
    if deposit.held:
        return None
    instead = "If the account is in credit, record a refund."
    return Refusal(
        "deposit_already_credited", "This deposit is no longer held.", section=terms.section, instead=instead
    )


@action("Credit the deposit", on=Deposit, by=CASHIER, guard=_already_credited)
def credit_deposit(posting: Posting, deposit: Deposit) -> None:
    """Credit the deposit to the account, with its interest. That happens by itself when the last service ends."""
    rates = list(DepositRate.objects.filter(tariff=posting.account.tariff).values_list("effective", "percent"))
    section = (posting.terms.deposits or posting.terms).section
    interest = deposits.interest(deposit.amount, deposit.received_on, posting.today, rates, section)
    posting.post(interest, cause=f"deposit:{deposit.pk}", category=Entry.Category.INTEREST)
    posting.move_money(kind=Payment.Kind.DEPOSIT, amount=deposit.amount, reference=deposit.reference, deposit=deposit)
    summary = f"{deposit} is credited to the account, with {dollars(-interest.amount)} of interest ({section})."
    posting.finish("deposit.credited", summary, deposit, headline="Deposit credited")


def credit_all(act: Act) -> None:
    """When an account's last service ends."""
    for deposit in act.account.deposits.filter(credited_by=None).order_by("pk"):
        credit_deposit(Posting(Act(act.account, None, act.at)), deposit)
