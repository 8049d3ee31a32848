"""The ledger against the history, which tells of every entry and payment once."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from heapq import merge
from typing import NamedTuple

from django.db.models import QuerySet

from carriers.models import Account
from foundation.values.money import dollars
from notices.models import Event
from ordering.models import Order


class Item(NamedTuple):
    """An entry or a payment, as one side has it."""

    id: int
    amount: Decimal
    what: str | None  # its code or kind, if that side says
    order_id: int | None

    def agrees_with(self, kept: "Item") -> bool:
        return self.amount == kept.amount and self.what in (None, kept.what) and self.order_id in (None, kept.order_id)

    def __str__(self) -> str:
        about = f" for {self.what}" if self.what else ""
        return dollars(self.amount) + about + (f" on {Order(pk=self.order_id).number}" if self.order_id else "")


def entries(account: Account) -> Iterator[str]:
    kept = account.entries.order_by("pk").values_list("pk", "amount", "code", "order_id")
    events = _events(account).values_list("order_id", "data__entries", "data__posted")
    told = (
        Item(item["id"], Decimal(item["amount"]), item.get("code"), item.get("order", order_id))
        for order_id, listed, posted in events.iterator()
        for item in listed or posted or ()
    )
    return _compare("Entry", map(Item._make, kept.iterator()), told)


def payments(account: Account) -> Iterator[str]:
    kept = account.payments.order_by("pk").values_list("pk", "amount", "kind")
    events = _events(account).filter(data__has_key="payments").values_list("data__payments", flat=True)
    told = (Item(item["id"], Decimal(item["amount"]), item["kind"], None) for row in events.iterator() for item in row)
    return _compare("Payment", (Item(*row, None) for row in kept.iterator()), told)


def _events(account: Account) -> QuerySet[Event]:
    return Event.objects.filter(account=account).order_by("pk")


def _compare(noun: str, kept: Iterable[Item], told: Iterable[Item]) -> Iterator[str]:
    """Both run in nearly the same order, so only the few items that still await their match are held."""
    waiting: dict[tuple[int, bool], Item] = {}
    sides = ((item, True) for item in kept), ((item, False) for item in told)
    for item, in_ledger in merge(*sides, key=lambda pair: pair[0].id):
        if match := waiting.pop((item.id, not in_ledger), None):
            row, story = (item, match) if in_ledger else (match, item)
            if not story.agrees_with(row):
                yield f"{noun} {row.id} is {row}, but the history has {story}."
        else:
            waiting[item.id, in_ledger] = item
    for (_, in_ledger), item in waiting.items():
        fault = "is not in the history" if in_ledger else "is in the history, with no row of its own in the ledger"
        yield f"{noun} {item.id}, {item}, {fault}."
