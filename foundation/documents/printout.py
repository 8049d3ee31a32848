"""A document as plain text in a fixed layout. It is stored as issued, and shown as a page or a PDF."""

from datetime import date

from pydantic import BaseModel


class Table(BaseModel):
    columns: list[str]
    widths: list[int]  # relative
    rows: list[list[str]]
    # The last column holds amounts, set flush right.
    amounts: bool = False
    total: tuple[str, str] | None = None


class Section(BaseModel):
    heading: str = ""
    facts: list[tuple[str, str]] = []
    table: Table | None = None
    text: str = ""


class Printout(BaseModel):
    title: str
    reference: str
    issued: date
    sender: list[str]
    addressee: list[str]
    sections: list[Section]
    footer: str
