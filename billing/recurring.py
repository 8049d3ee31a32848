"""Starting, ending and billing monthly charges. `ordering` says when. Callers hold the account's lock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from billing import cycle, ledger
from billing.models import Entry, RecurringCharge
from billing.rules import monthly
from billing.rules.charge import Charge
from billing.rules.periods import Span
from deadlines.act import Act
from foundation import prepared
from foundation.dates import add_days
from foundation.money import ZERO, dollars, to_cents, total
from foundation.text import listed


def start(act: Act, charges: Sequence[RecurringCharge]) -> None:
    """A circuit that has a price already changes to the new one, and keeps what is left of its minimum period."""
    fresh = {charge.service_id: charge for charge in charges}
    for old in _running(fresh):
        new = fresh[old.service_id]
        new.starts_on = max(new.starts_on, old.starts_on)
        old.ends_on = add_days(new.starts_on, -1)
        used = monthly.cost_through(_as_one([old]), old.ends_on, act.account.bill_day, act.edition.terms)
        new.minimum, old.minimum = max(new.minimum, old.minimum - used), ZERO
        old.save(update_fields=["ends_on", "minimum"])
    RecurringCharge.objects.bulk_create(charges)
    cycle.begin(act)


def stop(service_ids: Iterable[int], last_day: date) -> None:
    # Also an earlier price, if the one that replaces it has not begun.
    charges = RecurringCharge.objects.filter(service_id__in=service_ids).exclude(ends_on__lte=last_day)
    charges.update(ends_on=last_day, closed=False)


def minimum_charges(act: Act, service_ids: Iterable[int], last_day: date) -> list[Charge]:
    """What ending these services on a day would add for their minimum period."""
    account, terms = act.account, act.edition.terms
    groups = _grouped(_running(service_ids))
    due = (monthly.minimum_charge(_as_one(group), last_day, account.bill_day, terms) for group in groups)
    return [charge for charge in due if charge]


def monthly_total(account_id: int) -> Decimal:
    running = RecurringCharge.objects.filter(account_id=account_id, closed=False, ends_on=None)
    return total(running.values_list("price", flat=True))


def bill(act: Act) -> list[Entry]:
    """The unsaved lines of the bill dated today."""
    account, terms, entries = act.account, act.edition.terms, []
    reached: dict[tuple[date, bool], list[int]] = defaultdict(list)
    for group in _grouped(_begun(account.pk, act.today)):
        service, first = _as_one(group), group[0]
        through = monthly.billable_through(service, act.today, account.bill_day)
        reached[through, through == service.ends_on] += [charge.pk for charge in group]
        circuit_ids = [charge.circuit_id for charge in group]
        for charge, span in monthly.lines(service, through, account.bill_day, terms):
            if span and charge.amount < 0:
                charge = _less_earlier_credits(act, charge, span, first)
            entry = ledger.draft(
                act,
                charge,
                cause=f"{charge.code}:{first.pk}:{act.today}:{span.first if span else ''}",
                category=Entry.Category.MONTHLY,
                order_id=first.order_id,
                reference=first.reference,
                period_from=span.first if span else None,
                period_to=span.last if span else None,
                detail={"price": str(service.price), "circuits": {row.service_id: row.circuit_id for row in group}},
            )
            entry.reason = f"{len(group)} × {first.description}, {listed(circuit_ids)}. {charge.reason}"
            entries.append(entry)
    for (through, closed), ids in reached.items():
        # The minimum period is settled once, even if the last day should yet move.
        RecurringCharge.objects.filter(pk__in=ids).update(
            billed_through=through, closed=closed, **({"minimum": ZERO} if closed else {})
        )
    return entries


@prepared.query
def _begun(account_id: int, today: date) -> QuerySet[RecurringCharge]:
    return RecurringCharge.objects.filter(account_id=account_id, closed=False, starts_on__lte=today).order_by("pk")


def _less_earlier_credits(act: Act, credit: Charge, unused: Span, recurring: RecurringCharge) -> Charge:
    """Days that were waived, or credited in a dispute, are not given back again."""
    covering = act.account.entries.filter(
        order_id=recurring.order_id, code=monthly.MONTHLY, amount__gt=0, period_to__gte=unused.last
    )
    for line in covering.filter(period_from__lte=unused.first):
        if str(recurring.service_id) in line.detail["circuits"] and (left := ledger.left_of(line)) != line.amount:
            share = f"{dollars(left)}/{dollars(line.amount)}"
            reason = f"{credit.reason} That × {share}, as the rest of line {line.pk} was already credited."
            return replace(credit, amount=to_cents(credit.amount * left / line.amount) + ZERO, reason=reason)
    return credit


def _running(service_ids: Iterable[int]) -> Iterable[RecurringCharge]:
    return RecurringCharge.objects.filter(service_id__in=service_ids, ends_on=None).order_by("pk")


def _grouped(charges: Iterable[RecurringCharge]) -> Iterator[list[RecurringCharge]]:
    """An order's circuits share a line, and its one rounding, for as long as their dates agree."""
    groups = defaultdict(list)
    for charge in charges:
        groups[charge.order_id, charge.starts_on, charge.ends_on, charge.billed_through].append(charge)
    yield from groups.values()


def _as_one(group: Sequence[RecurringCharge]) -> monthly.Service:
    price, minimum, first = total(row.price for row in group), total(row.minimum for row in group), group[0]
    return monthly.Service(price, first.starts_on, first.ends_on, first.billed_through, minimum)
