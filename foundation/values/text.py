from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def as_id(text: str) -> int | None:
    """A row's id as an address gives it. More digits would overflow the database's integer."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None
