"""Charges that staff post, waive and adjust by hand."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import uuid4

from billing import ledger
from billing.actions.claims import penalties_on
from billing.actions.posting import Posting
from billing.actions.registry import action
from billing.forms.charges import AdjustmentForm, CatalogueChargeForm, WaiverForm
from billing.models import Entry
from billing.rules import catalogue
from billing.rules.charge import Charge
from billing.rules.periods import check_adjustable
from billing.rules.settlement import Part
from carriers.models import Account
from deadlines.act import Act
from foundation.dates import brief
from foundation.errors import Invalid, Refusal
from tariffs_app.rulebook import Edition
from tariffs_app.rules.billing_terms import BillingTerms


def price_from_catalogue(act: Act, edition: Edition, code: str, reason: str, **work: Any) -> Charge:
    item = edition.terms.catalogue.get(code)
    if item is None:
        raise Invalid({"code": f"Choose one of: {', '.join(edition.terms.catalogue)}."})
    occurrence = catalogue.Occurrence(**work)
    if occurrence.started_at:
        start = occurrence.started_at.replace(tzinfo=act.account.tariff.zone)
        if start > act.at:
            raise Invalid({"started_at": "This is in the future. Post the charge once the work is done."})
        check_adjustable(start.date(), act.today, edition.terms.billing)
        occurrence = replace(occurrence, started_at=start)
    return catalogue.price(code, item, occurrence, reason, edition.calendar)


@action("Post a charge", on=Account, by="billing.post_charge", form=CatalogueChargeForm)
def post_charge(posting: Posting, account: Account, **arguments: Any) -> None:
    """Post a charge from the tariff's catalogue, for work that belongs to no order."""
    charge = price_from_catalogue(posting.act, posting.act.edition, **arguments)
    posting.post(charge, cause=f"staff:{uuid4()}")
    posting.finish("charge.posted", f"Posted {charge}: {charge.reason}", posting.entries[0], headline="Charge posted")


@action("Post an adjustment", on=Account, by="billing.adjust_account", form=AdjustmentForm)
def adjust(posting: Posting, account: Account, direction: str, amount: Decimal, relates_to: date, reason: str) -> None:
    """Correct what was billed, up or down, where no single line can be waived."""
    if relates_to > posting.today:
        raise Invalid({"relates_to": "This is in the future."})
    check_adjustable(relates_to, posting.today, posting.terms)
    signed = -amount if direction == Entry.Kind.CREDIT else amount
    charge = Charge("adjustment", "Adjustment", signed, posting.terms.section, f"From {brief(relates_to)}: {reason}")
    posting.post(charge, cause=f"staff:{uuid4()}", category=Entry.Category.ADJUSTMENT)
    posting.finish("charge.adjusted", f"Posted {charge}: {reason}", posting.entries[0], headline="Adjustment posted")


def _undone(entry: Entry, terms: BillingTerms) -> Refusal | None:
    if entry.stands:
        return None
    return Refusal(
        "not_waivable",
        "Only a charge that still stands can be waived, and no charge is undone twice.",
        section=entry.section,
        instead="See the ledger for the entry that undid it.",
    )


@action("Waive", on=Entry, by="billing.waive_charge", form=WaiverForm, guard=_undone)
def waive(posting: Posting, entry: Entry, reason: str) -> None:
    """Undo a charge with an opposite entry."""
    check_adjustable(entry.date, posting.today, posting.terms)
    if dispute := entry.disputes.filter(decided_on=None).first():
        raise Refusal(
            "line_is_disputed",
            f"{dispute} on this charge is open.",
            section=posting.terms.disputes.section,
            instead="Resolve the dispute, which credits the charge with any interest that is due.",
        )
    posting.entries.append(waiver := ledger.undo(posting.act, entry, Entry.Kind.WAIVER, reason))
    if waiver.settles and entry.part == Part.PRINCIPAL and penalties_on(waiver.settles):
        posting.advice.append(
            f"Bill {waiver.settles} has borne a late penalty, which stands. If this charge should never have been "
            "billed, credit the penalty on it too."
        )
    summary = f"Waived {entry}: {reason}"
    posting.finish("charge.waived", summary, waiver, headline="Charge waived", order_id=entry.order_id)
