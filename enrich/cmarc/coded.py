"""The coded data of CMARC and CNMARC (100, 102, 105, 801) as MARC 21's 006, 008, 040 and 044."""

from collections.abc import Iterator

from enrich.marc.field import Field
from enrich.marc.record import Record
from reconcilers.common.config import rule_table
from reconcilers.names.access_points import tidy

_TABLE = rule_table("cmarc")
_CODES = _TABLE["codes"]
_COUNTRIES = dict(pair.split(":") for pair in rule_table("countries")["codes"].split()) | _TABLE["countries"]
_LONGEST = 36


def control_field(tag: str, value: str) -> Field:
    return Field(tag, "", (("", value),))


def coded_data(record: Record, tag: str) -> str:
    return "".join(field.first("a") for field in record.find(tag)[:1]).ljust(_LONGEST)


def agency_field(record: Record, language: str) -> Field:
    """The second indicator of 801 tells the agency that made the record from those that handled it."""
    agencies = sorted(record.find("801"), key=lambda field: field.indicators[1:] != "0")
    names = list(dict.fromkeys(filter(None, (tidy(field.first("b")) for field in agencies))))
    in_language = [("b", language)] if language.isalpha() else []
    return Field("040", "  ", (("a", names[0]), *in_language, *(("d", name) for name in names[1:])) if names else ())


def bibliographic_fields(record: Record) -> Iterator[Field]:
    coded = coded_data(record, "100")
    stated = [tidy(value).upper() for field in record.find("102") for value in field.values("a")]
    countries = [_COUNTRIES[code] for code in stated if code in _COUNTRIES]
    unknown = [("c", code) for code in stated if code and code not in _COUNTRIES]
    yield Field("044", "  ", (*(("a", code) for code in countries), *unknown))
    language = next((tidy(field.first("a")) for field in record.find("101")), "")[:3].ljust(3)
    dates = _TABLE["date_types"].get(coded[8], "|") + coded[9:17]
    place = countries[0] if countries else "|||"
    first, *others = _particulars(record, coded)
    yield control_field("008", f"{coded[2:8]}{dates}{place:3}{first}{language} d")
    # An 008 holds one audience.
    form = record.leader[6:7]
    yield from (control_field("006", _TABLE["record_types"].get(form, form) + other) for other in others)
    yield agency_field(record, coded[22:25])


def _particulars(record: Record, coded: str) -> list[str]:
    """008/18-34, once for each audience. What the record does not state is left uncoded."""
    form, level = record.leader[6:7], record.leader[7:8]
    is_text = form in "ab"
    is_book = is_text and level not in "si"
    places = ["|"] * 17
    if is_text:
        places[10] = _CODES["government"].get(coded[20], "|")
    if is_book and record.find("105"):
        textual = coded_data(record, "105")
        places[0:4] = _several(textual[0:4], "illustrations")
        places[6:10] = _several(textual[4:8], "contents")
        places[11:14] = (flag if flag in "01" else "|" for flag in textual[8:11])
        places[15] = _CODES["literary_form"].get(textual[11], "|")
        places[16] = _CODES["biography"].get(textual[12], "|")
    has_audience = is_book or form in _TABLE["with_audience"]
    audiences = dict.fromkeys(_CODES["audience"][code] for code in coded[17:20] if code in _CODES["audience"])
    stated = "".join(places)
    return [stated[:4] + code + stated[5:] for code in (audiences if has_audience and audiences else ["|"])]


def _several(stated: str, name: str) -> str:
    return "".join(sorted({_CODES[name][code] for code in stated if code in _CODES[name]})).ljust(4)
