"""Dividing a name's plain text into MARC subfields. Each function gives None where there is more than one way."""

import re

from enrich.marc.field import Subfield
from reconcilers.common.config import rule_table
from reconcilers.model import Form
from reconcilers.names.access_points import tidy

_DATES = re.compile(r"(.+?), ((?:(?:born|died|active|approximately|b\.|d\.|fl\.|ca\.) |-)*\d[^,()]*)")
_HAN_NAME = re.compile(r"([\u2e80-\u9fff\U00020000-\U0003ffff|, ·•‧]+?) ?([(（].+[)）])?")
_INVERTED = re.compile(
    r"(?P<surname>[^,()]+), (?P<given>[^,()]+?)(?: (?P<bracket>\([^()]+\)))?(?:, (?P<title>[^()]+))?"
)
_DIRECT = re.compile(r"(?P<name>[^,()]+?)(?: (?P<number>[IVXL]+))?(?: (?P<bracket>\([^()]+\))|, (?P<title>[^()]+))?")
_MEETING = re.compile(r"([^()]+) \((?:(\d+(?:st|nd|rd|th|d)) : )?(\d{4}(?:-\d+)?)(?: : ([^():]+))?\)")
_UNIT_BREAK = re.compile(r"(?<=\.) (?![^()]*\))")
_MAY_BE_ABBREVIATED = re.compile(r"(?:^|[ .])(?:\w{1,3}|Dept|Corp|Bros|Univ|Inst|Assn|Prof)\.$")


def person_subfields(form: Form, indicator: str, old: list[Subfield]) -> list[Subfield] | None:
    """$a, $b, $q, $c and $d, when they suit the field's first indicator."""
    name, dates = form.text, form.dates
    if not dates and (parts := _DATES.fullmatch(name)):
        name, dates = parts.groups()
    if re.search(r"\d", name):
        return None
    if parts := _HAN_NAME.fullmatch(name):
        return _chinese_name(parts[1], parts[2], dates, old)
    subfields = _inverted(name) if indicator == "1" else _direct(name, old) if indicator == "0" else None
    if subfields and dates:
        # `(Spirit)` and its like follow the dates, and flat text does not show on which side a qualifier stood.
        if subfields[-1] == ("c", "(Spirit)"):
            return None
        return [*subfields[:-1], (subfields[-1][0], f"{subfields[-1][1]},"), ("d", dates)]
    return subfields


def _chinese_name(name: str, bracket: str | None, dates: str, old: list[Subfield]) -> list[Subfield] | None:
    if bracket and not dates:
        # It may be a dynasty, for $d, or an occupation, for $c.
        return None
    if "|" not in old[0][1]:
        name = name.replace("|", "")
    subfields = [("a", name), *([("c", bracket)] if bracket else [])]
    if not dates:
        return subfields
    # The comma before $d is left out where the record's own practice leaves it out.
    comma = "," if len(old) == 1 or old[-2][1].rstrip().endswith((",", "，")) else ""
    return [*subfields[:-1], (subfields[-1][0], subfields[-1][1] + comma), ("d", dates)]


def _inverted(name: str) -> list[Subfield] | None:
    parts = _INVERTED.fullmatch(name)
    if parts is None or _may_be_forename_entry(parts["surname"], parts["given"]):
        return None
    subfields = [("a", f"{parts['surname']}, {parts['given']}")]
    if bracket := parts["bracket"]:
        code = _bracket_code(bracket, parts["given"])
        if not code:
            return None
        subfields.append((code, bracket))
    if parts["title"]:
        subfields = [*subfields[:-1], (subfields[-1][0], f"{subfields[-1][1]},"), ("c", parts["title"])]
    return subfields


def _may_be_forename_entry(before: str, after: str) -> bool:
    """`Francis, of Assisi` and `Peter I, Emperor of Russia` are not inverted, and need another indicator."""
    titles = rule_table("names")["persons"]["titles"]
    ranks = {"of", *titles, *" ".join(titles.values()).split()}
    words = re.findall(r"\w+", after.lower())
    return after[0].islower() or not ranks.isdisjoint(words) or re.search(r" [IVXL]+$", before) is not None


def _bracket_code(bracket: str, given: str) -> str:
    """$q for a fuller form of the forenames, $c for an occupation, and nothing when it could be either."""
    words, names = re.findall(r"\w+", bracket), re.findall(r"\w+", given)
    if not words or not names:
        return ""
    spelt_out = all(any(word.startswith(name) for word in words) for name in names)
    if spelt_out and all(word[0].isupper() for word in words) and (len(words) > 1 or len(names[0]) > 1):
        return "q"
    if spelt_out or words[0][0] == names[0][0]:
        return ""
    # A lone capitalised word may be a forename that a nickname stands for: `Smith, Bill (William)`.
    return "c" if words[-1].islower() or re.search(r"(?:ist|ian|[a-z]{3}[eo]r)$", words[-1]) else ""


def _direct(name: str, old: list[Subfield]) -> list[Subfield] | None:
    parts = _DIRECT.fullmatch(name)
    # Under another forename, `Twain, Mark` cannot be told from `Henry, King of England`.
    if parts is None or (parts["title"] and parts["name"] != tidy(old[0][1])):
        return None
    subfields = [("a", parts["name"]), *([("b", parts["number"])] if parts["number"] else [])]
    if parts["title"]:
        return [*subfields[:-1], (subfields[-1][0], f"{subfields[-1][1]},"), ("c", parts["title"])]
    return [*subfields, ("c", parts["bracket"])] if parts["bracket"] else subfields


def body_subfields(name: str, indicator: str, old: list[Subfield]) -> list[Subfield] | None:
    """$a and each $b. A new first unit might be a jurisdiction, which the first indicator would have to say."""
    if re.search(r"\(\d", name):
        return None
    units = _UNIT_BREAK.split(name)
    known = {tidy(value) for _, value in old}
    if any(_MAY_BE_ABBREVIATED.search(unit) and tidy(unit) not in known for unit in units[:-1]):
        return None
    if tidy(units[0]) != tidy(old[0][1]) and (indicator != "2" or len(units) > 1):
        return None
    return [("a", units[0]), *(("b", unit) for unit in units[1:])]


def meeting_subfields(name: str) -> list[Subfield] | None:
    """$a, and $n, $d and $c from `(3rd : 1990 : Paris, France)`."""
    parts = _MEETING.fullmatch(name)
    if ". " in (parts[1] if parts else name):
        return None
    if parts is None:
        return None if re.search(r"\(.*[\d:]", name) else [("a", name)]
    given = [(code, value) for code, value in zip("ndc", parts.groups()[1:], strict=True) if value]
    marked = [
        (code, ("(" if place == 0 else "") + value + (")" if place == len(given) - 1 else " :"))
        for place, (code, value) in enumerate(given)
    ]
    return [("a", parts[1]), *marked]
