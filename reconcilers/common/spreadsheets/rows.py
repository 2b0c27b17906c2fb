"""The one streaming reader for users' tables: it finds the header, and gives each row's cells by column name."""

import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.files import open_binary
from reconcilers.common.spreadsheets.delimited import SEPARATORS, DelimitedText

_TITLE_ROWS = 30
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

Required = Sequence[str | Sequence[str]]
# A row's cells, or what is wrong with it.
Cells = list[str] | str


class Row:
    """A row that is not empty. `row["name"]` is a trimmed cell, and is empty where the table lacks the column."""

    __slots__ = ("cells", "number", "sheet")

    def __init__(self, number: int, cells: dict[str, str], sheet: str = "") -> None:
        self.number, self.cells, self.sheet = number, cells, sheet

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    @property
    def place(self) -> str:
        return f"sheet '{self.sheet}', row {self.number}" if self.sheet else f"row {self.number}"


class _Header(NamedTuple):
    number: int
    cells: list[str]
    positions: dict[str, int]


class _HeaderSearch:
    """Looks for the row that names the required columns, and remembers the nearest miss for the message."""

    def __init__(self, path: Path, columns: Mapping[str, Sequence[str]], required: Required) -> None:
        self._path = path
        self._required = [[need] if isinstance(need, str) else list(need) for need in required]
        self._spellings = {
            _plain(spelling): (rank, column)
            for column, others in columns.items()
            for rank, spelling in reversed(list(enumerate([column, *others])))
        }
        self._nearest: _Header | None = None

    def among(self, rows: Iterable[tuple[int, Cells]]) -> _Header | None:
        headers = (self._header(number, cells) for number, cells in rows if isinstance(cells, list) and any(cells))
        for header in islice(headers, _TITLE_ROWS):
            if not self._lacking(header):
                return header
            if self._nearest is None or _fit(header) > _fit(self._nearest):
                self._nearest = header
        return None

    def _header(self, number: int, cells: list[str]) -> _Header:
        spelt = ((self._spelling(cell), at) for at, cell in enumerate(cells))
        found = sorted((spelling, at) for spelling, at in spelt if spelling)
        header = _Header(number, cells, {column: at for (_, column), at in reversed(found)})
        twice = [cells[one[1]] for one, other in pairwise(found) if one[0] == other[0]]
        if twice and not self._lacking(header):
            raise MarcEnrichError(f"{self._path}: row {number} has two columns for '{twice[0]}'. Rename one of them.")
        return header

    def _spelling(self, cell: str) -> tuple[int, str] | None:
        """A header may carry a gloss in brackets, as in `姓名 (name)`."""
        return self._spellings.get(_plain(cell)) or self._spellings.get(_plain(re.split(r"[(（]", cell)[0]))

    def _lacking(self, header: _Header) -> list[list[str]]:
        return [choice for choice in self._required if not any(column in header.positions for column in choice)]

    def failure(self) -> MarcEnrichError:
        if self._nearest is None:
            return MarcEnrichError(f"{self._path}: the file has no rows.")
        lacking = " and ".join(" or ".join(map(repr, choice)) for choice in self._lacking(self._nearest))
        seen = ", ".join(cell[:30] for cell in self._nearest.cells[:12] if cell)
        return MarcEnrichError(
            f"{self._path}: no header row has a column called {lacking}. Row {self._nearest.number} has: {seen}."
        )


def _fit(header: _Header) -> int:
    return len(header.positions)


def _plain(spelling: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", spelling).casefold())


def read_rows(
    path: Path,
    columns: Mapping[str, Sequence[str]],
    required: Required,
    encoding: str | None = None,
    *,
    on_bad_row: Callable[[str], None] | None = None,
) -> Iterator[Row]:
    """The rows of a CSV, TSV or xlsx file.

    `columns` gives each column's other spellings. An item of `required` is a column, or several of which one will do.
    A row that cannot be read is an error, unless `on_bad_row` is given, which is then called.
    """

    def refuse(problem: str) -> None:
        raise MarcEnrichError(f"{path}: {problem}.")

    search = _HeaderSearch(path, columns, required)
    try:
        with open_binary(path) as file:
            opening = file.read(4)
        if opening == _OLD_EXCEL:
            refuse("this is an old (.xls) or password-protected Excel file. Save it as plain .xlsx or as CSV UTF-8")
        if opening == b"PK\x03\x04":
            yield from _workbook_rows(path, search, on_bad_row or refuse)
        else:
            yield from _text_rows(DelimitedText(path, encoding), search, on_bad_row or refuse)
    except (EOFError, zlib.error, UnicodeError) as error:
        refuse(f"the file is cut off or damaged ({error})")
    except OSError as error:
        refuse(f"the file cannot be read ({error.strerror or error})")


def _text_rows(text: DelimitedText, search: _HeaderSearch, on_bad_row: Callable[[str], None]) -> Iterator[Row]:
    headers = {mark: header for mark in text.declared or SEPARATORS if (header := search.among(text.rows(mark)))}
    if not headers:
        raise search.failure()
    separator = max(headers, key=lambda mark: _fit(headers[mark]))
    yield from _named(text.rows(separator), headers[separator], "", on_bad_row, strict=True)


def _workbook_rows(path: Path, search: _HeaderSearch, on_bad_row: Callable[[str], None]) -> Iterator[Row]:
    from reconcilers.common.spreadsheets.workbooks import sheets

    found = False
    for title, rows in sheets(path):
        if header := search.among(rows):
            yield from _named(rows, header, title if found else "", on_bad_row, strict=False)
            found = True
    if not found:
        raise search.failure()


def _named(
    rows: Iterable[tuple[int, Cells]], header: _Header, sheet: str, on_bad_row: Callable[[str], None], *, strict: bool
) -> Iterator[Row]:
    """`strict` refuses a row that is wider than the header: a separator inside a name has moved its cells."""
    width = len(header.cells)
    positions = list(header.positions.items())
    for number, cells in rows:
        if number <= header.number or cells == header.cells:
            continue
        if strict and len(cells) > width and isinstance(cells, list) and "".join(cells[width:]).strip():
            cells = (
                f"it has {len(cells)} cells and the header has {width}; a cell that holds the separator needs quotes"
            )
        if isinstance(cells, str):
            on_bad_row(f"{Row(number, {}, sheet).place}: {cells}")
            continue
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        named = {column: cells[at].strip() for column, at in positions}
        if any(named.values()):
            yield Row(number, named, sheet)
