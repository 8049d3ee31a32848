"""Turning a user's file into text."""

import codecs
from pathlib import Path

from foundation.errors import BadFile

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes give away, if they do."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) >= 4 and head[1] == head[3] == 0 and head[0] and head[2]:
        return "utf-16-le"
    if len(head) >= 4 and head[0] == head[2] == 0 and head[1] and head[3]:
        return "utf-16-be"
    return None


def encoding_of(raw: bytes, *, whole: bool = True) -> str:
    """A byte-order mark, then UTF-8, then cp1252: detectors misread short files, so none is used.

    Bytes that are not the whole file may end in the middle of a character.
    """
    marked = marked_encoding(raw)
    for encoding in [marked] if marked else ["utf-8", "cp1252"]:
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(raw, final=whole)
        except UnicodeError:
            continue
        if "\0" not in text:
            return encoding
    raise BadFile("This is not a text file in UTF-8, UTF-16 or Windows-1252.")


def decode(raw: bytes) -> str:
    return raw.decode(encoding_of(raw))


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise BadFile(f"Cannot read the file: {error.strerror}.") from error
