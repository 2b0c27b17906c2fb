"""To and from pymarc's `Record`."""

from functools import lru_cache, partial
from typing import Any

import pymarc

from enrich.marc.encodings import MARC8, UTF8, decode, is_valid
from enrich.marc.field import Field
from enrich.marc.record import Record, field_text
from enrich.marc.writing import unicode_leader

_indicators = lru_cache(maxsize=256)(pymarc.Indicators)
_subfield = partial(tuple.__new__, pymarc.Subfield)


def pymarc_field(field: Field) -> pymarc.Field:
    if not field.indicators:
        converted = pymarc.Field(field.tag, data=field.subfields[0][1])
        # pymarc takes only 001 to 009 for control fields, and would drop the value of Aleph's FMT.
        converted.control_field, converted.data = True, field.subfields[0][1]
        return converted
    # The constructors check and convert what is sound already, at several times the cost.
    converted = pymarc.Field.__new__(pymarc.Field)
    converted.tag, converted.control_field, converted.data = field.tag, False, None
    converted.indicators = _indicators(*field.indicators)
    converted.subfields = list(map(_subfield, field.subfields))
    return converted


def to_pymarc(record: Record) -> pymarc.Record:
    converted = pymarc.Record(fields=[pymarc_field(field) for field in record.decoded()])
    converted.leader = _leader(record)
    return converted


def _leader(record: Record) -> pymarc.Leader:
    return pymarc.Leader(unicode_leader(record).ljust(24)[:24])


class ReadOnlyRecord(pymarc.Record):
    """For code that asks a record for many tags and changes nothing. pymarc goes through every field each time."""

    def __init__(self, record: Record) -> None:
        self.leader = _leader(record)
        self.fields = [pymarc_field(field) for field in record.decoded()]
        self._by_tag: dict[str, list[pymarc.Field]] = {}
        for field in self.fields:
            self._by_tag.setdefault(field.tag, []).append(field)

    def get(self, tag: str, default: pymarc.Field | None = None) -> pymarc.Field | None:
        return self._by_tag[tag][0] if tag in self._by_tag else default

    def get_fields(self, *tags: Any) -> list[pymarc.Field]:
        if len(tags) == 1:
            return self._by_tag.get(tags[0], [])
        return [] if tags and self._by_tag.keys().isdisjoint(tags) else super().get_fields(*tags)


def _text(value: str | bytes | None) -> str:
    """A record read with `to_unicode=False` holds bytes."""
    if isinstance(value, bytes):
        return decode(value, UTF8 if is_valid(value, UTF8) and b"\x1b" not in value else MARC8)
    return value or ""


def _field(field: pymarc.Field) -> Field:
    if field.control_field:
        return Field(field.tag, "", (("", _text(field.data)),))
    indicators = "".join(indicator or " " for indicator in field.indicators or "  ")
    return Field(field.tag, indicators, tuple((code, _text(value)) for code, value in field.subfields))


def from_pymarc(record: pymarc.Record) -> Record:
    return Record(str(record.leader), [(field.tag, field_text(_field(field)).encode()) for field in record.fields])
