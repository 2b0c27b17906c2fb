"""Weaker evidence from the record, for a person whose name fits: who they work with, where, and on what."""

from functools import cache, lru_cache

from enrich.matching.citations import parse_citation, rare_words
from enrich.matching.rules import Rules
from enrich.model import Context, Reason
from reconcilers.common.config import rule_table
from reconcilers.model import Entity, Form
from reconcilers.names.folding import fold
from reconcilers.names.han import has_han
from reconcilers.names.parts import subdivisions
from reconcilers.names.persons import parse_person
from reconcilers.names.terms import spelt_out, unqualified

_SHORTEST_STEM = 4
_BEGINNING = 6


def cited_coauthor(entity: Entity, context: Context) -> str:
    """Another of the record's names that a 670 is entered under, or quotes. Relatives cannot vouch for each other."""
    entries = {citation[:2] for citation in map(parse_citation, entity.titles) if citation.surname}
    if not entries and not entity.notes:
        return ""
    notes = f" {fold(' / '.join(entity.notes))} "
    own = parse_person(entity.preferred).surname
    for label in context.names:
        name = parse_person(Form(label))
        if name.surname == own:
            continue
        if name.han:
            if len(name.surname[0]) > 2 and name.surname[0] in notes:
                return label
        elif name.forenames:
            surname, _, forenames = map(fold, name.written.partition(","))
            if (surname, name.forenames[0][0]) in entries or f" {forenames} {surname} " in notes:
                return label
    return ""


@cache
def _endings() -> tuple[str, ...]:
    return tuple(sorted(rule_table("names")["citations"]["endings"].split(), key=len, reverse=True))


def _stem(word: str) -> str:
    """Chemists and Chemistry have one stem."""
    shortest = 2 if has_han(word) else _SHORTEST_STEM
    stems = (word.removesuffix(ending) for ending in _endings() if word.endswith(ending))
    return next((stem for stem in stems if len(stem) >= shortest), word)


@lru_cache(maxsize=1 << 12)
def _field(term: str) -> frozenset[str]:
    """Empty for a field as wide as History or Authors."""
    words = fold(unqualified(subdivisions(term)[0])).split()
    telling = any(has_han(word) or rare_words((word,)) for word in words)
    return frozenset(map(_stem, words)) if telling else frozenset()


def _shared_field(entity: Entity, context: Context) -> str:
    for term in (*entity.activities, *entity.occupations):
        if (field := _field(term)) and any(field <= _field(subject) for subject in context.subjects):
            return term
    return ""


def _shared_affiliation(entity: Entity, context: Context) -> str:
    named = [f" {spelt_out(fold(text))} " for text in (*context.names, *context.credits)]
    for body in entity.affiliations:
        key = spelt_out(fold(unqualified(body)))
        wanted = key if has_han(key) else f" {key} "
        if (" " in key or (has_han(key) and len(key) > 3)) and any(wanted in text for text in named):
            return body
    return ""


def _shared_words(entity: Entity, context: Context) -> list[str]:
    """Words count as one when they begin alike, since their endings vary with grammar and language."""
    cited = rare_words((*(parse_citation(title).rest for title in entity.titles), *entity.notes))
    if not cited:
        return []
    stems = {word[:_BEGINNING] for word in cited}
    ours = rare_words((*context.titles, *context.subtitles, *context.subjects))
    if shared := {word for word in ours if word[:_BEGINNING] in stems}:
        shared -= rare_words((*(form.text for form in (entity.preferred, *entity.variants)), *context.names))
    return list({word[:_BEGINNING]: word for word in sorted(shared)}.values())


def _topic(entity: Entity, context: Context, rules: Rules) -> Reason | None:
    """Only the strongest sign of a shared topic counts, since each is likely to bring the others with it."""
    words = _shared_words(entity, context)
    if len(words) > 1:
        return rules.reason("words_agree", ", ".join(words[:4]))
    if field := _shared_field(entity, context):
        return rules.reason("activity_agrees", field)
    return rules.reason("word_agrees", words[0]) if words else None


def circumstances(entity: Entity, context: Context, rules: Rules) -> list[Reason]:
    """For someone who is responsible for the book. Its topic says nothing of a person that it is about."""
    reasons = [topic] if (topic := _topic(entity, context, rules)) else []
    if entity.affiliations and (body := _shared_affiliation(entity, context)):
        reasons.append(rules.reason("affiliation_agrees", body))
    return reasons
