"""Refuse a workbook that would fill the memory, before openpyxl, which has no limits, builds anything from it."""

import re
import zipfile
from pathlib import Path
from typing import IO
from xml.parsers import expat

from reconcilers.common.errors import MarcEnrichError

LARGEST_UNPACKED = 1 << 30
MOST_ROWS = 1 << 20
_MOST_GROWTH = 200
_ANY_GROWTH_BELOW = 4 << 20
_DEEPEST = 100
_LARGEST_ROW = 8 << 20
_MOST_TAGS_IN_A_ROW = 200_000
_MOST_OTHER_TAGS = 1_000_000
_NEVER_OPENED = re.compile(r"xl/(?:calcChain|pivotCache|drawings|externalLinks)")


def refusal(path: Path, excess: str) -> MarcEnrichError:
    return MarcEnrichError(f"{path}: the workbook {excess}, which is the limit. Save the sheet as CSV UTF-8.")


def check_limits(path: Path, archive: zipfile.ZipFile) -> None:
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > LARGEST_UNPACKED:
        raise refusal(path, f"unpacks to over {LARGEST_UNPACKED >> 30} GB")
    if unpacked > max(_ANY_GROWTH_BELOW, _MOST_GROWTH * path.stat().st_size):
        raise refusal(path, f"unpacks to over {_MOST_GROWTH} times its size")
    for part in archive.infolist():
        if part.filename.endswith((".xml", ".rels")) and not _NEVER_OPENED.match(part.filename):
            with archive.open(part) as xml:
                _Measurer(path).read(xml)


class _Measurer:
    """openpyxl holds one row, or one shared string, at a time, and all the other tags of a part together."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._depth = self._row_depth = 0
        self._row_tags = self._other_tags = self._bytes = 0

    def read(self, xml: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._doctype
        while block := xml.read(1 << 16):
            self._bytes += len(block)
            parser.Parse(block)
            if self._bytes > _LARGEST_ROW or self._row_tags > _MOST_TAGS_IN_A_ROW:
                raise refusal(self._path, f"has a row of over {_LARGEST_ROW >> 20} MB or {_MOST_TAGS_IN_A_ROW:,} tags")
            if self._other_tags > _MOST_OTHER_TAGS:
                raise refusal(self._path, f"has over {_MOST_OTHER_TAGS:,} XML tags outside its rows")

    def _start(self, tag: str, _attributes: object) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise refusal(self._path, f"has XML nested over {_DEEPEST} deep")
        if self._row_depth:
            self._row_tags += 1
            return
        self._row_tags = self._bytes = 0
        if tag.rpartition(":")[2] in ("row", "si"):
            self._row_depth = self._depth
        else:
            self._other_tags += 1

    def _end(self, _tag: str) -> None:
        if self._depth == self._row_depth:
            self._row_depth = 0
        self._depth -= 1

    def _doctype(self, *_declared: object) -> None:
        raise MarcEnrichError(f"{self._path}: the workbook's XML has a DOCTYPE, which no spreadsheet program writes.")
