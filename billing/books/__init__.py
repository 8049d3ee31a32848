"""Keeping the ledger equal to what the facts give. Callers hold the account's lock.

An action records facts and calls `update`, which does the same two things whatever they were:

1. `price`: the months, ports and usage whose facts have changed are priced again.
2. `post`: `billing.rules.reckoning` says what should stand of everything, and the difference is posted.
"""

from billing.books.corrections import worth
from billing.books.facts import reach
from billing.books.posting import Update, post, price, update

__all__ = ["Update", "post", "price", "reach", "update", "worth"]
