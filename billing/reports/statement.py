"""A bill as its reader sees it. Everything here comes from rows that never change."""

from dataclasses import dataclass
from decimal import Decimal

from django.http import HttpResponse, StreamingHttpResponse

from billing.models import Bill, Entry, Payment
from foundation.documents.pdf import pdf_response
from foundation.documents.printout import Printout, Section, Table
from foundation.documents.spreadsheets import csv_response
from foundation.values.dates import brief, spoken
from foundation.values.money import dollars, total

CSV_HEADER = (
    *("bill", "bill_date", "ban", "line", "date", "category", "code", "name", "order", "circuits"),
    *("period_from", "period_to", "working", "section", "tariff_revision", "credits_line", "amount"),
)


@dataclass(frozen=True)
class Group:
    title: str
    lines: list[Entry]

    @property
    def total(self) -> Decimal:
        return total(line.amount for line in self.lines)


class Statement:
    def __init__(self, bill: Bill, *, for_staff: bool = True) -> None:
        self.bill = bill
        self.lines = list(bill.lines.listed())
        self.payments = bill.payments_shown(for_staff=for_staff)
        groups = (Group(kind.label, [line for line in self.lines if line.category == kind]) for kind in Entry.Category)
        self.groups = [group for group in groups if group.lines]

    @property
    def footer(self) -> str:
        revisions = dict.fromkeys([self.bill.revision, *(line.revision for line in self.lines)])
        return f"Sections are those of {'; '.join(map(str, revisions))}."

    def printout(self) -> Printout:
        bill = self.bill
        facts = [
            ("Billing account (BAN)", bill.account.ban),
            ("Period", f"{brief(bill.period_from)} to {brief(bill.date)}"),
        ]
        if bill.balance > 0:
            facts += [("Amount due", dollars(bill.balance)), ("New charges are due on", spoken(bill.due_date))]
        return Printout(
            title="Access Service Bill",
            reference=bill.number,
            issued=bill.date,
            sender=bill.sender,
            addressee=bill.addressee,
            sections=[
                Section(facts=facts),
                Section(heading="Summary", table=self._summary()),
                *self._payments(),
                *(Section(heading=group.title, table=_table(group)) for group in self.groups),
                Section(
                    heading="Terms", text="\n".join([f"Please give {bill.number} with your payment.", *bill.notes])
                ),
            ],
            footer=self.footer,
        )

    def _summary(self) -> Table:
        bill = self.bill
        rows = [("Previous balance", bill.previous_balance), ("Payments", -bill.paid)]
        rows += [(group.title, group.total) for group in self.groups]
        return Table(
            columns=["Item", "Amount"],
            widths=[5, 1],
            rows=[[name, dollars(amount)] for name, amount in rows],
            amounts=True,
            total=("Amount due" if bill.balance >= 0 else "In your favor", dollars(abs(bill.balance))),
        )

    def _payments(self) -> list[Section]:
        rows = [
            [brief(row.received_on), row.get_kind_display(), row.reference, dollars(-row.amount)]
            for row in map(self._as_issued, self.payments)
        ]
        table = Table(columns=["Date", "Item", "Reference", "Amount"], widths=[2, 3, 5, 2], rows=rows, amounts=True)
        return [Section(heading="Payments", table=table)] if rows else []

    def _as_issued(self, payment: Payment) -> Payment:
        moved_since = payment.taken_back and payment.returned_by.pk > self.bill.payments_through
        return payment if moved_since else payment.without_payer()

    def pdf(self) -> HttpResponse:
        return pdf_response(self.printout(), f"{self.bill}.pdf")

    def csv(self) -> StreamingHttpResponse:
        bill = self.bill
        rows = [
            (
                *(bill.number, bill.date, bill.account.ban, line.pk, line.date, line.category, line.code, line.name),
                *(
                    line.reference,
                    ", ".join(line.detail.get("circuits", {}).values()),
                    line.period_from,
                    line.period_to,
                ),
                *(line.reason, line.section, str(line.revision), line.adjusts_id, line.amount),
            )
            for line in self.lines
        ]
        return csv_response(f"{bill}.csv", CSV_HEADER, rows)


def _table(group: Group) -> Table:
    rows = [
        [
            str(line.pk),
            brief(line.date),
            f"{' · '.join(filter(None, [line.name, line.reference]))}\n{line.reason}",
            line.section,
            dollars(line.amount),
        ]
        for line in group.lines
    ]
    columns = ["Line", "Date", "Charge, and how it is worked out", "Section", "Amount"]
    return Table(
        columns=columns, widths=[10, 14, 54, 13, 16], rows=rows, amounts=True, total=("Total", dollars(group.total))
    )
