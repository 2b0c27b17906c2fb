"""MARC-in-JSON: one object, an array of them, or one on each line."""

import json
import re
from collections.abc import Iterator

from enrich.marc.encodings import UTF8
from enrich.marc.errors import UnreadableRecord
from enrich.marc.piece import Cut, Piece, Window
from enrich.marc.record import Record, RecordOrigin
from enrich.marc.textual import checked_leader, data_field, field_bytes, piece_text
from reconcilers.common.errors import MarcEnrichError

NESTING_LIMIT = 64

_VALUE = re.compile(rb"[^\s,\[\]\xef\xbb\xbf\x1a]")
# A quotation mark inside a string is escaped, so this can only be the start of a record.
_RECORD = re.compile(rb'\{\s{0,200}"(?:leader|fields)"\s{0,200}:')
_NEXT = re.compile(_RECORD.pattern + rb'|(?<=\n)\{"')
_TOKEN = re.compile(rb'"(?:[^"\\\n]|\\.)*+"?|[\[\]{}]')
_DECODER = json.JSONDecoder(strict=False, parse_int=str)


def _length(window: Window) -> int:
    """The length of the object at the start of the window, or 0 if it is malformed."""
    size = 1 << 13
    while True:
        data = window.between(window.start, window.start + size)
        try:
            return _DECODER.raw_decode(data.decode("latin-1"))[1]
        except json.JSONDecodeError as error:
            unfinished = error.pos > len(data) - 8 or error.msg.startswith("Unterminated")
            if len(data) < size or not unfinished:
                return 0
        except RecursionError:
            raise MarcEnrichError(f"{window.name}: its JSON is nested past the limit of {NESTING_LIMIT}.") from None
        size *= 4


def cuts(window: Window) -> Iterator[Cut]:
    while True:
        window.start, first = window.search(_VALUE, window.start)
        if not first:
            return
        length = _length(window) if first == b"{" else 0
        yield window.cut(window.start + length if length else window.search(_NEXT, window.start + 1)[0])


class _Members(list[tuple[str, object]]):
    """An object's members in order. A dictionary would lose one of two subfields with the same code."""


def _members(value: object, what: str) -> _Members:
    if not isinstance(value, _Members):
        raise UnreadableRecord(f"{what} is not a JSON object")
    return value


def _listed(value: object, what: str) -> list[tuple[str, object]]:
    if type(value) is not list:
        raise UnreadableRecord(f"it has no list of {what}s")
    return [member for item in value for member in _members(item, f"a {what}")]


def _string(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise UnreadableRecord(f"{what} is not a JSON string")
    return value


def _field(tag: str, value: object, warnings: list[str]) -> tuple[str, bytes]:
    if isinstance(value, str):
        return field_bytes(tag, value)
    members = _members(value, f"field {tag}")
    parts = dict(members)
    if len(parts) != len(members) or not parts.keys() <= {"ind1", "ind2", "subfields"}:
        raise UnreadableRecord(f"field {tag} has members other than ind1, ind2 and subfields")
    first, second = (_string(parts.get(name) or "", f"an indicator of {tag}") for name in ("ind1", "ind2"))
    listed = _listed(parts.get("subfields", []), "subfield")
    return data_field(
        tag, (first, second), [(code, _string(text, f"{tag} ${code}")) for code, text in listed], warnings
    )


def _check_nesting(data: bytes) -> None:
    depth = 0
    for token in _TOKEN.findall(data):
        depth += (token in b"[{") - (token in b"]}")
        if depth > NESTING_LIMIT:
            raise UnreadableRecord(f"its JSON is nested past the limit of {NESTING_LIMIT}")


def parse(piece: Piece) -> Record:
    warnings: list[str] = []
    text = piece_text(piece).rstrip(", \t\r\n]")
    try:
        # Some writers leave the quotation marks off an indicator or a year.
        loaded = json.loads(text, strict=False, object_pairs_hook=_Members, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise UnreadableRecord(f"its JSON is not well-formed ({getattr(error, 'msg', 'nested too deeply')})") from None
    members = _members(loaded, "it")
    lists = [value for name, value in members if name == "fields"]
    if len(lists) != 1:
        raise UnreadableRecord("it is not a MARC-in-JSON record, which has one list of fields")
    fields = [_field(tag, value, warnings) for tag, value in _listed(lists[0], "field")]
    leaders = [_string(value, "its leader") for name, value in members if name == "leader"]
    leader = checked_leader(leaders, fields, warnings)
    attributes: tuple[tuple[str, object], ...] = ()
    if len(members) > 1 + len(leaders):
        _check_nesting(piece.data)
        others = json.loads(text, strict=False, parse_int=lambda digits: int(digits) if len(digits) < 99 else digits)
        attributes = tuple(item for item in others.items() if item[0] not in ("leader", "fields"))
    return Record(leader, fields, UTF8, tuple(warnings), RecordOrigin("json", attributes=attributes))


def build(leader: str, record: Record) -> bytes:
    fields = [
        {tag: {"ind1": marks[0], "ind2": marks[1], "subfields": [{code: value} for code, value in subfields]}}
        if marks
        else {tag: subfields[0][1]}
        for tag, marks, subfields in record.decoded()
    ]
    attributes = dict(record.source.attributes) if record.source.format == "json" else {}
    text = json.dumps({"leader": leader, "fields": fields, **attributes}, ensure_ascii=False, separators=(",", ":"))
    return text.encode(errors="backslashreplace")
