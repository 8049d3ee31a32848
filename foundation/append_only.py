"""The released address of `foundation.database.append_only`."""

from foundation.database.append_only import AppendOnly

__all__ = ["AppendOnly"]
