"""Whether an authority record accounts for every part of a heading, and has no part that the heading lacks.

A name may have been reworded since, so only what narrows it is checked: the last unit, a meeting's year, the title and
its parts, and the subdivisions. They are compared word by word, wherever each side happens to divide them.
"""

import re
from collections.abc import Iterator

from rapidfuzz.fuzz import ratio

from reconcilers.model import Entity, Form, Kind
from reconcilers.names.folding import fold, script
from reconcilers.names.han import HAN, has_han
from reconcilers.names.parts import Parts, parts_of
from reconcilers.names.roles import without_role
from reconcilers.names.romanisation import sounds
from reconcilers.names.terms import small_words, spelt_out, unqualified, without_article

_SAME_WORD = 80
_WORD = re.compile(rf"[{HAN}]|[^{HAN} ]+")
# A period is closed, or split, without becoming another subject.
_CLOSING_YEAR = re.compile(r"(?<=\d{4})-\d{4}\b")
_YEAR = re.compile(r"\b\d{4}\b")


def _words(text: str) -> list[str]:
    """Each Han character counts as a word."""
    folded = spelt_out(without_article(fold(_CLOSING_YEAR.sub("", text))))
    words = _WORD.findall((has_han(folded) and without_role(folded)) or folded)
    return [word for word in words if word not in small_words()] or words


def _is_same_word(word: str, other: str) -> bool:
    if not (word.isalpha() and other.isalpha()) or min(len(word), len(other)) < 3 or set(word + other) <= set("ivx"):
        return word == other
    return word.startswith(other) or other.startswith(word) or ratio(word, other) >= _SAME_WORD


def _take(words: list[str], pool: list[str]) -> bool:
    """Remove these words from the pool. False if it lacks any."""
    found = 0
    for word in words:
        if same := word if word in pool else next((other for other in pool if _is_same_word(word, other)), ""):
            pool.remove(same)
            found += 1
    return found == len(words)


def _in_order(parts: Parts) -> Iterator[tuple[str, bool]]:
    """Each part, and whether the other side must have it. Units between the first and the last come and go."""
    yield parts.name, False
    for number, unit in enumerate(parts.units, 1):
        yield unit, number == len(parts.units)
    yield from ((part, True) for part in (parts.title, *parts.title_parts, *parts.subdivisions) if part)


def _first_missing(parts: Parts, other: Parts) -> str:
    pool = [word for part, _ in _in_order(other) for word in _words(part)] + _words(other.dates)
    missing = [part for part, needed in _in_order(parts) if not _take(_words(unqualified(part)), pool) and needed]
    return next(iter(missing), "")


def _meeting_year(parts: Parts, other: Form) -> str:
    """One year's conference is neither another year's nor the series of them."""
    dated = [qualifier for qualifier in parts.qualifiers if _YEAR.search(qualifier)]
    return dated[-1] if dated and set(_YEAR.findall(dated[-1])).isdisjoint(_YEAR.findall(other.label)) else ""


def _differences(kind: Kind, form: Form, other_kind: Kind, other: Form) -> tuple[str, str]:
    """A part of the heading that the other form lacks, and a part of that form which the heading lacks."""
    if fold(form.label).replace(" ", "") == fold(other.label).replace(" ", "") or sounds(form.text) & sounds(
        other.text
    ):
        return "", ""
    ours, theirs = parts_of(kind, form), parts_of(kind if other_kind is Kind.UNKNOWN else other_kind, other)
    if other_kind is Kind.UNKNOWN and form.creator and not other.creator:
        # A table without types has a name and its title in one string.
        theirs = parts_of(Kind.UNKNOWN, other)
    lacked = _first_missing(ours, theirs) or (_meeting_year(ours, other) if kind is Kind.MEETING else "")
    if other_kind is Kind.PLACE and not ours.subdivisions and theirs.subdivisions:
        # FAST enters a place under its country and state: England--Gibside.
        theirs = Parts(units=theirs.subdivisions[-1:])
    return lacked, _first_missing(theirs, ours)


def comparable_forms(form: Form, entity: Entity) -> list[Form]:
    """The entity's forms that are in the same script."""
    written_in = script(form.text)
    return [other for other in (entity.preferred, *entity.variants) if script(other.text) == written_in]


def uncovered(kind: Kind, form: Form, entity: Entity) -> tuple[str, str] | None:
    """None if some form of the entity has just the heading's parts. Else what its first form lacks, and has besides.

    Where the two have no script in common, only their subdivisions can be counted.
    """
    if not (others := comparable_forms(form, entity)):
        ours = parts_of(kind, form).subdivisions
        theirs = len(parts_of(entity.kind, entity.preferred).subdivisions)
        return (ours[theirs], "") if len(ours) > theirs else None
    found = []
    for other in others:
        found.append(_differences(kind, form, entity.kind, other))
        if not any(found[-1]):
            return None
    return found[0]


def beyond_label(kind: Kind, form: Form, entity: Entity) -> str:
    """For a source that words things freely: the heading's next part, if the entity is named as only those before."""
    ours = _keys(parts_of(kind, form))
    theirs = [_keys(parts_of(entity.kind, other)) for other in (entity.preferred, *entity.variants)]
    if any([*keys] == [*ours] for keys in theirs):
        return ""
    shorter = (len(keys) for keys in theirs if 0 < len(keys) < len(ours) and [*keys] == [*ours][: len(keys)])
    return next(([*ours.values()][length] for length in shorter), "")


def _keys(parts: Parts) -> dict[str, str]:
    """Each part by its folded form. A work goes by its title, whoever is given as its creator."""
    texts = [part for part, _ in _in_order(parts)][1 if parts.title and not parts.dates else 0 :]
    return {f"{place} {without_article(fold(unqualified(text)))}": text for place, text in enumerate(texts)}


def shares_most_words(form: Form, other: Form) -> bool:
    words, pool = _words(unqualified(form.text)), _words(other.label)
    return 2 * sum(_take([word], pool) for word in words) > len(words) or bool(sounds(form.text) & sounds(other.text))
