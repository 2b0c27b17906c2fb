"""The record as evidence: its titles, ISBNs, other names and year against what a source knows of a candidate."""

import re
from functools import lru_cache

from enrich.matching.dates import compare_lives, lives_of
from enrich.matching.name_similarity import likeness
from enrich.matching.rules import Rules, has
from enrich.model import Context, Reason
from reconcilers.identifiers import find_isbns
from reconcilers.model import Entity, Form
from reconcilers.names.folding import fold
from reconcilers.names.han import has_han
from reconcilers.names.persons import parse_person
from reconcilers.names.romanisation import sounds
from reconcilers.names.terms import is_generic_title, without_article

_BREAK = re.compile(r"[,.:;/=()，。：；（）《》〈〉<>「」]|--")
# Older citations open with a pronoun for the author: His The art of war, 1950.
_PRONOUN = re.compile(r"^(?:his|her|their|its|authors) |^其(?=..)")
_SUBTITLE = re.compile(r" [:/=;] |[:：]")


@lru_cache(maxsize=1 << 14)
def _cited_titles(citation: str) -> frozenset[str]:
    """Every stretch of a citation that may be the title: `Dicks, T. Dalek omnibus, 1983: t.p.`"""
    pieces = [folded for piece in _BREAK.split(citation)[:12] if (folded := fold(piece))]
    stretches = (fold(" ".join(pieces[start:end])) for end in range(len(pieces) + 1) for start in range(end))
    return frozenset(without_article(_PRONOUN.sub("", stretch)) for stretch in stretches)


@lru_cache(maxsize=1 << 10)
def _distinctive_titles(titles: tuple[str, ...]) -> dict[str, str]:
    """The record's titles that could point to one author, by their folded form."""
    forms = (form for title in titles for form in (title, _SUBTITLE.split(title)[0]))
    folded = {without_article(fold(form)): form for form in forms if not is_generic_title(form)}
    return {key: form for key, form in folded.items() if len(key) >= (2 if has_han(key) else 4) and not key.isdigit()}


def _shared_title(entity: Entity, context: Context) -> str:
    name = set(parse_person(entity.preferred).words)
    for key, title in _distinctive_titles(context.titles).items():
        # A biography of any namesake may bear the name as its title.
        if name.issuperset(key.split()):
            continue
        for citation in entity.titles:
            cited = _cited_titles(citation)
            # One word may be a place or a publisher in a citation, unless the citation opens with it.
            if key in cited and (" " in key or has_han(key) or key in _cited_titles(_BREAK.split(citation)[0])):
                return title
            romanised = has_han(key) != has_han(citation) and len(key.split() if key.isascii() else key) > 2
            if romanised and sounds(key) and any(sounds(key) & sounds(stretch) for stretch in cited):
                return title
    return ""


def _shared_isbn(entity: Entity, context: Context) -> str:
    # Both sides may be as they were written: ISBN-10 or ISBN-13, with hyphens or a qualifier.
    known = {isbn.isbn13 for text in entity.isbns for isbn in find_isbns(text)}
    return next((text for text in context.isbns for isbn in find_isbns(text) if isbn.isbn13 in known), "")


def _shared_associate(entity: Entity, context: Context, rules: Rules) -> str:
    for name in context.names:
        ours = parse_person(Form(name))
        for associate in entity.associates:
            theirs = parse_person(Form(associate))
            if likeness(ours, theirs, rules["near_spelling"])[:1] == ["same_name"]:
                dates = compare_lives(ours.life, [theirs.life] if theirs.life else [], ("", ""), rules)
                if not has(dates, *rules.doubts):
                    return name
    return ""


def earliest_birth(entity: Entity) -> int | None:
    return min((life.birth.first for life in lives_of(entity) if life.birth), default=None)


def corroborate(entity: Entity, born: int | None, context: Context, rules: Rules) -> list[Reason]:
    """What the record says for and against a candidate who was born in this year."""
    reasons = []
    if entity.titles and (title := _shared_title(entity, context)):
        reasons.append(rules.reason("title_agrees", title))
    if entity.isbns and context.isbns and (isbn := _shared_isbn(entity, context)):
        reasons.append(rules.reason("isbn_agrees", isbn))
    if entity.associates and (name := _shared_associate(entity, context, rules)):
        reasons.append(rules.reason("coauthor_agrees", name))
    if context.responsible and born and context.year and context.year < born + rules["youngest_author"]:
        reasons.append(rules.reason("born_too_late", str(born), str(context.year)))
    return reasons
