"""Dates as literals whose datatype they really have."""

import re

from pyoxigraph import Literal, NamedNode

from enrich.marc.record import Record
from enrich.rdf.terms import term, text
from reconcilers.names.access_points import tidy

EDTF = NamedNode("http://id.loc.gov/datatypes/edtf")
_PLAIN_EDTF = re.compile(r"-?\d[\dX]{3}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?)?[?~%]?")
# 008/06: no date, a date B.C., or a range that the real date lies somewhere in.
_NOT_A_YEAR = ("n", "b", "q")


def edtf(date: str) -> Literal | None:
    """An 046's date. Older records have `19801031`; what is not plainly EDTF stays text."""
    date = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date)
    if _PLAIN_EDTF.fullmatch(date) and date.isascii():
        return Literal(date, datatype=EDTF)
    return text(date) if date else None


def mended_edtf(date: str) -> Literal | None:
    """A date that LC's converter took from 008, where 9999 is an open end and blanks are an unknown one."""
    first, is_range, last = (part.strip(" #|") for part in date.partition("/"))
    if not any(map(str.isdigit, date)):
        return None
    last = ".." if last == "9999" else last
    if all(end in ("", "..") or _PLAIN_EDTF.fullmatch(end) for end in (first, last)):
        return Literal(first + is_range + last, datatype=EDTF)
    return text(date)


def issued(record: Record) -> Literal | None:
    """The year of publication in 008, or else the imprint's own words."""
    fixed = record.control("008")
    if re.fullmatch("[12][0-9]{3}", year := fixed[7:11]) and fixed[6] not in _NOT_A_YEAR:
        return Literal(year, datatype=term("xsd:gYear"))
    imprints = (field for field in record.find("260", "264") if field.tag == "260" or field.indicators[1:] == "1")
    stated = next(filter(None, (tidy(field.first("c")) for field in imprints)), "")
    return text(stated) if stated else None
