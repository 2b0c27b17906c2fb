"""A heading's parts. Fields, 880s, variants and authority headings are all taken apart here, and nowhere else."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind
from reconcilers.names.dates import split_dates
from reconcilers.names.dynasties import is_dynasty

# In `2020---Influence` the first hyphen is the open date's.
_SUBDIVISION = re.compile(r"--(?!-)")
_SPACED_DASH = re.compile(r"\s*--(?!-)\s*")
_QUALIFIER = re.compile(r"[(（]([^()（）]*)[)）]")
_OUTSIDE_BRACKETS = r"(?![^(（]*[)）])"
_UNIT_BREAK = re.compile(rf"(?:(?<=[\w)]{{2}})|(?<=[\d)\u2e80-\u9fff]))(?:\. |[．。] ?){_OUTSIDE_BRACKETS}")
_TITLE_BREAK = re.compile(rf"{_UNIT_BREAK.pattern}|[,;] {_OUTSIDE_BRACKETS}")
_TITLE_AFTER_DATES = re.compile(r"(.*?\d{3}\??(?:\.|-)) ((?!B\.? ?C\b|A\.? ?D\b)[^\W\d_a-z]\D.*)")
# In $d any words after the years are out of place. In $a they are often an epithet, unless a full stop comes first.
_AFTER_DATES = re.compile(
    r"(.*(?:\d{3}\??-|-\d{3,4}\??))[,.，]? ?"
    r"((?!(?i:bce|cent|or\b|active|died|approx))(?:[^\W\d]{3}|[\u2e80-\u9fff]{2})\D*)"
)
_WITH_UNITS = (Kind.ORGANIZATION, Kind.MEETING, Kind.PLACE, Kind.UNKNOWN)
NAME, UNIT, TITLE, SUBDIVISION = "abtx"
"""The codes in `Form.subfields`. A title's parts are further subfields with the title's code."""


class Parts(NamedTuple):
    """Each part as it was written. Those that a heading lacks are empty."""

    name: str = ""
    """The name or term, with its qualifiers. For a work, its creator's whole heading."""
    dates: str = ""
    """A person's dates or dynasty."""
    units: tuple[str, ...] = ()
    """A body's subordinate units."""
    title: str = ""
    title_parts: tuple[str, ...] = ()
    """What follows the title: number, part, medium, key, language, version."""
    subdivisions: tuple[str, ...] = ()

    @property
    def qualifiers(self) -> tuple[str, ...]:
        """What stands in brackets after the name, a unit or the title."""
        return tuple(_QUALIFIER.findall(" ".join((self.name, *self.units, self.title, *self.title_parts))))


def subdivisions(text: str) -> list[str]:
    """The main term and its subdivisions, in a heading given as one string."""
    return _SUBDIVISION.split(text)


def joined(terms: list[str]) -> str:
    """A main term and its subdivisions as one string."""
    return "--".join(terms)


def with_closed_dashes(text: str) -> str:
    """`Salt -- History` as `Salt--History`."""
    return _SPACED_DASH.sub("--", text) if "--" in text else text


def has_dash(text: str) -> bool:
    return "--" in text


def title_form(title: str, creator: str = "") -> Form:
    """For text that is known to be a title, in which a dash is no subdivision."""
    return Form(title, creator=creator, subfields=((TITLE, title),) if has_dash(title) else ())


def is_subdivided(form: Form) -> bool:
    """The dash in `University of Wisconsin--Madison`, or in a title, is no subdivision if the coding says so."""
    return form.subfields[-1][0] == SUBDIVISION if form.subfields else "--" in form.text


def main_term(form: Form, keep: int = 0) -> Form:
    """The form without its subdivisions, but for the first `keep`."""
    if not form.subfields:
        return form._replace(text=joined(subdivisions(form.text)[: keep + 1]))
    dropped = [value for code, value in form.subfields if code == SUBDIVISION][keep:]
    if not dropped:
        return form
    return form._replace(text=form.text.removesuffix(joined(["", *dropped])), subfields=form.subfields[: -len(dropped)])


def coded_length(form: Form) -> int:
    """How many parts a field's subfields give it. A field and its 880 should have equally many."""
    return len(form.subfields) or len(subdivisions(form.text))


@lru_cache(maxsize=1 << 15)
def parts_of(kind: Kind, form: Form) -> Parts:
    """Divided where the coding says, and also at full stops, since a whole heading is often typed into $a."""
    if form.subfields:
        main = [value for code, value in form.subfields if code != SUBDIVISION]
        subdividing = tuple(value for code, value in form.subfields if code == SUBDIVISION)
    else:
        first, *rest = subdivisions(form.text)
        main, subdividing = [first], tuple(rest)
    if kind is Kind.WORK or form.creator:
        title, *title_parts = _divided(main, _TITLE_BREAK)
        return Parts(form.creator, title=title, title_parts=tuple(title_parts), subdivisions=subdividing)
    if kind is Kind.PERSON:
        return _person(" ".join(main), form.dates)._replace(subdivisions=subdividing)
    name, *units = _divided(main, _UNIT_BREAK) if kind in _WITH_UNITS else main
    return Parts(name, form.dates, tuple(units), subdivisions=subdividing)


def _person(text: str, dates: str) -> Parts:
    """A title may have been typed after the dates, with no $t before it."""
    title = ""
    found = _AFTER_DATES.fullmatch(dates) if dates else _TITLE_AFTER_DATES.fullmatch(text)
    if found and not is_dynasty(found[2]) and found[2] not in split_dates(found[0])[1]:
        title = found[2]
        text, dates = (text, found[1]) if dates else (found[1], "")
    name, stated = split_dates(text)
    return Parts(name, (dates or stated).rstrip("."), title=title)


def _divided(pieces: list[str], breaks: re.Pattern[str]) -> list[str]:
    parts = []
    for piece in pieces:
        start = 0
        for found in breaks.finditer(piece):
            if not (found[0].startswith(".") and _ends_in_abbreviation(piece[: found.start()])):
                parts.append(piece[start : found.start()])
                start = found.end()
        parts.append(piece[start:])
    return [part for part in parts if part] or [""]


def _ends_in_abbreviation(text: str) -> bool:
    return text.rpartition(" ")[2].lower() in _leading_abbreviations()


@cache
def _leading_abbreviations() -> frozenset[str]:
    return frozenset(rule_table("access-points")["abbreviations"].split())
