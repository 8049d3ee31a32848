from datetime import date
from decimal import Decimal

from billing.actions.posting import Posting
from billing.models import Dispute, Entry
from billing.rules import penalties
from billing.rules.charge import Charge
from billing.rules.settlement import Part
from billing.standings import Position


def interest_so_far(dispute: Dispute, posting: Posting) -> Charge | None:
    overpaid = [(date.fromisoformat(since), Decimal(amount)) for since, amount in dispute.overpaid]
    return penalties.on_overpayment(overpaid, posting.today, posting.terms)


def pay_interest(posting: Posting, disputes: list[Dispute] | None = None) -> None:
    """An overpayment earns until it is paid back or credited on a bill, whichever comes first."""
    for dispute in posting.account.disputes.order_by("pk") if disputes is None else disputes:
        if dispute.overpaid and not dispute.refunded_on:
            dispute.refunded_on = posting.today
            dispute.save(update_fields=["refunded_on"])
            posting.post(
                interest_so_far(dispute, posting),
                cause=f"dispute:{dispute.pk}:interest",
                category=Entry.Category.INTEREST,
                reference=f"{dispute}, bill {dispute.bill}",
            )


def drop_returned(posting: Posting) -> None:
    """After a payment is returned: money that never came was not overpaid, and earns nothing."""
    position = Position(posting.account)
    for dispute in position.disputes:
        debt, kept = position.settlement.debts[dispute.bill_id][Part(dispute.part)], []
        for since, amount in sorted(dispute.overpaid):
            if real := min(Decimal(amount), debt.overpaid):
                debt.overpaid -= real
                kept.append([since, str(real)])
        if kept != sorted(dispute.overpaid) and not dispute.refunded_on:
            dispute.overpaid = kept
            dispute.save(update_fields=["overpaid"])
