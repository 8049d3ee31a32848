"""One action's work on an account's books, inside the frame that holds the account's lock."""

from hashlib import sha256
from typing import Any

from django.db.models import Model

from billing import cycle, ledger, standings, tallies
from billing.models import Entry, Payment
from billing.rules.charge import Charge
from deadlines.act import Act
from notices.history import record
from tariffs_app.rules.billing_terms import BillingTerms


class Posting:
    """An action posts through this and says what happened. Afterwards it is the action's receipt."""

    def __init__(self, act: Act) -> None:
        self.act, self.account, self.today = act, act.account, act.today
        self.entries: list[Entry] = []
        self.payments: list[Payment] = []
        self.advice: list[str] = []
        self.summary = ""
        self.record_made: Model | None = None  # what the action made or decided

    @property
    def terms(self) -> BillingTerms:
        return self.act.edition.terms.billing

    @property
    def quote(self) -> str:
        """Stands for what is posted and advised, so that agreement to a preview can be checked."""
        amounts = [row.amount for row in self.entries], [row.amount for row in self.payments]
        return sha256(f"{self.summary} {amounts} {self.advice}".encode()).hexdigest()[:16]

    def post(self, charge: Charge | None, **columns: Any) -> None:
        """A zero amount posts nothing."""
        if charge and charge.amount:
            self.entries.append(ledger.post(self.act, charge, **columns))

    def move_money(self, **columns: Any) -> Payment:
        payment = Payment.objects.create(
            account=self.account, at=self.act.at, date=self.today, **{"received_on": self.today, **columns}
        )
        cycle.begin(self.act)
        self.payments.append(payment)
        return payment

    def finish(
        self,
        kind: str,
        summary: str,
        made: Model,
        *,
        headline: str = "",
        path: str = "",
        order_id: int | None = None,
        **data: Any,
    ) -> None:
        """Write the history, and settle the bills again. With a `headline`, the billing contact gets an email."""
        self.summary, self.record_made = summary, made
        tallies.add(self.account.pk, tallies.of_entries(self.entries))
        data[made._meta.model_name or ""] = made.pk
        data["entries"] = ledger.for_history(self.entries)
        data["payments"] = [{"id": row.pk, "kind": row.kind, "amount": row.amount} for row in self.payments]
        record(
            self.act,
            kind,
            summary,
            order_id=order_id,
            data=data,
            to=[self.account.billing_email] if headline else [],
            headline=headline,
            about=self.account.ban,
            path=path or f"/accounts/{self.account.pk}/",
        )
        standings.refresh(self.act)
