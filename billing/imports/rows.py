"""From a row to the payment that it stands for."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.actions.payments import named_bill
from billing.forms.payments import PaymentForm
from billing.imports.sheet import amount_text, says_total
from billing.models import Bill, Payment
from carriers.models import Account
from foundation.errors import Invalid
from foundation.files.tables import Row
from foundation.files.tables.columns import plain

METHODS = {
    **dict.fromkeys(("cheque", "chk", "ck", "lockbox"), Payment.Method.CHECK.value),
    **dict.fromkeys(("eft", "achcredit"), Payment.Method.ACH.value),
    **dict.fromkeys(("wiretransfer", "fedwire"), Payment.Method.WIRE.value),
}
DEBITS = {"debit", "dr", "withdrawal"}


@dataclass(frozen=True)
class Remitted:
    row: Row
    account: Account
    amount: Decimal
    received_on: date
    method: str
    reference: str
    bill: Bill | None

    @property
    def account_id(self) -> int:
        return self.account.pk

    @property
    def method_name(self) -> str:
        return str(Payment.Method(self.method).label) if self.method else ""


class Payers:
    """Finds a row's account."""

    def __init__(self) -> None:
        accounts = Account.objects.select_related("carrier", "tariff")
        self.by_ban = {
            plain(account.carrier.ccna + state): account
            for account in accounts
            for state in (account.tariff.code, account.tariff.name)
        }

    def account_in(self, row: Row, bill: str) -> Account:
        ban, ccna, state = (row.values.get(name, "") for name in ("account", "ccna", "state"))
        if ban:
            account = self.by_ban.get(plain(ban)) or self.by_ban.get(plain(ban + state))
            missing = {"account": "No account has this number. It is the CCNA and the state, like LKS-MI."}
        elif bill:
            account = self.by_ban.get(plain(bill.rpartition("-")[0]))
            missing = {"bill": "No bill has this number. It looks like LKS-MI-0001."}
        elif ccna:
            account = self.by_ban.get(plain(ccna + state))
            missing = {"ccna": "No account has this CCNA and state."} if state else {"state": "Give the state too."}
        else:
            raise Invalid({"account": "Give the account, like LKS-MI, or a CCNA and a state, or a bill number."})
        if not account:
            raise Invalid(missing)
        # Beside an account, a "Carrier" column may well hold a name.
        if (
            re.fullmatch("[A-Za-z]{3}", ccna)
            and self.by_ban.get(plain(ccna + (state or account.tariff.code))) != account
        ):
            raise Invalid({"ccna": f"The rest of this row is for account {account.ban}. Make them agree."})
        return account


def remitted_in(row: Row, payers: Payers) -> Remitted:
    """Raises `Invalid`, naming every column at fault."""
    if says_total(row):
        raise Invalid({"": 'This could be a payment or a total. Remove the row, or the word "Total" from it.'})
    if any(cell.casefold() in DEBITS for cell in row.ignored):
        raise Invalid({"": "This row is marked as a debit, not as money received. Remove it."})
    method, check = row.values.get("method", ""), row.values.get("check", "")
    data = {"amount": amount_text(row), "method": METHODS.get(plain(method), method or ("check" if check else ""))}
    form = PaymentForm(row.values | data | ({"reference": check} if check else {}))
    # "Today" would make tomorrow's copy of the file a new payment.
    form.fields["received_on"].required = True
    problems = {"check" if check and name == "reference" else name: text for name, text in form.problems().items()}
    facts = form.cleaned_data
    try:
        account = payers.account_in(row, facts.get("bill", ""))
        bill = named_bill(account, facts.get("bill", ""))
    except Invalid as error:
        raise Invalid(problems | error.problems) from None
    if problems:
        raise Invalid(problems)
    return Remitted(row, account, facts["amount"], facts["received_on"], facts["method"], facts["reference"], bill)
