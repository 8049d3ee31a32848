"""The released address of `foundation.database.columns`."""

from foundation.database.columns import MoneyColumn

__all__ = ["MoneyColumn"]
