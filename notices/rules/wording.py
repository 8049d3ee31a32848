"""What an email about an event says. It is plain text, so what a user typed can be nothing else."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from foundation.values.money import dollars


def header(text: str) -> str:
    """One line, with nothing that a mail reader would decode as an RFC 2047 word."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split()).replace("=?", "= ?")


def subject(kind: str, headline: str, about: str) -> str:
    headline = headline or kind.replace(".", " ").replace("_", " ").capitalize()
    return f"{headline}: {about}" if about else headline


def body(summary: str, data: Mapping[str, Any], site: str, path: str) -> str:
    paragraphs = [summary]
    if entries := data.get("entries"):
        paragraphs.append("\n".join(["Posted to your account:", *map(_entry, entries)]))
    if document := data.get("document"):
        paragraphs.append(f"{document['title']}:\n{site}{document['path']}")
    paragraphs.append(f"See it in the portal:\n{site}{path or '/'}")
    return "\n\n".join(paragraphs) + "\n"


def _entry(entry: Mapping[str, Any]) -> str:
    section = f" ({entry['section']})" if entry["section"] else ""
    return f"  {entry['name']} {dollars(Decimal(entry['amount']))}{section}"
