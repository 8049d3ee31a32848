"""Charges that staff post and waive by hand."""

from dataclasses import replace
from typing import Any
from uuid import uuid4

from billing import ledger, tallies
from billing.models import Entry
from billing.rules import catalogue
from billing.rules.charge import Charge
from carriers.models import Account, User
from deadlines.act import Act
from deadlines.frame import acting
from foundation.errors import Forbidden, Invalid, Refusal
from notices.history import record
from tariffs_app.rulebook import Edition


def price_from_catalogue(act: Act, edition: Edition, code: str, reason: str, **work: Any) -> Charge:
    item = edition.terms.catalogue.get(code)
    if item is None:
        raise Invalid({"code": f"Choose one of: {', '.join(edition.terms.catalogue)}."})
    occurrence = catalogue.Occurrence(**work)
    if occurrence.started_at:
        start = occurrence.started_at.replace(tzinfo=act.account.tariff.zone)
        if start > act.at:
            raise Invalid({"started_at": "This is in the future. Post the charge once the work is done."})
        occurrence = replace(occurrence, started_at=start)
    return catalogue.price(code, item, occurrence, reason, edition.calendar)


def post_charge(actor: User, account: Account, *, preview: bool = False, **arguments: Any) -> Entry:
    """Post a catalogue charge that belongs to no order."""
    if not actor.is_staff_with("billing.post_charge"):
        raise Forbidden("You may not post charges.")
    with acting(account.pk, actor, preview=preview) as act:
        charge = price_from_catalogue(act, act.edition, **arguments)
        entry = ledger.post(act, charge, cause=f"staff:{uuid4()}", revision_id=act.edition.revision_id)
        record(act, "charge.posted", f"Posted {charge}: {charge.reason}", data={"entries": ledger.for_history([entry])})
    return entry


def waive(actor: User, entry: Entry, *, reason: str, preview: bool = False) -> Entry:
    if not actor.is_staff_with("billing.waive_charge"):
        raise Forbidden("You may not waive charges.")
    with acting(entry.account_id, actor, preview=preview) as act:
        entry = Entry.objects.select_related("undone_by").get(pk=entry.pk)
        if not entry.stands:
            raise Refusal(
                "not_waivable",
                "Only a charge that still stands can be waived, and no charge is undone twice.",
                section=entry.section,
                instead="See the ledger for the entry that undid it.",
            )
        waiver = ledger.undo(act, entry, Entry.Kind.WAIVER, reason)
        tallies.add(entry.account_id, tallies.of_entries([waiver]))
        data = {"entries": ledger.for_history([waiver])}
        record(act, "charge.waived", f"Waived {entry}: {reason}", order_id=entry.order_id, data=data)
    return waiver
