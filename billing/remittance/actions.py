"""Recording every payment in a file, or none."""

from billing.actions import Posting, payments
from billing.models import Payment
from billing.remittance.receipt import Line, Receipt
from billing.remittance.repeats import recorded_before
from billing.remittance.rows import Payers, Remitted, remitted_in
from billing.remittance.sheet import Sheet
from carriers.models import User
from deadlines.frame import acting_on_all
from foundation.errors import Forbidden, Invalid, check_quote
from foundation.tables.faults import BadRows, faults_in


def require_cashier(actor: User) -> None:
    if actor.carrier_id or not actor.is_staff_with(payments.CASHIER):
        raise Forbidden("You may not record payments.")


def record_all(actor: User, sheet: Sheet, *, preview: bool = False, quote: str | None = None) -> Receipt:
    """Raises `BadRows` with every row's faults, or `Stale` if the caller agreed to a quote that no longer holds."""
    require_cashier(actor)
    payers, rows, faults = Payers(), [], []
    for row in sheet.rows:
        try:
            rows.append(remitted_in(row, payers))
        except Invalid as error:
            faults += faults_in(row, error.problems, sheet.titles)
    with acting_on_all({row.account.pk for row in rows}, actor, preview=preview) as acts:
        # Read under the locks, so that the second click of a double click finds the payments of the first.
        earlier, lines = recorded_before(rows), []
        for remitted in rows:
            try:
                if payment := earlier.get(remitted.row.line):
                    lines.append(Line.repeat(remitted, payment))
                else:
                    lines.append(_record(Posting(acts[remitted.account.pk]), remitted, preview=preview))
            except Invalid as error:
                faults += faults_in(remitted.row, error.problems, sheet.titles)
        if faults:
            raise BadRows(faults)
        receipt = Receipt(lines, sheet.notes, preview)
        if receipt.new:
            check_quote(quote, receipt.quote, "What this file would record")
    return receipt


def _record(posting: Posting, row: Remitted, *, preview: bool) -> Line:
    day = payments.day_received(posting, row.received_on)
    payments.receive(
        posting, Payment.Kind.PAYMENT, row.method, row.reference, amount=row.amount, received_on=day, bill=row.bill
    )
    return Line(row, None if preview else posting.payments[0].pk, True, posting.advice)
