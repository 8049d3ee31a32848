"""From a file of any size, as it was sent, to plain UTF-8 on disk."""

import codecs
import gzip
import hashlib
import shutil
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from billing.usage.intake.workspace import Workspace
from foundation.errors import BadFile
from foundation.text import marked_encoding

CHUNK = 2**20
GZIP_MARK = b"\x1f\x8b"


def head_of(path: Path, size: int = CHUNK) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def unpacked(path: Path, work: Workspace) -> Path:
    """The content, under a name of our own: DuckDB would take a * or a .gz in the sender's as an instruction."""
    if path.exists() and not path.is_file():
        raise BadFile("This is a folder or a pipe, not a file.")
    plain = work.folder / "content"
    if head_of(path, 2) != GZIP_MARK:
        plain.symlink_to(path.resolve())
        return plain
    room, size = shutil.disk_usage(work.folder).free // 2, path.stat().st_size
    try:
        with path.open("rb") as packed, gzip.open(packed) as source, plain.open("wb") as target:
            while chunk := source.read(CHUNK):
                target.write(chunk)
                work.progress("Unpacking", packed.tell() / size)
                if target.tell() > room:
                    raise BadFile("Unpacked, this file would take more than half of the free disk space. Split it.")
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise BadFile("This gzip file is damaged or cut short. Fetch it again.") from None
    return plain


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class Text:
    path: Path  # in UTF-8
    encoding: str  # as it was sent
    sha256: str  # likewise
    lines: int  # up to the last that holds anything


def as_utf8(path: Path, work: Workspace) -> Text:
    """The encoding must fit the whole file: a long one may be ASCII for its first million rows."""
    marked = marked_encoding(head_of(path, 4))
    with ThreadPoolExecutor(1) as pool:
        digest = pool.submit(sha256_of, path)
        for encoding in [marked] if marked else ["utf-8", "cp1252"]:
            try:
                text = path if encoding.startswith("utf-8") else _transcoded(path, encoding, work)
                lines = _count_lines(text, work)
            except UnicodeError:
                continue
            return Text(text, encoding, digest.result(), lines)
    raise BadFile("This is not Parquet, xlsx, or text in UTF-8, UTF-16 or Windows-1252.")


def _chunks(path: Path, doing: str, work: Workspace) -> Iterator[bytes]:
    size = path.stat().st_size
    with path.open("rb") as file:
        while chunk := file.read(CHUNK):
            yield chunk
            work.progress(doing, file.tell() / size)


def _transcoded(path: Path, encoding: str, work: Workspace) -> Path:
    with (target := work.folder / "utf-8").open("wb") as file:
        for text in codecs.iterdecode(_chunks(path, "Decoding", work), encoding):
            file.write(text.encode())
    return target


def _count_lines(path: Path, work: Workspace) -> int:
    """Raises `UnicodeError` unless the file is UTF-8."""
    decoder, breaks, tail = codecs.getincrementaldecoder("utf-8")(), 0, b""
    for tail in _chunks(path, "Checking", work):
        if not tail.isascii() or decoder.getstate()[0]:
            decoder.decode(tail)
        # Several times quicker than `count`, which looks at each byte in turn.
        breaks += len(tail) - len(tail.replace(b"\n", b""))
    decoder.decode(b"", final=True)
    return breaks - tail[len(tail.rstrip(b"\r\n")) :].count(b"\n") + 1
