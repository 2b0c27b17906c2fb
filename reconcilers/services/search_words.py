"""From a heading to the words that a service is searched for."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from reconcilers.common.config import rule_table
from reconcilers.model import Entity, Form, Kind, Query
from reconcilers.names.access_points import tidy
from reconcilers.names.dates import parse_life, split_dates
from reconcilers.names.dynasties import split_dynasty
from reconcilers.names.folding import fold
from reconcilers.names.han import HAN, has_han, simplified
from reconcilers.names.parts import is_subdivided

_QUALIFIER = re.compile(r"\s*[(（][^()（）]*[)）]")
_BETWEEN_HAN = re.compile(rf"(?<=[{HAN}])[|,， ]+(?=[{HAN}])")
_MOST_FORMS = 2
# No heading is established at this length, and a service would refuse the address.
LONGEST = 250


class SearchTerm(NamedTuple):
    """One form of a heading, without the parts that another file may word differently."""

    name: str
    """A person's name without dates, dynasty or qualifier; any other heading, or a work's title, whole."""
    year: str = ""
    """The first year of a person's dates."""
    creator: str = ""
    """The name of a work's creator, likewise."""
    event: str = ""
    """What the year is of: `birth`, `death`, or empty for a time of activity."""

    def is_borne_by(self, entities: Iterable[Entity], kind: Kind) -> bool:
        """Whether one of these has this name, and was born or died in this year as the heading says."""
        wanted = fold(self.name), fold(self.creator)
        return any(
            (fold(other.name), fold(other.creator)) == wanted and self._is_dated_as(entity, form)
            for entity in entities
            for form in (entity.preferred, *entity.variants)
            for other in [term_of(form, kind)]
        )

    def _is_dated_as(self, entity: Entity, form: Form) -> bool:
        if not (self.year and self.event):
            return self.year in f"{form.label} {entity.birth} {entity.death}"
        span = getattr(parse_life(_dates(form)), self.event)
        return self.year in getattr(entity, self.event) or bool(span and int(self.year) in map(abs, span[:2]))


def is_established_as(form: Form, entity: Entity) -> bool:
    """Whether this very wording is the entity's heading. `1947-` and `-1947` differ only in their punctuation."""
    heading = entity.preferred
    return fold(form.label) == fold(heading.label) and parse_life(_dates(form)) == parse_life(_dates(heading))


def _dates(form: Form) -> str:
    return form.dates or split_dates(form.text)[1]


def terms_of(query: Query) -> list[SearchTerm]:
    terms = dict.fromkeys(term_of(form, query.kind) for form in query.forms)
    return [term for term in terms if re.search(r"\w", term.name)][:_MOST_FORMS]


def term_of(form: Form, kind: Kind) -> SearchTerm:
    text = tidy(form.text)[:LONGEST]
    if kind not in (Kind.PERSON, Kind.UNKNOWN) or is_subdivided(form):
        return SearchTerm(text.strip("<>《》"), creator=_personal_name(form.creator)[0][:LONGEST])
    name, dates = _personal_name(text)
    year = re.search(r"\d{3,4}", form.dates or dates)
    if not year:
        return SearchTerm(name or text)
    life = parse_life(form.dates or dates)
    return SearchTerm(name or text, year[0], event="birth" if life.birth else "death" if life.death else "")


def _personal_name(text: str) -> tuple[str, str]:
    name, dates = split_dates(split_dynasty(text)[0] if has_han(text) else text)
    return _BETWEEN_HAN.sub("", unqualified(name)), dates


def unqualified(text: str) -> str:
    return tidy(_QUALIFIER.sub("", text))


def words(*texts: str) -> str:
    """Without the punctuation that a search language would read as its own: quotes, wildcards, bars and the like."""
    text = " ".join(texts)
    kept = (letter if unicodedata.category(letter)[0] in "LMN" or letter == "'" else " " for letter in text)
    return " ".join("".join(kept).split())


def has_diacritics(text: str) -> bool:
    return any(
        unicodedata.name(letter, "").startswith(("LATIN", "COMBINING", "MODIFIER")) for letter in text if letter > "~"
    )


def cql_string(text: str) -> str:
    """In quotes. Whether VIAF and ISNI honour escapes is not known, so what would need one is left out."""
    return '"' + " ".join(re.sub(r'["\\*?^\x00-\x1f]', " ", text).split()) + '"'


@cache
def _to_traditional() -> Any:
    import opencc

    return opencc.OpenCC("s2tw")


def in_both_scripts(text: str) -> list[str]:
    """As written, then in the other Han script, since no service is known to fold the two together."""
    if not has_han(text):
        return [text]
    other = simplified(text)
    return list(dict.fromkeys([text, other if other != text else _to_traditional().convert(text)]))


def in_pinyin(name: str) -> str:
    """A Chinese personal name as LC would romanise it: `Cao, Xueqin`. Empty for any other name."""
    if not re.fullmatch(f"[{HAN}]{{2,4}}", name):
        return ""
    from pypinyin import lazy_pinyin

    surnames = rule_table("chinese")["surnames"]
    length = 2 if len(name) > 2 and simplified(name[:2]) in simplified(surnames["compound"]).split() else 1
    readings = {simplified(surname): reading for surname, reading in surnames["readings"].items()}
    surname = readings.get(simplified(name[:length]), "").split() or lazy_pinyin(name[:length], v_to_u=True)
    return f"{''.join(surname).title()}, {''.join(lazy_pinyin(name[length:], v_to_u=True)).title()}"
