"""Rewording a heading as its authority's preferred form, for `--update-headings`.

The established subfields are copied where the source has them. A table gives only text, which `subfielding` divides.
"""

import re

from rapidfuzz.fuzz import ratio

from enrich.headings.fields import after_dates, is_dynasty_or_rank
from enrich.headings.model import Heading, Use
from enrich.headings.uris import authority_uri, same
from enrich.links.subfielding import worked_out
from enrich.marc.field import Field, Subfield
from enrich.model import Candidate, Match, Status
from reconcilers.model import Entity, Form, Kind
from reconcilers.names.access_points import divide, tidy
from reconcilers.names.folding import fold, script
from reconcilers.names.han import has_han
from reconcilers.names.parts import parts_of
from reconcilers.names.persons import parse_person
from reconcilers.names.romanisation import sounds
from reconcilers.names.terms import parse_term, term_words
from reconcilers.names.titles import nonfiling_place

_SAME_WORD = 70
_WITH_TYPE_OF_NAME = ("00", "10", "11")


def updated_field(heading: Heading, match: Match) -> Field | None:
    """The field in the preferred form, with its roles, numbering, control subfields and closing punctuation.

    None when it is in that form already, or cannot be put into it safely.
    """
    field, chosen = heading.field, match.chosen
    if chosen is None or heading.query is None or not _may_reword(heading, match, chosen):
        return None
    entity = chosen.entity
    if script(heading.query.forms[0].text) != script(entity.preferred.text):
        return None
    places = _heading_places(heading)
    if not places or places != list(range(places[0], places[-1] + 1)):
        return None
    old = [field.subfields[place] for place in places]
    if heading.use is Use.ATTRIBUTE:
        indicators, new = field.indicators, [("a", entity.preferred.label)]
    elif entity.coding:
        indicators, new = _established(heading, entity)
    else:
        indicators, new = field.indicators, worked_out(heading, old, entity) or []
    if not new or _words(new) == _words(old) or _would_lose_a_word(heading, chosen):
        return None
    # A table may keep a person's years in columns of their own, outside the name.
    if not entity.coding and "d" in dict(old) and "d" not in dict(new) and heading.query.kind is Kind.PERSON:
        return None
    following = field.subfields[places[-1] + 1 :]
    new[-1] = (new[-1][0], _closed(tidy(new[-1][1]), old[-1][1], following[0][0] if following else "", heading))
    updated = Field(field.tag, indicators, (*field.subfields[: places[0]], *new, *following))
    return updated if updated != field else None


def _may_reword(heading: Heading, match: Match, chosen: Candidate) -> bool:
    entity = chosen.entity
    if match.main_term_only:
        return False
    if chosen.is_preferred_form or heading.use in (Use.OWN, Use.WORK) or not same(match.authority, entity.uri):
        return False
    # Another kind of heading needs another tag. Where the source has the tag itself, `_established` compares that.
    of_other_kind = heading.query and entity.kind not in (heading.query.kind, Kind.UNKNOWN)
    if of_other_kind and not heading.is_subdivided and not entity.coding:
        return False
    if heading.paired and not _matched_by_itself(heading, chosen):
        return False
    if match.status is Status.LINKED and chosen.reasons and not authority_uri(heading.field):
        return True
    # Here an identifier did the matching. If it is wrong, rewording would turn the heading into someone else's.
    forms = {_name(form) for form in (entity.preferred, *entity.variants)}
    known = heading.query is not None and _name(heading.query.forms[0]) in forms
    return known and match.status in (Status.LINKED, Status.KEPT) and _same_years(heading.text, entity.preferred.label)


def _matched_by_itself(heading: Heading, chosen: Candidate) -> bool:
    """An 880 may be someone else's, so it is never the ground for a new name."""
    assert heading.query and heading.paired
    own, entity = heading.query.forms[0], chosen.entity
    if script(chosen.matched.text) == script(own.text) != script(heading.paired.text):
        return True
    return any(
        _name(own) == _name(form) or sounds(_undated(own)) & sounds(_undated(form))
        for form in (entity.preferred, *entity.variants)
        if script(form.text) == script(own.text)
    )


def _undated(form: Form) -> str:
    return re.sub(r"\d", "", form.label)


def _name(form: Form) -> str:
    return re.sub(r"[\W\d_]+", "", form.creator + form.text).casefold()


def _same_years(written: str, preferred: str) -> bool:
    years, established = (set(re.findall(r"\d{3,4}", text)) for text in (written, preferred))
    return not years or not established or not years.isdisjoint(established)


def _words(subfields: list[Subfield]) -> str:
    """Without the punctuation between subfields, and the brackets that older records put round a dynasty."""
    return " ".join(tidy(value).strip("()[]（）") for _, value in subfields).replace("|", "")


def _heading_places(heading: Heading) -> list[int]:
    field = heading.field
    if heading.use is Use.ATTRIBUTE:
        return [place for place, (code, _) in enumerate(field.subfields) if code == "a"]
    return divide(field.tag, field.subfields).heading


def _established(heading: Heading, entity: Entity) -> tuple[str, list[Subfield]]:
    """The field's indicators and heading as the authority record codes them. No subfields if it needs another tag."""
    field = heading.field
    (tag, coded), *subfields = entity.coding
    indicators, ending = field.indicators.ljust(2), field.tag[1:]
    if ending == "40" and tag[1:] in _WITH_TYPE_OF_NAME:
        # A 240 holds the title alone, and its creator stays in the 1XX.
        title = [subfields[place] for place in divide(tag, subfields).title]
        subfields = [("a", title[0][1]), *title[1:]] if title and title[0][0] == "t" else []
        coded = " 0"
    elif (ending, tag[1:]) == ("10", "51"):
        # The name of a government is established as a place's.
        coded = "1 "
    elif ending != tag[1:]:
        subfields = []
    if ending in _WITH_TYPE_OF_NAME and coded[0].isdigit():
        indicators = coded[0] + indicators[1]
    if (place := nonfiling_place(field.tag, heading.format == "authority")) is not None:
        indicators = indicators[:place] + (coded[1] if coded[1].isdigit() else "0") + indicators[place + 1 :]
    # In a series entry, $v and $x would be read as the volume and the ISSN.
    fits = len(divide(field.tag, subfields).heading) == len(subfields)
    return indicators, subfields if fits else []


def _would_lose_a_word(heading: Heading, chosen: Candidate) -> bool:
    """Whether the field has a word that is in none of the entity's names, such as a role typed after the dates.

    Dates, a dynasty and a title of rank are the heading's own, and may be replaced.
    """
    assert heading.query
    form, kind, entity = heading.query.forms[0], heading.query.kind, chosen.entity
    # The query lacks a role word that was left in $d.
    if heading.written[0].dates != heading.query.forms[0].dates or _has_words_out_of_place(heading.field, entity):
        return True
    known = {word for other in (entity.preferred, chosen.matched, *entity.variants) for word in _spelt_out(other.label)}
    if kind is Kind.PERSON:
        parts = parts_of(kind, form)
        person = parse_person(Form(parts.name))
        words = [*person.words, *person.additions, *_spelt_out(" ".join((parts.title, *parts.subdivisions)))]
        return not all(_is_known(word, known) for word in words if word)
    spellings = (other for other in heading.query.forms if other != heading.paired)
    return not any(all(_is_known(word, known) for word in _spelt_out(other.text)) for other in spellings)


def _has_words_out_of_place(field: Field, entity: Entity) -> bool:
    """Whether a person's $c or $d has words that are no date, dynasty or rank, nor a qualifier of the entity."""
    if field.tag[1:] != "00":
        return False
    qualifiers: set[str] = set()
    for form in (entity.preferred, *entity.variants):
        qualifiers |= set(fold(form.label).split()) - set(parse_person(Form(form.creator or form.text)).forenames)
    texts = [*field.values("c"), *(after_dates(tidy(dates))[1] for dates in field.values("d"))]
    texts += [dates for dates in field.values("d") if not re.search(r"\d", dates)]
    unknown = (word for text in texts if not is_dynasty_or_rank(text) for word in fold(text).split())
    return not all(
        word in qualifiers or word in term_words("small_words") or is_dynasty_or_rank(word) for word in unknown
    )


def _spelt_out(text: str) -> list[str]:
    term = parse_term(text)
    return [*" ".join(term.parts).split(), *term.qualifiers]


def _is_known(word: str, known: set[str]) -> bool:
    if has_han(word):
        return any(word in other for other in known)
    return word.isdigit() or any(other.startswith(word) or ratio(word, other) >= _SAME_WORD for other in known)


def _closed(text: str, old: str, next_code: str, heading: Heading) -> str:
    """The new last subfield, ending as the old one did."""
    old = old.rstrip()
    mark = ending[0] if (ending := re.search(r"(?: ?[,;:]|[.，。])$", old)) else ""
    if not mark and old.endswith(("-", ")", "?")) and not has_han(heading.text) and heading.use is not Use.ATTRIBUTE:
        # An open date or a bracket took the place of the closing mark.
        role = "j" if heading.field.tag[1:] == "11" else "e"
        closes = heading.format == "bibliographic" and heading.field.tag != "240"
        mark = "," if next_code == role else "." if closes else ""
    if text.endswith("-") and mark in (",", "."):
        return text
    return text if mark == "." and text.endswith((".", ")", "?", "!")) else text + mark
