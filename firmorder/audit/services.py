"""The inventory against the monthly charges."""

from collections.abc import Iterator
from heapq import merge
from itertools import groupby
from operator import itemgetter

from billing.models import RecurringCharge
from carriers.models import Account
from foundation.money import ZERO, dollars
from ordering.models import Circuit


def monthly_charges(account: Account) -> Iterator[str]:
    """Each priced circuit in service has one running charge, at its price, and nothing else has any."""
    priced = account.circuits.filter(status=Circuit.Status.IN_SERVICE).exclude(monthly_price=None).order_by("pk")
    running = RecurringCharge.objects.filter(account=account, ends_on=None, closed=False).order_by("service_id")
    circuits = ((*row, False) for row in priced.values_list("pk", "circuit_id", "monthly_price").iterator())
    charges = ((*row, True) for row in running.values_list("service_id", "circuit_id", "price").iterator())
    for _, group in groupby(merge(circuits, charges, key=itemgetter(0)), key=itemgetter(0)):
        rows = list(group)
        prices = [dollars(price or ZERO) for _, _, price, is_charge in rows if not is_charge]
        charged = [dollars(price or ZERO) for _, _, price, is_charge in rows if is_charge]
        if prices != charged:
            state = f"is in service at {prices[0]} a month" if prices else "is not in service at a price"
            yield f"Circuit {rows[0][1]} {state}, but is charged {' and '.join(charged) or 'nothing'}."
