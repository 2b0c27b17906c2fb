"""How old an authority file is. When in doubt the earlier date is taken, so that an update misses nothing."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime
from pathlib import Path

from reconcilers.common.archives import packing_of
from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.files import data_files

_EARLIEST = date(2000, 1, 1)
# When a record was changed: in MADS/RDF and SKOS of any syntax, and in the 005 of ISO 2709, MARCXML and MarcEdit text.
_CHANGE_DATES = [
    re.compile(mark)
    for mark in (
        rb"recordChangeDate.{1,120}?(20\d\d)-(\d\d)-(\d\d)T",
        rb"createdDate.{1,120}?(20\d\d)-(\d\d)-(\d\d)T",
        rb'[\x1e> "](20\d\d)(\d\d)(\d\d)\d{6}\.\d',
    )
]
_BLOCK = 1 << 22


def file_date(path: Path, published: date | None = None) -> date:
    """The earliest of the days when it was gzipped, `published` by a server, and saved."""
    with path.open("rb") as file:
        head = file.read(8)
    packed = int.from_bytes(head[4:], "little") if packing_of(head) == "gzip" else 0
    days = [datetime.fromtimestamp(max(moment, 0), UTC).date() for moment in (packed, path.stat().st_mtime)]
    today = datetime.now(UTC).date()
    return min(day for day in (*days, published or today, today) if day > _EARLIEST)


def newest_change(path: Path, not_after: date) -> date | None:
    """The last day on which one of its records was changed. It reads the whole file. None if they do not say."""
    found: set[tuple[bytes, bytes, bytes]] = set()
    try:
        for _, file, _ in data_files(path):
            block = file.read(_BLOCK)
            pattern = next((pattern for pattern in _CHANGE_DATES if pattern.search(block)), None)
            while pattern and block:
                found.update(pattern.findall(block))
                block = file.read(_BLOCK)
    except (OSError, MarcEnrichError):
        return None
    days = []
    for parts in found:
        with suppress(ValueError):
            days.append(date(*map(int, parts)))
    return max((day for day in days if day <= not_after), default=None)
