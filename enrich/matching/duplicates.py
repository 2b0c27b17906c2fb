"""Records that look like one person entered twice."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations

from enrich.matching.dates import lives_of
from enrich.matching.evidence import Evidence
from enrich.matching.name_similarity import likeness
from reconcilers.model import Entity, Kind, Standing
from reconcilers.names.dates import Span
from reconcilers.names.folding import spelling
from reconcilers.names.parts import is_subdivided
from reconcilers.names.persons import PersonalName, parse_person

_ONE_NAME: tuple[Evidence, ...] = ("same_name", "reworded_name", "fuller_name", "shorter_name")


def _years(entity: Entity) -> tuple[Span | None, Span | None]:
    lives = lives_of(entity)
    return next((life.birth for life in lives if life.birth), None), next(
        (life.death for life in lives if life.death), None
    )


def _shared_facts(entity: Entity) -> Iterator[Hashable]:
    """What two records of one person would have in common. A dynasty alone is too wide to be one."""
    yield from entity.identifiers
    birth, death = _years(entity)
    if birth and birth.last - birth.first < 3:
        yield "born", birth.first
    if death and death.last - death.first < 3:
        yield "died", death.first
    name = parse_person(entity.preferred)
    if not name.han or name.life.has_years:
        yield spelling(entity.preferred.label)


def _bears(entity: Entity, name: PersonalName) -> bool:
    """Whether one of the record's names is this name, in full or in initials."""
    found = (likeness(name, parse_person(form), near=100) for form in (entity.preferred, *entity.variants))
    return any(evidence and evidence[0] in _ONE_NAME and "other_characters" not in evidence for evidence in found)


def _is_person(entity: Entity) -> bool:
    if entity.kind is Kind.UNKNOWN and not is_subdivided(entity.preferred):
        # In a table without a type column, only the heading's shape says so.
        name = parse_person(entity.preferred)
        return bool((name.han or (name.forenames and ", " in entity.preferred.text)) and any(_years(entity)))
    return entity.kind is Kind.PERSON and not is_subdivided(entity.preferred)


def _told_apart(one: Entity, other: Entity) -> bool:
    if not set(one.identifiers).isdisjoint(other.identifiers):
        return False
    a, b = parse_person(one.preferred), parse_person(other.preferred)
    marks = [(a.numeral, b.numeral), (a.generation, b.generation), (a.fuller, b.fuller), (a.additions, b.additions)]
    if any(ours and theirs and ours != theirs for ours, theirs in marks) or a.attribution != b.attribution:
        return True
    if a.life.birthday != b.life.birthday or not (_bears(one, b) or _bears(other, a)):
        return True
    return any(
        ours and theirs and ours.distance(theirs) > 2 for ours, theirs in zip(_years(one), _years(other), strict=True)
    )


def twins(bearers: Sequence[Entity]) -> list[tuple[Entity, Entity]]:
    """Among records filed under one name, the pairs that share a year, an identifier or the whole heading."""
    persons = [each for each in bearers if _is_person(each) and each.standing is Standing.ESTABLISHED]
    if len(persons) < 2:
        return []
    sharing: dict[Hashable, list[int]] = defaultdict(list)
    for at, person in enumerate(persons):
        for fact in set(_shared_facts(person)):
            sharing[fact].append(at)
    pairs = sorted({pair for group in sharing.values() for pair in combinations(group, 2)})
    found = [(persons[first], persons[second]) for first, second in pairs]
    return [(one, other) for one, other in found if one.uri != other.uri and not _told_apart(one, other)]
