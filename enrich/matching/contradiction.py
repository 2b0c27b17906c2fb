"""Whether a record that was reached by its identifier is plainly someone or something else."""

from collections.abc import Iterable

from rapidfuzz.fuzz import partial_ratio, ratio

from enrich.matching.comparison import compare, is_personal, kinds_agree
from enrich.matching.dates import compare_lives, describe_life, lives_of
from enrich.matching.evidence import Evidence
from enrich.matching.rules import Rules, has
from enrich.model import Reason
from reconcilers.model import AGENTS, Entity, Form, Kind, Query
from reconcilers.names.folding import fold, script
from reconcilers.names.han import has_han
from reconcilers.names.persons import parse_person

# Low enough for one name in two languages: Petrarch and Petrarca, Aristotle and Aristoteles.
_RESEMBLANCE = 70


def _words(form: Form) -> list[str]:
    return [word for word in fold(form.text).split() if len(word) > 2 and not word.isdigit()] or fold(form.text).split()


def _among(word: str, others: Iterable[str]) -> bool:
    return any(ratio(word, other) >= _RESEMBLANCE for other in others)


def _resembles(form: Form, other: Form) -> bool:
    if has_han(form.text):
        return partial_ratio(fold(form.text), fold(other.text)) >= _RESEMBLANCE
    return any(_among(word, _words(other)) for word in _words(form))


def _wholly_unlike(ours: Iterable[Form], entity: Entity) -> bool:
    """False when the two have no script in common, since nothing can then be said."""
    theirs = (entity.preferred, *entity.variants)
    pairs = [(form, other) for form in ours for other in theirs if script(form.text) == script(other.text)]
    return bool(pairs) and not any(_resembles(*pair) for pair in pairs)


def _surnames_unlike(query: Query, entity: Entity) -> bool:
    """Austen, Jane is not Addams, Jane: a shared forename is no likeness."""
    name = parse_person(query.forms[0])
    if not name.forenames:
        return _wholly_unlike(query.forms, entity)
    return _wholly_unlike([Form(" ".join(name.surname)), *query.forms[1:]], entity)


def _other_person(query: Query, entity: Entity, rules: Rules) -> Reason | None:
    name = parse_person(query.forms[0])
    reasons, _ = compare(query, entity, rules)
    dates = compare_lives(name.life, lives_of(entity), (name.dates, describe_life(entity)), rules)
    evidence = reasons or dates
    against: tuple[Evidence, ...] = (
        "years_conflict",
        "period_conflicts",
        "dynasty_conflicts",
        "numeral_differs",
        "attribution_differs",
    )
    if found := next((reason for reason in evidence if has([reason], *against)), None):
        return found
    # A pseudonym or a translated name shares no word with the real one, but the dates bear it out.
    if has(evidence, "both_years_agree", "year_agrees"):
        return None
    unrelated = not reasons or has(reasons, "other_forenames")
    if unrelated and (_surnames_unlike(query, entity) or _forenames_unlike(query, entity)):
        return rules.reason("other_name", entity.preferred.label)
    return None


def _forenames_unlike(query: Query, entity: Entity) -> bool:
    """Brontë, Anne is not Brontë, Emily. An initial in common is enough, since forenames are translated."""
    name = parse_person(query.forms[0])
    others = [other for form in (entity.preferred, *entity.variants) if not (other := parse_person(form)).han]
    theirs = [word for other in others for word in other.words if not _among(word, name.surname)]
    return bool(name.forenames and theirs and script(theirs[0]) == script(name.forenames[0])) and not any(
        word[0] == other[0] or ratio(word, other) >= _RESEMBLANCE for word in name.forenames for other in theirs
    )


def contradiction(query: Query, entity: Entity, rules: Rules) -> Reason | None:
    """Why the entity cannot be what the heading names, if its name, kind or dates show so."""
    heading = query.forms[0]
    if not kinds_agree(query, entity) and frozenset((query.kind, entity.kind)) not in rules.related_kinds:
        return rules.reason("other_kind", entity.kind.value)
    if heading.wording == entity.preferred.wording:
        return None
    if is_personal(query, entity):
        return _other_person(query, entity, rules)
    if query.kind is Kind.WORK and entity.source not in rules.open_sources:
        reasons, _ = compare(query._replace(vocabulary=""), entity, rules)
        if other := next((reason for reason in reasons if has([reason], "creator_differs")), None):
            return other
    # Vocabularies word one concept differently, so only its own vocabulary can say that a term is another.
    comparable = query.kind in AGENTS or query.vocabulary == entity.source
    if comparable and _wholly_unlike(query.forms, entity) and not compare(query, entity, rules)[0]:
        return rules.reason("other_name", entity.preferred.label)
    return None
