"""Every second that a bill took up is billed, free or unrated, exactly once."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from operator import itemgetter

from carriers.models import Account


def portions(account: Account) -> Iterator[str]:
    rows = account.usage.order_by("pk").values_list("pk", "bill_date", "portions__fraction")
    for (total_id, bill_date), parts in groupby(rows.iterator(), itemgetter(0, 1)):
        share = sum((Fraction(fraction or 0) for _, _, fraction in parts), Fraction())
        if share != (wanted := 1 if bill_date else 0):
            yield f"The portions of usage total {total_id} add up to {share} of it, not {wanted}."
