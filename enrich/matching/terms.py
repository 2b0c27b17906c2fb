"""A subject, place, body or meeting against one candidate."""

import re

from rapidfuzz.fuzz import ratio

from enrich.matching.evidence import Evidence
from enrich.matching.rules import Rules, points
from enrich.matching.slips import is_respelling, is_slip
from enrich.model import Reason
from reconcilers.model import Entity, Form, Kind, Query
from reconcilers.names.folding import fold, spelling
from reconcilers.names.han import has_han, same_characters
from reconcilers.names.keys import BODIES
from reconcilers.names.parts import subdivisions
from reconcilers.names.roles import without_role
from reconcilers.names.terms import Term, parse_term, term_words, unqualified, without_article

_OPEN_DATE = re.compile(r"(?<=\d{4}-) ?(?=$|[,)]|--)")
_OPEN_PERIOD = re.compile(r"--\d{4}- ?(?:$|--)")
_CLOSED_PERIOD = re.compile(r"--\d{4}-(\d{4})(?=$|--)")
_NUMBER = re.compile(r"\d+|\b[ivx]+\b")
_ORDINAL = re.compile(r"\(\d+(?:st|nd|rd|th|d)\b")
_STEM = 6
_SUBJECTS = (Kind.TOPIC, Kind.GENRE)
_QUALIFIED_OTHERWISE = ("heading_qualifier_added", "heading_qualifier_missing", "heading_qualifier_differs")


def _spelt_alike(text: str, other: str) -> list[Evidence]:
    """For two headings that fold alike."""
    if len(subdivisions(text)) != len(subdivisions(other)):
        # Art--History is not Art history.
        return ["other_punctuation"]
    ours, theirs = spelling(text), spelling(other)
    if ours == theirs:
        # AIDS is not Aids, nor is 1945- the year 1945.
        alike = (text.isupper() == other.isupper() or " " in ours) and text.endswith("-") == other.endswith("-")
        return ["same_wording" if alike else "other_punctuation"]
    if has_han(ours):
        return ["same_wording", "other_script" if same_characters(ours, theirs) else "other_characters"]
    # In a phrase a lost accent is a slip; by itself, Pâté is not Pate.
    marks: list[Evidence] = [] if " " in ours else ["unmarked_word"]
    return ["same_wording", "other_diacritics", *marks]


def _closes(text: str, other: str) -> bool:
    """Whether `other` is `text` with its open date closed. A period subdivision is split as often as it is closed."""
    pieces = _OPEN_DATE.split(text)
    return len(pieces) == 2 and re.fullmatch(r"\d{4}".join(map(re.escape, pieces)), other) is not None


def closing_year(heading: Form, closed: Form) -> int:
    """The year in which the heading's open period was closed."""
    return max(
        map(int, set(_CLOSED_PERIOD.findall(closed.label)) - set(_CLOSED_PERIOD.findall(heading.label))), default=0
    )


def _by_qualifiers(term: Term, other: Term) -> Evidence:
    """For two headings that differ only in their qualifiers."""
    if term.numbers and other.numbers and term.numbers != other.numbers:
        fewer, more = sorted((set(term.numbers), set(other.numbers)), key=len)
        if not fewer <= more:
            return "other_number"
    ours, theirs = term.qualifiers.union(term.numbers), other.qualifiers.union(other.numbers)
    if ours == theirs:
        return "abbreviated_heading"
    numbered = term.numbers == other.numbers and [len(number) == 4 for number in term.numbers] == [False, True]
    if numbered and (ours < theirs or theirs < ours):
        return "same_meeting"
    if ours < theirs:
        return "heading_qualifier_added"
    return "heading_qualifier_missing" if theirs < ours else "heading_qualifier_differs"


def _may_be_requalified(text: str, other: str, kind: Kind, near: float) -> bool:
    """Whether qualifiers were added, dropped or reworded. Germany (West) is simply not Germany (East)."""
    subdivided = len(subdivisions(text)) > 1
    for place, (ours, theirs) in enumerate(zip(subdivisions(text), subdivisions(other), strict=False)):
        one, two = parse_term(ours).qualifiers, parse_term(theirs).qualifiers
        # One census, or one session of a legislature, is not all of them.
        years = len(parse_term(ours).numbers) if not parse_term(theirs).numbers else 0
        if (years and place) or (years > 1 and kind is Kind.ORGANIZATION and _ORDINAL.search(ours)):
            return False
        # Study and teaching (Secondary) is a subdivision of its own.
        if place and bool(one) != bool(two):
            return False
        # Without its qualifier a subject is a broader one: Suites (Jazz) is not Suites.
        if two < one and (kind in _SUBJECTS or (subdivided and not two)):
            return False
        fewer, more = sorted((one - two, two - one), key=len)
        if all(any(_akin(word, each, near) for each in more) for word in fewer):
            continue
        # A town stays itself when its country changes, and a body may move within a country.
        if subdivided or kind in (*_SUBJECTS, Kind.WORK) or not one & two:
            return False
    return True


def _akin(word: str, other: str, near: float) -> bool:
    """Mythology and mythological, Calif. and California."""
    return word.startswith(other[:_STEM]) or other.startswith(word[:_STEM]) or is_slip(word, other, near)


def _as_place(term: Term, other: Term) -> Evidence | None:
    """Gibside (England) against England--Gibside."""
    if len(term.parts) > 1 or len(other.parts) < 2 or term.parts[0] != other.parts[-1]:
        return None
    # Arab countries--Relations--Chad is a subject. Only a qualifier can show that the parts between are places.
    if len(other.parts) > 2 and not term.qualifiers:
        return None
    larger = other.qualifiers.union(*map(str.split, other.parts[:-1]))
    if term.qualifiers and term.qualifiers == larger:
        return "place_reentered"
    return "heading_qualifier_differs" if term.qualifiers & larger or not term.qualifiers else None


def _uninverted(text: str) -> str:
    entry, _, rest = unqualified(text).partition(", ")
    return parse_term(f"{rest} {entry}").parts[0]


def _units(text: str) -> list[str]:
    return [fold(unit) for unit in re.split(r"(?<=[\w)]{2})\. ", unqualified(text))]


def _word_by_word(part: str, other: str, near: float) -> bool:
    """Whether two parts differ only by slips, small words, or the spaces between words."""
    if part == other or is_respelling(part.replace(" ", ""), other.replace(" ", "")):
        return True
    if has_han(part):
        return ratio(part, other) >= near
    ours, theirs = ([word for word in each.split() if word not in term_words("small_words")] for each in (part, other))
    return len(ours) == len(theirs) and all(is_slip(*pair, near) for pair in zip(ours, theirs, strict=True))


def _loosely(text: str, other_text: str, kind: Kind, near: float) -> Evidence | None:
    term, other = parse_term(text), parse_term(other_text)
    if len(term.parts) != len(other.parts):
        return None
    qualifiers = _by_qualifiers(term, other)
    if qualifiers == "other_number" or not _may_be_requalified(text, other_text, kind, near):
        return None
    if len(term.parts) == 1 and _uninverted(text) == other.parts[0]:
        return "inverted_heading" if qualifiers == "abbreviated_heading" else "near_heading"
    ours, theirs = " ".join(term.parts), " ".join(other.parts)
    # The 2nd Regiment is no misspelling of the 3rd.
    same_numbers = _NUMBER.findall(ours) == _NUMBER.findall(theirs)
    if without_article(ours) == without_article(theirs) or (
        same_numbers and all(_word_by_word(*pair, near) for pair in zip(term.parts, other.parts, strict=True))
    ):
        return "near_heading"
    units, other_units = _units(text), _units(other_text)
    # A body may be named with or without Limited or National. With any other word it is another body.
    extra = set(ours.split()) ^ set(theirs.split())
    one_name = len(term.parts) == 1 and len(units) == len(other_units) and min(ours.count(" "), theirs.count(" ")) > 0
    if (
        one_name
        and kind not in _SUBJECTS
        and len(extra - term_words("small_words")) == 1
        and extra - term_words("small_words") <= term_words("optional_words")
    ):
        return "near_heading"
    if len(units) != len(other_units) and min(len(units), len(other_units)) > 1:
        return "other_hierarchy" if (units[0], units[-1]) == (other_units[0], other_units[-1]) else None
    return None


def _wording(text: str, other: str, kind: Kind, other_kind: Kind, near: float) -> list[Evidence]:
    """How a heading's wording stands to that of a candidate. Empty when they are unrelated."""
    if text == other:
        return ["same_heading"]
    if fold(text) == fold(other):
        return _spelt_alike(text, other)
    if kind in BODIES and has_han(text) and without_role(fold(text)) == fold(other) != "":
        return [*_spelt_alike(spelling(text)[: len(fold(other))], other), "role_word"]
    if _closes(text, other):
        return ["period_closed" if _OPEN_PERIOD.search(text) else "open_date_closed"]
    term, other_term = parse_term(text), parse_term(other)
    if term.parts == other_term.parts:
        found = _by_qualifiers(term, other_term)
        return [found] if found not in _QUALIFIED_OTHERWISE or _may_be_requalified(text, other, kind, near) else []
    # The topic History is not the last part of Acadia--History.
    placed = other_kind is Kind.PLACE and (term.qualifiers or kind not in _SUBJECTS)
    likeness = (_as_place(term, other_term) if placed else None) or _loosely(text, other, kind, near)
    return [likeness] if likeness else []


def compare_term(query: Query, entity: Entity, rules: Rules) -> tuple[list[Reason], Form]:
    """The evidence, and the candidate's form that came closest. No evidence means that they are unrelated."""
    best: tuple[list[Reason], Form] = [], entity.preferred
    for form in (entity.preferred, *entity.variants):
        label = form.label
        for heading in query.forms:
            found = _wording(heading.label, label, query.kind, entity.kind, rules["near_wording"])
            if found and form is not entity.preferred:
                found = _as_variant(found, label, entity)
            reasons = [rules.reason(evidence, label) for evidence in found]
            if reasons and (not best[0] or points(reasons) > points(best[0])):
                best = reasons, form
        if best[0] and best[0][0].weight > rules["variant_heading"]:
            break
    return best


def _as_variant(found: list[Evidence], label: str, entity: Entity) -> list[Evidence]:
    if found[0] not in ("same_heading", "same_wording"):
        return found
    # Initials stand for many bodies that a file does not hold.
    acronym = entity.kind in BODIES and label.isupper() and len(fold(label).replace(" ", "")) < 6
    return ["variant_heading", *found[1:], "acronym"] if acronym else ["variant_heading", *found[1:]]
