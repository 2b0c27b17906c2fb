"""A download on disk, whole or not, beside a note of which edition of the file its bytes belong to."""

import json
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import NamedTuple

from reconcilers.common.archives import DamagedFile, packing_of
from reconcilers.common.errors import refuse_newer
from reconcilers.common.files import data_files, replacing

_FORMAT = 1


class Edition(NamedTuple):
    """What a server says about a file. It may leave out any of it."""

    address: str
    etag: str
    last_modified: str
    size: int | None

    @property
    def validator(self) -> str:
        """The value for If-Range, which does not take a weak ETag."""
        usable = (mark for mark in (self.etag, self.last_modified) if mark.isascii() and not mark.startswith("W/"))
        return next(filter(None, usable), "")

    @property
    def day(self) -> date | None:
        try:
            return parsedate_to_datetime(self.last_modified).date()
        except (ValueError, OverflowError):
            return None

    def sized(self, size: int | None) -> "Edition":
        return self if size is None else self._replace(size=size)

    def differs_from(self, other: "Edition") -> bool:
        return any(mine and theirs and mine != theirs for mine, theirs in zip(self, other, strict=True))

    def is_same_as(self, other: "Edition") -> bool:
        """False too when the server says too little to tell."""
        shares_a_mark = (self.etag and other.etag) or (self.last_modified and other.last_modified)
        return bool(shares_a_mark) and not self.differs_from(other)


class PartFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._note = path.with_name(f"{path.name}.edition")
        self.edition: Edition | None = None
        # Without its note, a file is fetched from its start.
        with suppress(FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
            stored = json.loads(self._note.read_bytes())
            refuse_newer(self._note, "download", stored.pop("format"), _FORMAT)
            self.edition = Edition(**stored)

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    @property
    def is_packed(self) -> bool:
        if not self.size:
            return False
        with self.path.open("rb") as file:
            return bool(packing_of(file.read(512)))

    @property
    def can_resume(self) -> bool:
        """Whether a splice of two editions would be noticed, by the server's validator or by an archive's checksum."""
        return bool(self.edition and self.size and (self.edition.validator or self.is_packed))

    def tail(self, count: int) -> bytes:
        if not count:
            return b""
        with self.path.open("rb") as file:
            file.seek(-count, os.SEEK_END)
            return file.read()

    def write(self, edition: Edition, start: int, chunks: Iterable[bytes], received: Callable[[int], None]) -> None:
        """Append to the file or, when `start` is 0, begin it again."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("ab" if start else "wb") as file:
            # The old bytes are gone before the note names the new edition.
            with replacing(self._note) as scratch:
                scratch.write_text(json.dumps({"format": _FORMAT, **edition._asdict()}), encoding="ascii")
            self.edition = edition
            for chunk in chunks:
                file.write(chunk)
                file.flush()
                received(len(chunk))
            os.fsync(file.fileno())

    def unpacks(self) -> bool:
        """Whether a packed file is whole, which takes reading all of it."""
        try:
            for member in data_files(self.path):
                while member.file.read(1 << 20):
                    pass
        except DamagedFile:
            return False
        return True

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)
        self.edition = None
