"""The entities of an authority table. Its columns are in config/table-columns.toml."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from reconcilers import identifiers
from reconcilers.authority.uris import LDT_SCHEMES, TEMPLATE_ADVICE, UnusableRecord, checked_uri, templated
from reconcilers.common.config import rule_table
from reconcilers.common.spreadsheets import Row, read_rows
from reconcilers.model import Entity, Form, Kind
from reconcilers.names.access_points import tidy
from reconcilers.names.parts import with_closed_dashes

LONGEST_HEADING = 9999
_SCHEME_COLUMNS = ("viaf", "isni", "wikidata", "orcid", "lccn", "twnaf")
_PLAIN_COLUMNS = frozenset({"name", "uri", "id", "type"})
_EMPTY = frozenset({"", "-", "--", "—", "–", "?", "n/a", "na", "null", "none", "nan", "\\n", "unknown", "不詳", "不详"})
_ERROR_VALUE = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|NUM!|DIV/0!|NULL!|#+)")
_ROUNDED = re.compile(r"(?i)\d(?:[.,]\d+)?E\+\d+|\d[.,]\d+E\d+|[1-9]\d{14}000+")
_GROUPED = re.compile(r"\d{1,3}(?:[,.'’ \xa0\u202f]\d{3})+")
_AS_TEXT = re.compile(r'="(.*)"|\'(.*)|(\d+)[.,]00?')
_BETWEEN_NAMES = re.compile(r"[|｜\n]")
_BETWEEN_NUMBERS = re.compile(r"[|｜\n;]")
_BETWEEN_DYNASTIES = re.compile(r"[|｜\n;；、,，/]")
_YEAR_LAST = re.compile(r"(?:\d\d?|[A-Za-z]{3,9})[-/. ]+(?:\d\d?|[A-Za-z]{3,9})[-/., ]+(\d{4})(?: [\d:]+)?")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[/.年]\d\d?[/.月]\d\d?日?|-\d\d-\d\d[ T][\d:]+Z?|[.,]00?)")
_FIX = "Format the column as text, and copy it in again from its source"


class _Table(NamedTuple):
    source: str
    uri_template: str
    trusts_digits: bool
    """Whether an id of digits alone is the number that the source's own scheme gives."""


def table_entities(
    path: Path, source: str, uri_template: str, encoding: str | None, on_problem: Callable[[str, bool], None]
) -> Iterator[tuple[str, Entity]]:
    """Each usable row's place and entity. `on_problem` gets each message, and whether the row was skipped."""
    columns = rule_table("table-columns")["columns"]
    required = ["name", ("uri", "id", *filter(None, [_own_column(source)]))]
    table = None
    for row in read_rows(path, columns, required, encoding, on_bad_row=lambda what: on_problem(what, True)):
        # A table that starts from 1 numbers its own rows, and Taiwan's records have several numbers besides LDT's.
        table = table or _Table(source, uri_template, row["id"] not in ("0", "1") and source not in LDT_SCHEMES)
        left_out: list[str] = []
        try:
            entity = _entity(row, table, left_out)
        except UnusableRecord as cause:
            on_problem(f"{_described(row)}: {cause}", True)
            continue
        for what in left_out:
            on_problem(f"{_described(row)}: {what}", False)
        yield row.place, entity


def _described(row: Row) -> str:
    return f"{row.place} ({' '.join(row['name'][:80].split())})" if row["name"] else row.place


def _entity(row: Row, table: _Table, left_out: list[str]) -> Entity:
    name = _heading(row["name"])
    if not name or _ERROR_VALUE.fullmatch(name):
        raise UnusableRecord("it has no name")
    uri = _uri(row, table)
    kind = _kind(row["type"], left_out)
    if row.cells.keys() <= _PLAIN_COLUMNS:
        return Entity(table.source, uri, kind, Form(name))
    filled = {column: cell for column, cell in row.cells.items() if column not in _PLAIN_COLUMNS and _is_filled(cell)}
    if kind is Kind.UNKNOWN and "creator" in filled:
        kind = Kind.WORK
    creator = tidy(filled.get("creator", "")) if kind is Kind.WORK else ""
    dates = tidy(filled["dates"]) if filled.get("dates", "") not in name else ""
    variants = dict.fromkeys(map(_heading, _several(filled.get("variants"))))
    return Entity(
        table.source,
        uri,
        kind,
        Form(name, dates, creator),
        variants=tuple([Form(variant, "", creator) for variant in variants if variant and variant != name]),
        birth=_date(filled.get("birth", "")),
        death=_date(filled.get("death", "")),
        dynasties=tuple([dynasty.strip("()（）[]") for dynasty in _several(filled.get("dynasty"), _BETWEEN_DYNASTIES)]),
        titles=tuple(map(tidy, _several(filled.get("titles")))),
        identifiers=tuple([other for other in _co_identifiers(filled, left_out) if other != uri]),
    )


def _is_filled(cell: str) -> bool:
    return cell.lower() not in _EMPTY and not _ERROR_VALUE.fullmatch(cell)


def _several(cell: str | None, separators: re.Pattern[str] = _BETWEEN_NAMES) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, separators.split(cell))))) if cell else []


def _heading(text: str) -> str:
    if len(text) > LONGEST_HEADING:
        raise UnusableRecord(f"it has a name of over {LONGEST_HEADING:,} characters, which no MARC field can hold")
    return tidy(with_closed_dashes(text))


@cache
def _kinds() -> dict[str, Kind]:
    types = rule_table("table-columns")["types"]
    named = {word: Kind(kind) for kind, words in types.items() for word in (kind, *words)}
    return named | dict.fromkeys(_EMPTY, Kind.UNKNOWN)


def _kind(stated: str, left_out: list[str]) -> Kind:
    kind = _kinds().get(stated) or _kinds().get(normalize("NFKC", stated).lower().rstrip("."))
    if kind is None:
        left_out.append(f"type '{stated}' is not one of {', '.join(rule_table('table-columns')['types'])}")
    return kind or Kind.UNKNOWN


def _date(cell: str) -> str:
    """Only the year counts in matching, so a date in a local order need not be guessed at."""
    cell = normalize("NFKC", cell)
    if _GROUPED.fullmatch(cell):
        return re.sub(r"\D", "", cell)
    found = cell and (_YEAR_LAST.fullmatch(cell) or _YEAR_FIRST.fullmatch(cell))
    return found[1] if found else cell


@cache
def _own_column(source: str) -> str:
    """The co-identifier column that, in this source, holds each row's own number."""
    scheme = identifiers.schemes().get(source)
    return scheme.code if scheme and scheme.code in _SCHEME_COLUMNS else ""


def _uri(row: Row, table: _Table) -> str:
    if "/" in row["uri"]:
        return _whole_uri(row["uri"])
    if _is_filled(row[column := _own_column(table.source)]):
        return _in_scheme(column, column, _undamaged(column, row[column]))
    column = "id" if _is_filled(row["id"]) else "uri"
    if not _is_filled(row[column]):
        raise UnusableRecord("it has no uri or id")
    number = _undamaged(column, row[column])
    if number.lower().startswith(("http:", "https:")):
        return _whole_uri(number)
    if table.uri_template and column == "id":
        return templated(table.uri_template, number)
    if (scheme := identifiers.schemes().get(table.source)) is None or (column == "uri" and number.isdigit()):
        advice = f"; {TEMPLATE_ADVICE} from it" if column == "id" else ""
        raise UnusableRecord(f"{column} '{number}' is not a URI{advice}")
    if number.isdigit() and not table.trusts_digits and scheme.identifier("1"):
        raise UnusableRecord(
            f"id '{number}' may not be {scheme.name}'s number; if it is, load with --uri-template '{scheme.uri}'"
        )
    return _in_scheme(scheme.code or scheme.name, column, number)


def _whole_uri(text: str) -> str:
    uri = checked_uri(text.strip("<>"))
    if "E+" in uri:
        _undamaged("uri", uri.rpartition("/")[2])
    return uri


def _undamaged(column: str, value: str) -> str:
    value = normalize("NFKC", value)
    if found := _AS_TEXT.fullmatch(value):
        value = found[found.lastindex or 0]
    if _ROUNDED.fullmatch(value):
        raise UnusableRecord(f"{column} '{value}' was rounded by a spreadsheet, and its last digits are lost. {_FIX}")
    if column in ("id", "uri") and _GROUPED.fullmatch(value):
        raise UnusableRecord(f"{column} '{value}' was rewritten as a quantity by a spreadsheet. {_FIX}")
    return value


def _in_scheme(code: str, column: str, value: str) -> str:
    if found := identifiers.from_code(code, value):
        return found.uri
    if re.fullmatch(r"\d+", value) and identifiers.from_code(code, value.zfill(16)):
        raise UnusableRecord(f"{column} '{value}' has lost its leading zeros in a spreadsheet. {_FIX}")
    checked = code in ("isni", "orcid") and len(re.sub(r"[^\dXx]", "", value)) == 16
    raise UnusableRecord(
        f"{column} '{value}' " + ("has a wrong check digit" if checked else f"is no {code} identifier")
    )


def _co_identifiers(filled: dict[str, str], left_out: list[str]) -> list[str]:
    uris = []
    for column in filter(filled.__contains__, _SCHEME_COLUMNS):
        for value in _several(filled[column], _BETWEEN_NUMBERS):
            try:
                uris.append(_in_scheme(column, column, _undamaged(column, value)))
            except UnusableRecord as cause:
                left_out.append(str(cause))
    return list(dict.fromkeys(uris))
