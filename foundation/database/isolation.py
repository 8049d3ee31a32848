from typing import Any


def read_committed(connection: Any, **_: Any) -> None:
    """The settings give each transaction its level. This gives it to the statements that run outside one."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET default_transaction_isolation = 'read committed'")
