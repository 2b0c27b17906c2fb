"""Opening an input: a file or standard input, gzipped or zipped, in bytes or in UTF-16."""

import codecs
import gzip
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from enrich.marc.piece import BLOCK, MEGABYTE, Window
from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.files import GZIP_MARK

ARCHIVE_DEPTH = 3
# MARCXML packs about 20 to 1. Small files are let through whatever their ratio.
UNPACKED_RATIO = 200
UNPACKED_ALLOWANCE = 64 * MEGABYTE

Read = Callable[[int], bytes]
_DAMAGED = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, UnicodeError)
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class _Stream:
    """A reader that can look at its first bytes without using them up, as a pipe cannot."""

    def __init__(self, read: Read) -> None:
        self._read = read
        self.head = self._unread = read(32)

    def read(self, size: int) -> bytes:
        taken, self._unread = self._unread[:size], self._unread[size:]
        return taken + self._read(size - len(taken))


class Input:
    """One file named by the user, which holds one stream of records, or several if it is a zip archive."""

    def __init__(self, path: Path) -> None:
        self.name = "standard input" if str(path) == "-" else str(path)
        self.consumed = 0
        self._path = path
        self._unpacked = 0

    def windows(self) -> Iterator[Window]:
        with self._open() as file, self._explained(self.name):

            def read(size: int) -> bytes:
                block = file.read(size)
                self.consumed += len(block)
                return block

            yield from self._unpack(self.name, read, 0)

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        if str(self._path) == "-":
            yield sys.stdin.buffer
            return
        if self._path.is_dir():
            raise MarcEnrichError(f"{self.name}: this is a folder; name the files in it.")
        try:
            file = self._path.open("rb")
        except OSError as error:
            raise MarcEnrichError(f"{self.name}: {error.strerror}.") from error
        with file:
            yield file

    @staticmethod
    @contextmanager
    def _explained(name: str) -> Iterator[None]:
        try:
            yield
        except _DAMAGED as error:
            raise MarcEnrichError(
                f"{name}: the file is damaged or cut off, and cannot be unpacked ({error})."
            ) from None

    def _unpack(self, name: str, read: Read, depth: int) -> Iterator[Window]:
        if depth > ARCHIVE_DEPTH:
            raise MarcEnrichError(f"{name}: archives are nested past the limit of {ARCHIVE_DEPTH}.")
        stream = _Stream(read)
        if stream.head.startswith(GZIP_MARK):
            unzipped = gzip.GzipFile(fileobj=cast(IO[bytes], stream), mode="rb")
            yield from self._unpack(name, self._limited(name, unzipped.read), depth + 1)
        elif stream.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self._members(name, stream, depth)
        else:
            yield Window(name, self._wide_to_utf8(name, stream))

    def _members(self, name: str, stream: _Stream, depth: int) -> Iterator[Window]:
        # A zip archive's table of contents is at its end, and a pipe cannot be read backwards.
        with tempfile.TemporaryFile() as copy:
            while block := stream.read(BLOCK):
                copy.write(block)
            try:
                with zipfile.ZipFile(copy) as archive:
                    self._check_size(name, sum(member.file_size for member in archive.infolist()))
                    for member in archive.infolist():
                        if member.is_dir() or member.filename.startswith("__MACOSX/"):
                            continue
                        inner = f"{name}/{member.filename}"
                        with archive.open(member.filename if member.flag_bits & 1 else member) as file:
                            yield from self._unpack(inner, self._limited(inner, file.read), depth + 1)
            except (RuntimeError, ValueError, OSError) as error:
                raise MarcEnrichError(f"{name}: the zip archive cannot be unpacked ({error}).") from None

    def _limited(self, name: str, read: Read) -> Read:
        def limited(size: int) -> bytes:
            with self._explained(name):
                block = read(size)
            self._unpacked += len(block)
            self._check_size(name, self._unpacked)
            return block

        return limited

    def _check_size(self, name: str, unpacked: int) -> None:
        if unpacked > max(UNPACKED_ALLOWANCE, UNPACKED_RATIO * self.consumed):
            raise MarcEnrichError(
                f"{name}: it unpacks to more than {UNPACKED_RATIO} times its size, which is the limit. "
                "If you trust it, unpack it first."
            )

    def _wide_to_utf8(self, name: str, stream: _Stream) -> Read:
        """UTF-16 and UTF-32 become UTF-8, so that the splitters need know only one way of writing ASCII."""
        encoding = _wide_encoding(stream.head)
        if not encoding:
            return stream.read
        decoder = codecs.getincrementaldecoder(encoding)()

        def read(size: int) -> bytes:
            block = stream.read(size)
            try:
                # Half a character at the very end is a cut-off file, whose last record is set aside anyway.
                return decoder.decode(block).encode()
            except UnicodeError as error:
                raise MarcEnrichError(f"{name}: it starts as {encoding.upper()} but is not ({error}).") from None

        return read


def _wide_encoding(head: bytes) -> str:
    for mark, encoding in _WIDE_MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:8:2], head[1:8:2]
    if len(head) >= 8 and all(even) and not any(odd):
        return "utf-16-le"
    return "utf-16-be" if len(head) >= 8 and all(odd) and not any(even) else ""
