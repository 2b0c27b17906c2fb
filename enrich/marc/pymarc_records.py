"""To and from pymarc's `Record`."""

import pymarc

from enrich.marc.encodings import MARC8, UTF8, decode, is_valid
from enrich.marc.field import Field
from enrich.marc.record import Record, field_text
from enrich.marc.writing import unicode_leader


def pymarc_field(field: Field) -> pymarc.Field:
    if not field.indicators:
        converted = pymarc.Field(field.tag, data=field.subfields[0][1])
        # pymarc takes only 001 to 009 for control fields, and would drop the value of Aleph's FMT.
        converted.control_field, converted.data = True, field.subfields[0][1]
        return converted
    converted = pymarc.Field(field.tag)
    converted.control_field = False
    converted.indicators = pymarc.Indicators(*field.indicators)
    converted.subfields = [pymarc.Subfield(*subfield) for subfield in field.subfields]
    return converted


def to_pymarc(record: Record) -> pymarc.Record:
    converted = pymarc.Record(fields=[pymarc_field(field) for field in record.decoded()])
    converted.leader = pymarc.Leader(unicode_leader(record).ljust(24)[:24])
    return converted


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
