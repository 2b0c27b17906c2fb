"""Candidates that resemble a heading, but are seldom right. They are asked about only if the record speaks for them."""

from collections.abc import Sequence

from enrich.matching.evidence import Evidence
from enrich.matching.rarity import has_frequent_surname
from enrich.matching.rules import Rules, has
from enrich.matching.slips import is_respelling
from enrich.model import Reason
from reconcilers.common.config import rule_table
from reconcilers.model import Entity, Form, Kind, Query, Usage
from reconcilers.names.folding import fold
from reconcilers.names.keys import names_a_person
from reconcilers.names.parts import main_term
from reconcilers.names.persons import PersonalName, parse_person
from reconcilers.names.terms import parse_term, term_words

_DATES_FIT: tuple[Evidence, ...] = (
    "both_years_agree", "year_agrees", "year_roughly_agrees", "year_slips", "same_period", "period_fits",
)  # fmt: skip
_LOOSE: tuple[Evidence, ...] = (
    "near_name", "shorter_name", "fuller_name", "part_of_name", "qualifier_added", "qualifier_differs",
    "fuller_form_differs",
)  # fmt: skip
_OTHER_QUALIFIER: tuple[Evidence, ...] = (
    "heading_qualifier_added", "heading_qualifier_missing", "heading_qualifier_differs",
)  # fmt: skip


def may_be_anything(query: Query, entity: Entity) -> bool:
    """A subject list without types has ships and straits named after people, and topics that look like titles."""
    named = entity.kind is Kind.UNKNOWN and query.vocabulary == entity.source
    return named and entity.source not in rule_table("sources")["name_files"]


def against(
    query: Query, entity: Entity, matched: Form, reasons: Sequence[Reason], usage: Usage | None, rules: Rules
) -> Reason | None:
    """Why this candidate is a long shot, if it is one."""
    if names_a_person(query.kind, query.forms[0]):
        return _against_person(query, entity, matched, reasons, usage, rules)
    return _against_term(query.forms[0], matched, reasons, usage, rules)


def _against_person(
    query: Query, entity: Entity, matched: Form, reasons: Sequence[Reason], usage: Usage | None, rules: Rules
) -> Reason | None:
    if not has(reasons, *_LOOSE) or has(reasons, *_DATES_FIT):
        return None
    told_apart = has(reasons, "qualifier_added") and has(reasons, "only_heading_dated")
    if may_be_anything(query, entity) and (
        told_apart or has(reasons, "qualifier_differs", "part_of_name", "near_name")
    ):
        return rules.reason("too_little_agrees")
    name, other = parse_person(query.forms[0]), parse_person(matched)
    if not name.forenames or not other.forenames:
        return None
    if has(reasons, "fuller_form_differs"):
        return rules.reason("too_little_agrees")
    frequent = has_frequent_surname(name, usage, rules)
    if has(reasons, "near_name"):
        words = (" ".join(other.surname), *other.forenames, *other.fuller)
        # Among many Smiths, Pauline is not offered Paul.
        return _other_word(_known_names(name, usage, rules), words, rules, any_ending=not frequent)
    if not frequent:
        return None
    ours, theirs = name.fuller or name.forenames, other.fuller or other.forenames
    if has(reasons, "part_of_name"):
        little = not any(len(word) > 1 and word in theirs for word in ours)
    elif has(reasons, "shorter_name", "fuller_name"):
        # A title page often gives less of a name than its heading does, and seldom more.
        gives_more = len(ours) > len(theirs) or (len(ours) < len(theirs) and len(ours[0]) > len(theirs[0]))
        little = gives_more or has(reasons, "only_heading_dated")
    else:
        little = told_apart
    return rules.reason("too_little_agrees") if little else None


def _known_names(name: PersonalName, usage: Usage | None, rules: Rules) -> list[str]:
    if not usage:
        return []
    counts = zip((" ".join(name.surname), *name.forenames), (usage.surname, *usage.forenames), strict=False)
    return [word for word, count in counts if count >= rules["known_name"]]


def _against_term(
    heading: Form, matched: Form, reasons: Sequence[Reason], usage: Usage | None, rules: Rules
) -> Reason | None:
    if not usage or not has(reasons, "near_heading", *_OTHER_QUALIFIER):
        return None
    ours, theirs = main_term(heading).label, main_term(matched).label
    if usage.has_main_term and fold(ours) != fold(theirs):
        return rules.reason("own_main_term", ours)
    ours, theirs = (" ".join(parse_term(form.label).parts) for form in (heading, matched))
    if len(ours.split()) != len(theirs.split()):
        return None
    return _other_word(
        [word for word in ours.split() if word in usage.known_words - term_words("small_words")], theirs.split(), rules
    )


def _other_word(known: Sequence[str], theirs: Sequence[str], rules: Rules, any_ending: bool = True) -> Reason | None:
    """A word that the file itself uses is no typing error, though it may have another spelling or ending."""
    for word in known:
        clipped = any(word.startswith(other) or other.startswith(word) for other in theirs)
        if not (any_ending and clipped) and not any(is_respelling(word, other) or word[0] == other for other in theirs):
            return rules.reason("known_word", word)
    return None
