"""What disputes, extensions and outages share."""

from billing.actions.posting import Posting
from billing.models.claims import Claim
from foundation.errors import Refusal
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
