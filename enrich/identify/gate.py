"""The gate that every link passes, whatever found its entity: a search, an 880, an identifier or a crossing.

`check` holds existing links to the same gate. A cataloguer's decision is held only to its rule on vocabularies.
"""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from enrich.headings.fields import NAME_KINDS
from enrich.headings.model import Heading
from enrich.headings.vocabularies import other_vocabulary
from enrich.matching.contradiction import contradiction
from enrich.matching.coverage import beyond_label, comparable_forms, uncovered
from enrich.matching.rules import Rules
from enrich.matching.scripts import against_880, is_short
from enrich.model import Reason
from reconcilers.model import Entity, Form, Kind, Query
from reconcilers.names.folding import fold
from reconcilers.names.han import HAN
from reconcilers.names.parts import parts_of
from reconcilers.vocabularies import is_subject_source

_COMMON_NOUNS = (Kind.TOPIC, Kind.GENRE)
# Events and meetings have moved between the name and subject files, so these are taken for each other.
_NAMED_APART = NAME_KINDS - {Kind.MEETING}
_LIKE_A_COMMON_NOUN = re.compile(rf"[A-Z][a-z]+(?:[ -][a-z]+)*|[{HAN}]{{1,2}}")


class Ground(Enum):
    VOCABULARY = auto()
    PART = auto()
    """The entity is only a part of the heading, or another with the same beginning."""
    OTHER_ENTITY = auto()
    DOUBT = auto()
    """It may be right, but only a cataloguer can say."""


class Objection(NamedTuple):
    ground: Ground
    reason: Reason


class Gate:
    """What an entity must satisfy to be linked to one heading. Each method gives None for one that passes."""

    def __init__(self, heading: Heading, rules: Rules) -> None:
        assert heading.query
        self._heading = heading
        self._query = heading.query
        self._rules = rules

    def vocabulary(self, uri: str, entity: Entity | None = None) -> Objection | None:
        """For a $0: the record must be of a vocabulary that the tag, indicator and $2 allow."""
        query = self._query
        if found := other_vocabulary(query.kind, query.vocabulary, uri, entity.vocabulary if entity else ""):
            name = (entity and entity.preferred.label) or uri
            return Objection(Ground.VOCABULARY, Reason("identity.of_other_vocabulary", (name, found)))
        return None

    def identity(self, entity: Entity) -> Objection | None:
        """For any link: the entity must be the whole heading, no more, and nobody else."""
        # A file of links alone gives records without a name, against which nothing can be said.
        if not entity.preferred.text:
            return None
        if self._heading.others and self.is_related(entity):
            return Objection(Ground.OTHER_ENTITY, Reason("identity.related_heading", (entity.preferred.label,)))
        return _identity(self._query, self._heading.paired, entity, self._rules)

    def wording(self, entity: Entity) -> Objection | None:
        """For a link that rests on the wording alone: `651 Cork` is not the bark."""
        if objection := self.identity(entity):
            return objection
        if self._may_be_homonym(entity):
            return Objection(Ground.DOUBT, Reason("identity.homonym", (entity.preferred.label,)))
        return None

    def _may_be_homonym(self, entity: Entity) -> bool:
        kind = self._query.kind
        if entity.kind is Kind.UNKNOWN:
            # A subject list without types shows a proper name only by its capitals, its length or its qualifier.
            is_name = kind in NAME_KINDS and kind is not Kind.FAMILY
            return is_name and is_subject_source(entity.source) and _looks_common(entity.preferred)
        if kind is Kind.MEETING:
            return entity.kind in _COMMON_NOUNS and _looks_common(entity.preferred)
        # Lists without MARC coding call any subdivided heading a topic.
        if not entity.coding and self._heading.is_subdivided:
            return False
        return any(
            one in _NAMED_APART and other in _COMMON_NOUNS for one, other in ((kind, entity.kind), (entity.kind, kind))
        )

    def is_related(self, entity: Entity) -> bool:
        """Whether the entity is established as, or also known as, a heading that the record says is another's."""
        if any(_is_heading(form, entity.preferred) for form in self._query.forms):
            return False
        if any(uri in self._heading.other_uris for uri in (entity.uri, *entity.former_uris, *entity.identifiers)):
            return True
        forms = (entity.preferred, *entity.variants)
        return any(_is_heading(other, form) for other in self._heading.others for form in forms)


def _looks_common(form: Form) -> bool:
    parts = parts_of(Kind.TOPIC, form)
    return not parts.subdivisions and _LIKE_A_COMMON_NOUN.fullmatch(parts.name) is not None


def _is_heading(form: Form, established: Form) -> bool:
    """A death date may have been added since."""
    return re.fullmatch(rf"{re.escape(fold(form.label))}(?:(?<=\d) \d+)?", fold(established.label)) is not None


@lru_cache(maxsize=1 << 13)
def _identity(query: Query, paired: Form | None, entity: Entity, rules: Rules) -> Objection | None:
    if query.forms[0].wording == entity.preferred.wording and entity.kind in (query.kind, Kind.UNKNOWN):
        return None
    if cause := contradiction(query, entity, rules):
        return Objection(Ground.OTHER_ENTITY, cause)
    label = entity.preferred.label
    short = paired is not None and is_short(query.kind, query.forms[0], paired)
    whole = [form for form in query.forms if not (short and form == paired)]
    if cause := _unaccounted(query.kind, whole, entity, rules):
        return Objection(Ground.PART, cause)
    if short and not comparable_forms(whole[0], entity):
        return Objection(Ground.DOUBT, Reason("identity.short_880", (label,)))
    if paired and (cause := against_880(query, paired, entity, rules)):
        return Objection(Ground.DOUBT, cause)
    return None


def _unaccounted(kind: Kind, forms: list[Form], entity: Entity, rules: Rules) -> Reason | None:
    lacked = added = ""
    forms = [form for form in forms if comparable_forms(form, entity)] or forms
    if entity.source in rules.open_sources:
        lacked = next(filter(None, (beyond_label(kind, form, entity) for form in forms)), "")
    else:
        found = [uncovered(kind, form, entity) for form in forms]
        if found[0] and all(found):
            lacked, added = found[0]
    if lacked:
        return Reason("identity.unaccounted", (entity.preferred.label, lacked))
    return Reason("identity.more_than_heading", (entity.preferred.label, added)) if added else None
