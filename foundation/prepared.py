"""The released address of `foundation.database.prepared`."""

from foundation.database.prepared import delete, insert, query, update

__all__ = ["delete", "insert", "query", "update"]
