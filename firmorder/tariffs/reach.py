"""Which accounts a file can touch."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import Count, Max, Min, Q

from billing.models import Portion, UsageTotal
from carriers.models import Account
from foundation.values.dates import brief
from ordering.models import Order
from tariffs_app.actions import File, Stored
from tariffs_app.rules.rate_file import RateFile

BILLED = Q(portions__status__in=[Portion.Status.BILLED, Portion.Status.FREE])
KINDS = {"billed usage": BILLED, "usage not yet billed": Q(bill_date=None) | Q(portions__status=Portion.Status.UNRATED)}


def accounts_under(files: Iterable[File]) -> set[int]:
    found: set[int] = set()
    for file in files:
        accounts = Account.objects.filter(tariff__code__in=file.tariffs if isinstance(file, RateFile) else [file.code])
        if isinstance(file, RateFile) and file.carrier:
            accounts = accounts.filter(carrier__ccna=file.carrier)
        found.update(accounts.values_list("pk", flat=True))
    return found


def covered_by(texts: Iterable[Stored]) -> dict[int, list[str]]:
    """For each account, what it already has in the days on which these texts are in force, in words."""
    found = defaultdict(list)
    for text in texts:
        whose = Q(account__tariff__code=text.tariff) & (Q(account__carrier__ccna=text.ccna) if text.ccna else Q())
        for kind, which in KINDS.items():
            totals = UsageTotal.objects.filter(whose, which, day__range=text.days, quantity__gt=0)
            for account_id, first, last in totals.values_list("account").annotate(Min("day"), Max("day")):
                found[account_id].append(f"{text.label} covers {kind} {_between(first, last)}.")
        if text.revision_id:
            orders = Order.objects.filter(whose, application_date__range=text.days)
            for account_id, count in orders.values_list("account").annotate(Count("pk")):
                found[account_id].append(f"{text.label} covers the Application Date of {count:,} of its orders.")
    return found


def _between(first: date, last: date) -> str:
    return f"of {brief(first)}" if first == last else f"from {brief(first)} to {brief(last)}"
