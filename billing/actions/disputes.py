"""A carrier disputes a line or an amount, and staff resolve it."""

from datetime import date
from decimal import Decimal

from billing import ledger
from billing.actions.claims import already_decided, decide, give_back_penalty, penalties_on
from billing.actions.overpayments import interest_so_far
from billing.actions.posting import Posting
from billing.actions.registry import action
from billing.forms.claims import DisputeForm, ResolutionForm
from billing.models import Bill, Dispute, Entry
from billing.rules import penalties
from billing.rules.charge import Charge
from billing.rules.periods import check_adjustable
from billing.rules.settlement import Debt, Part
from billing.standings import Position
from foundation.dates import add_days, spoken
from foundation.errors import Invalid
from foundation.money import ZERO, dollars, to_cents, total

RESOLVER = "billing.resolve_dispute"
Status = Dispute.Status


@action("Dispute", on=Bill, by=RESOLVER, carrier_too=True, form=DisputeForm)
def dispute(posting: Posting, bill: Bill, line: int | None, amount: Decimal | None, reason: str) -> None:
    """Dispute one line, or an amount of this bill. You may withhold that amount until the provider has answered."""
    check_adjustable(bill.date, posting.today, posting.terms)
    entry = bill.lines.filter(pk=line, kind=Entry.Kind.CHARGE).first() if line else None
    if line and not entry:
        raise Invalid({"line": "This is not a charge on this bill."})
    part = entry.part if entry else Part.PRINCIPAL
    rivals = list(bill.disputes.filter(status=Status.OPEN, part=part))
    most = _standing(bill, part, None) - total(other.amount for other in rivals)
    if entry:
        most = min(most, _standing(bill, part, entry) - total(other.amount for other in rivals if other.line == entry))
    if most <= 0:
        raise Invalid({"line" if entry else "amount": "All of this is already credited, or under an open dispute."})
    if amount is None and entry is None:
        raise Invalid({"amount": "Give the amount that you dispute, or choose a line."})
    if amount and amount > most:
        raise Invalid({"amount": f"At most {dollars(most)} of this can be disputed."})
    filed = Dispute.objects.create(
        account=posting.account,
        bill=bill,
        line=entry,
        part=part,
        amount=amount or most,
        reason=reason,
        filed_on=posting.today,
        filed_at=posting.act.at,
        appeal_by=penalties.last_day_to_appeal(bill.date, posting.terms),
    )
    if (rate := posting.terms.late_penalty) and part == Part.PRINCIPAL:
        posting.advice.append(
            f"What you withhold bears no penalty while the dispute is open. If it is denied, that amount bears "
            f"{rate.percent}% a month from when it was due ({posting.terms.disputes.section})."
        )
    posting.advice.append(_commission(posting, filed))
    what = f"{entry.name} on bill {bill}" if entry else f"bill {bill}"
    _finish(posting, filed, "opened", f"Disputed {dollars(filed.amount)} of {what}: {reason}")


def _standing(bill: Bill, part: Part, line: Entry | None) -> Decimal:
    """How much of a bill's part, or of one line in it, has not been credited."""
    relief = total(-entry.amount for entry in bill.account.entries.filter(settles=bill) if entry.part == part)
    left = (bill.principal if part == Part.PRINCIPAL else bill.penalty) - relief
    return max(ZERO, min(left, ledger.left_of(line)) if line else left)


def _commission(posting: Posting, dispute: Dispute) -> str:
    rule = posting.terms.disputes
    by = f", by {spoken(dispute.appeal_by)} ({rule.appeal.section})" if rule.appeal and dispute.appeal_by else ""
    return f"If the two sides cannot agree, the carrier may go to the {rule.commission}{by}."


@action("Resolve", on=Dispute, by=RESOLVER, form=ResolutionForm, guard=already_decided)
def resolve(posting: Posting, dispute: Dispute, credit: Decimal, decision: str) -> None:
    """Credit all, part or none of the disputed amount. Any penalty or interest follows from the tariff."""
    if credit > (most := min(dispute.amount, _standing(dispute.bill, Part(dispute.part), dispute.line))):
        raise Invalid({"credit": f"At most {dollars(most)} can be credited."})
    status = Status.DENIED if not credit else Status.GRANTED if credit == most else Status.PARTLY_GRANTED
    _close(posting, dispute, credit, most - credit, status, decision)
    summary = f"{dispute} is {status.label.lower()}: {dollars(credit)} of {dollars(dispute.amount)} is credited."
    appeal = "" if status == Status.GRANTED else _commission(posting, dispute)
    if dispute.overpaid:
        overpaid = total(Decimal(amount) for _, amount in dispute.overpaid)
        so_far = interest_so_far(dispute, posting)
        posting.advice.append(
            f"The carrier had paid {dollars(overpaid)} of this. It earns interest until it is refunded or credited on "
            f"a bill: {dollars(-so_far.amount if so_far else ZERO)} so far."
        )
    _finish(posting, dispute, "resolved", " ".join(filter(None, [summary, appeal, f"Reason: {decision}"])))


@action("Withdraw", on=Dispute, by=RESOLVER, carrier_too=True, guard=already_decided)
def withdraw_dispute(posting: Posting, dispute: Dispute) -> None:
    """Give up the dispute. An amount withheld is then late, as if the dispute had been denied."""
    owed = min(dispute.amount, _standing(dispute.bill, Part(dispute.part), dispute.line))
    _close(posting, dispute, ZERO, owed, Status.WITHDRAWN, "")
    _finish(posting, dispute, "withdrawn", f"{dispute}, of {dollars(dispute.amount)}, is withdrawn.")


def _close(
    posting: Posting, dispute: Dispute, credit: Decimal, owed: Decimal, status: Dispute.Status, decision: str
) -> None:
    position, bill, part = Position(posting.account), dispute.bill, Part(dispute.part)
    debt, due = position.settlement.debts[bill.pk][part], bill.standing.due_date
    if rule := posting.terms.disputes.overpayment_interest:
        dispute.overpaid = [
            (str(penalties.interest_starts(paid_on, dispute.filed_on, due, rule)), str(amount))
            for amount, paid_on in penalties.slices(debt, credit)
            if paid_on
        ]
    dispute.credited, dispute.decided_at = credit, posting.act.at
    dispute.penalty_from = _penalty_starts(posting, dispute, position, due)
    decide(posting, dispute, status, decision)
    if credit:
        _credit(posting, dispute, decision)
    if part == Part.PRINCIPAL:
        _settle_penalties(posting, dispute, debt, owed)


def _penalty_starts(posting: Posting, dispute: Dispute, position: Position, due: date) -> date:
    grace = posting.terms.disputes.grace
    if not grace or dispute.filed_on > due:
        return due
    in_time = [other for other in position.disputes if other.bill_id == dispute.bill_id and other.filed_on <= due]
    disputed = total(
        other.amount for other in in_time if other.decided_on is None or other.decided_on > due or other == dispute
    )
    unpaid = total(debt.unpaid_on(due) for debt in position.settlement.debts[dispute.bill_id].values())
    return add_days(due, grace.days) if unpaid <= disputed else due


def _credit(posting: Posting, dispute: Dispute, decision: str) -> None:
    reason, cause = f"{dispute}, on bill {dispute.bill}: {decision}", f"dispute:{dispute.pk}:credit"
    if dispute.line:
        posting.entries.append(
            ledger.credit(posting.act, dispute.line, dispute.credited, "credited", reason, cause=cause)
        )
    else:
        charge = Charge("dispute_credit", "Dispute Credit", -dispute.credited, posting.terms.disputes.section, reason)
        posting.post(charge, cause=cause, category=Entry.Category.ADJUSTMENT, settles=dispute.bill)


def _settle_penalties(posting: Posting, dispute: Dispute, debt: Debt, owed: Decimal) -> None:
    """Penalties charged before the dispute are given back on what is credited, and count toward those on the rest."""
    rate, charged_before = posting.terms.late_penalty, ZERO
    for penalty, base in penalties_on(dispute.bill) if rate else ():
        if rate and penalty.at < dispute.filed_at:
            won = min(base, dispute.credited)
            charged_before += penalties.share(min(base - won, owed), rate)
            give_back_penalty(posting, penalty, dispute.bill, won, f"credited in {dispute}", f"dispute:{dispute.pk}")
    charged_before += _settle_earlier_rounds(posting, dispute, owed)
    others = debt.disputed - dispute.amount
    lost = penalties.slices(debt, owed, skip=dispute.credited + others)
    withheld = [part for part in lost if part.paid_on is None or part.paid_on > dispute.filed_on]
    since = dispute.penalty_from or posting.today
    posting.post(
        penalties.on_withheld(withheld, since, posting.today, charged_before, posting.terms),
        cause=f"dispute:{dispute.pk}:penalty",
        category=Entry.Category.PENALTY,
        reference=f"{dispute}, bill {dispute.bill}",
    )


def _settle_earlier_rounds(posting: Posting, dispute: Dispute, owed: Decimal) -> Decimal:
    """The same for the penalties of disputes that were lost before this one. Returns what counts toward its own."""
    charged_before = ZERO
    for earlier in dispute.bill.disputes.filter(pk__lt=dispute.pk, decided_at__lte=dispute.filed_at).order_by("pk"):
        # Unless they name different lines, both are taken to be about the same money.
        if earlier.line_id and dispute.line_id and earlier.line_id != dispute.line_id:
            continue
        if not (penalty := Entry.objects.filter(cause=f"dispute:{earlier.pk}:penalty").first()):
            continue
        base = earlier.amount - earlier.credited
        won = min(base, dispute.credited)
        charged_before += penalty.amount * min(base - won, owed) / base
        if back := min(to_cents(penalty.amount * won / base), ledger.left_of(penalty)):
            reason = f"{dollars(penalty.amount)} × {dollars(won)} of {dollars(base)}, credited in {dispute}."
            cause = f"dispute:{dispute.pk}:{penalty.pk}"
            posting.entries.append(ledger.credit(posting.act, penalty, back, "credited", reason, cause=cause))
    return charged_before


def _finish(posting: Posting, dispute: Dispute, what: str, summary: str) -> None:
    posting.finish(f"dispute.{what}", summary, dispute, headline=f"Dispute {what}", path=f"/disputes/{dispute.pk}/")
