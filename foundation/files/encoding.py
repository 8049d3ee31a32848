"""Turning a user's file into text."""

import codecs
import re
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
# Nearly any bytes decode as cp1252. These are UTF-8's accents and quotes, or a whole word in another script.
_NOT_CP1252 = re.compile(rb"(?:[\xc2\xc3]|\xe2\x80)[\x80-\xbf]|[\xa1-\xff]{4}")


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
        if "\0" in text:
            continue
        if encoding == "cp1252" and (doubt := _NOT_CP1252.search(raw)):
            line = raw.count(b"\n", 0, doubt.start()) + 1
            raise BadFile(
                f"Line {line}: The file mixes encodings, or has one other than UTF-8, UTF-16 or Windows-1252. "
                "Save it as UTF-8."
            )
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
