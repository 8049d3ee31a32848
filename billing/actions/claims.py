"""What disputes, extensions and outages share."""

from decimal import Decimal

from billing import ledger
from billing.actions.posting import Posting
from billing.models import Bill, Entry
from billing.models.claims import Claim
from billing.rules import penalties
from foundation.errors import Refusal
from foundation.money import dollars, to_cents, total
from tariffs_app.rules.billing_terms import BillingTerms


def already_decided(claim: Claim, terms: BillingTerms) -> Refusal | None:
    if claim.is_open:
        return None
    return Refusal(
        "already_decided",
        f"{claim} is already {claim.get_status_display().lower()}.",
        section=terms.section,
        instead="Nothing more is needed. If something is still wrong, open a new one.",
    )


def decide(posting: Posting, claim: Claim, status: Claim.Status, decision: str) -> None:
    claim.status, claim.decided_on, claim.decision = status, posting.today, decision
    claim.save()


def penalties_on(bill: Bill) -> list[tuple[Entry, Decimal]]:
    """Each late penalty that still stands, with how much of this bill's principal it still stands on."""
    charged = Entry.objects.filter(account_id=bill.account_id, code=penalties.LATE_PENALTY, pk__gt=bill.entries_through)
    standing = charged.filter(kind=Entry.Kind.CHARGE, undone_by=None).order_by("pk")
    bases = (
        (entry, _base(entry, bill) - total(_base(credit, bill) for credit in entry.adjustments.all()))
        for entry in standing.prefetch_related("adjustments")
    )
    return [(entry, base) for entry, base in bases if base > 0]


def _base(entry: Entry, bill: Bill) -> Decimal:
    return Decimal(entry.detail.get("bills", {}).get(bill.number, 0))


def give_back_penalty(posting: Posting, penalty: Entry, bill: Bill, principal: Decimal, why: str, cause: str) -> None:
    """Credit the part of a late penalty that was charged on principal which was not late after all."""
    rate = posting.act.rulebook.revision(penalty.revision_id).terms.billing.late_penalty
    if rate and (amount := min(to_cents(penalties.share(principal, rate)), ledger.left_of(penalty))):
        reason = f"{rate.percent}% × {dollars(principal)}, {why}."
        columns = {"cause": f"{cause}:{penalty.pk}", "detail": {"bills": {bill.number: str(principal)}}}
        posting.entries.append(ledger.credit(posting.act, penalty, amount, "credited", reason, **columns))
