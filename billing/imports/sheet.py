"""The columns of a remittance, and which of its rows are payments."""

import re
from contextlib import suppress
from decimal import Decimal

from django.core.exceptions import ValidationError

from foundation.errors import BadFile
from foundation.files.tables import Column, Kind, Row, Table, read_table
from foundation.forms import Money
from foundation.values.money import ZERO, dollars


def _numbered(*things: str) -> tuple[str, ...]:
    return tuple(f"{thing}{word}" for thing in things for word in (" number", " no", " num", ""))


# Best first: a bank's export may have two that could serve, such as "Date received" and "Date".
TITLES = {
    "account": ("BAN", *_numbered("Billing account", "Account", "Acct")),
    "amount": (
        "Amount paid",
        "Payment amount",
        "Amount received",
        "Paid amount",
        "Amount",
        "Amount USD",
        "Amt",
        "Credit amount",
        "Credit",
        "Check amount",
    ),
    "received_on": (
        "Date received",
        "Received on",
        "Received date",
        "Received",
        "Deposit date",
        "Payment date",
        "Date paid",
        "Posting date",
        "Posted date",
        "Post date",
        "Transaction date",
        "Date",
    ),
    "check": _numbered("Check", "Cheque", "Chk"),
    "reference": (*_numbered("Reference", "Ref", "Trace"), "Payment reference", "Reference/check number"),
    "method": ("Method", "Payment method", "Payment type", "Paid by"),
    "bill": _numbered("Bill", "Invoice"),
    "ccna": ("CCNA", "Carrier code", "Carrier"),
    "state": ("State", "Tariff"),
}
NEEDED = {"account": "Account", "amount": "Amount", "received_on": "Date received"}
GUIDE = [
    ("Account", "Always", "The BAN, like LKS-MI. A CCNA and a State column, or a bill number, will do instead."),
    ("Amount", "Always", "Dollars and cents, like $1,234.50."),
    ("Date received", "Always", "Like 03/15/2027 or 2027-03-15."),
    ("Reference", "Optional", "The check's number, or the transfer's."),
    ("Method", "Optional", "Check, ACH, wire or other."),
    ("Bill number", "Optional", "That bill is settled first, then the oldest."),
]
COLUMNS = sorted(
    (
        Column(title, kind=Kind.DATE if name == "received_on" else Kind.TEXT)
        for name in TITLES
        for title in TITLES[name]
    ),
    # A file with no header is given the first three as examples.
    key=lambda column: column.name not in NEEDED.values(),
)
_TOTAL = re.compile(r"(\S+ )?(sub-?)?(totals?|sum)( (for \S+|amount|paid|payments|received|\(.*\)))?:?", re.IGNORECASE)


def read_remittance(raw: bytes) -> Table:
    """With values under the names of `TITLES`."""
    table = read_table(raw, COLUMNS, ignore_unknown=True)
    found = {name: [title for title in titles if title in table.titles] for name, titles in TITLES.items()}
    chosen = {name: titles[0] for name, titles in found.items() if titles}
    _require_columns(set(chosen))
    spare = [title for titles in found.values() for title in titles[1:]]
    ignored = [*table.ignored, *(table.titles[title] for title in spare)]
    notes = [f"Columns ignored: {', '.join(ignored)}."] if ignored else []
    rows: list[Row] = []
    so_far = ZERO
    for cells in table.rows:
        values = {name: cells.values[title] for name, title in chosen.items() if title in cells.values}
        row = Row(cells.line, values, (*cells.ignored, *(cells.values.get(title, "") for title in spare)))
        amount = _amount(row)
        if not _is_total(row, adds_up=bool(rows) and amount == so_far):
            rows.append(row)
            so_far += amount or ZERO
        else:
            check = "" if amount in (None, so_far) else f" All the rows above it come to {dollars(so_far)}."
            notes.append(f"Row {row.line} is a total, and is left out.{check}")
    if not rows:
        raise BadFile("The file has totals, but no payments.")
    titles = NEEDED | {name: table.titles[title] for name, title in chosen.items()}
    return Table(rows, titles, table.source, notes=tuple(notes))


def _require_columns(present: set[str]) -> None:
    problems = [f'The column "{NEEDED[name]}" is missing.' for name in ("amount", "received_on") if name not in present]
    if not (present & {"account", "bill"} or present >= {"ccna", "state"}):
        problems.append('No column names the account. Add "Account", or "CCNA" and "State", or "Bill number".')
    if problems:
        raise BadFile(*problems)


def amount_text(row: Row) -> str:
    """With an accountant's (12.00) or 12.00- as the negative that it is, and without the currency."""
    text = re.sub(r"(?i)^USD|USD$|^US(?=\$)|^\+|\s+(?=\D)|(?<=\D)\s+", "", row.values.get("amount", "")).replace(
        "−", "-"
    )
    negative = re.fullmatch(r"\$?\((.+)\)|(.+)-", text)
    return f"-{negative[1] or negative[2]}" if negative else text


def _amount(row: Row) -> Decimal | None:
    with suppress(ValidationError):
        return Money().clean(amount_text(row))
    return None


def says_total(row: Row) -> bool:
    return any(_TOTAL.fullmatch(cell) for cell in (*row.values.values(), *row.ignored))


def _is_total(row: Row, *, adds_up: bool) -> bool:
    """A row with both a payer and a date is never dropped: if it says "Total", it is refused later."""
    filled = {name for name, value in row.values.items() if not _TOTAL.fullmatch(value)}
    if says_total(row):
        return not ("received_on" in filled and filled & {"account", "bill", "ccna"})
    return adds_up and filled == {"amount"}
