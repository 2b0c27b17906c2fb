"""Cross from one identifier to the others, and keep only those that agree."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from enrich.matching.model import Reason
from enrich.matching.verdict import Rules, contradiction
from reconcilers.identifiers import comparable, is_uri, scheme_of
from reconcilers.model import Entity, Query, Standing


class Crossing:
    """The records and identifiers gathered for one heading."""

    def __init__(self, query: Query, given: Iterable[str], rules: Rules) -> None:
        self._query = query
        self._rules = rules
        self._firm = list(given)
        """What the field says, and the URI that it was first identified as. These outrank what is reached from them."""
        self._entities: dict[str, Entity] = {}
        self._refused: set[str] = set()
        self._survivors: dict[str, str] = {}
        self.remarks: list[Reason] = []

    def entities(self) -> list[Entity]:
        """The records that stand for the heading, in the order in which they were found."""
        if len(self._entities) == 1 and not self._refused and self._firm == list(self._entities):
            return list(self._entities.values())
        doubtful = self._refused.union(*self._rivals().values())
        return [entity for uri, entity in self._entities.items() if uri not in doubtful]

    def identifiers(self) -> list[str]:
        """Every URI and control number that is safe to assert, or to ask by."""
        doubtful = self._refused.union(*self._rivals().values())
        return [uri for uri in self._cited_by(self.entities()) if uri not in doubtful]

    def current(self, uri: str) -> str:
        """One of the field's own URIs as it stands today: itself, what it was merged into, or '' if it is unsound."""
        return self._survivors.get(uri) or ("" if uri in self._refused else uri)

    def has_scheme(self, scheme: str) -> bool:
        """Whether an identifier of this scheme has turned up, sound or not."""
        return any(scheme_of(uri) == scheme for uri in (*self._cited_by(self._entities.values()), *self._refused))

    def conflicts(self) -> list[Reason]:
        rivals = self._rivals().items()
        return self.remarks + [
            Reason("identity.conflict_two_identifiers", (name, " ".join(uris))) for name, uris in rivals
        ]

    def objection(self, entity: Entity) -> Reason | None:
        """Why a record cannot be the one identified already: it ties itself to another, or is of other dates."""
        theirs = [uri for uri in (entity.uri, *entity.former_uris, *entity.identifiers) if scheme_of(uri)]
        for ours in self._firm:
            rivals = [uri for uri in theirs if scheme_of(uri) == scheme_of(ours)]
            if rivals and ours not in rivals and ours not in self._refused:
                return Reason("identity.conflict_other_identifier", (entity.uri, rivals[0], ours))
        for known in self._entities.values():
            query = Query(self._query.kind, (known.preferred, *self._query.forms))
            if known.preferred.text and entity.preferred.text and (cause := contradiction(query, entity, self._rules)):
                return Reason("identity.conflict_other_entity", (entity.uri, cause.text()))
        return None

    def identify_as(self, uri: str, entity: Entity | None) -> None:
        """Take what the name was matched to, or what a cataloguer chose."""
        if not self._entities:
            self._firm.append(uri)
        if entity:
            self._entities[uri] = entity

    def complete(self, uri: str, entity: Entity | None) -> None:
        """Take the full record of an entity that a search gave only in brief. It may show the match to be wrong."""
        if entity:
            del self._entities[uri]
            self.reach([(uri, entity)])

    def refuse(self, uri: str) -> None:
        if uri not in self._firm:
            self._refused.add(uri)

    def reach(self, found: Sequence[tuple[str, Entity]]) -> None:
        """Take what one source answered, as pairs of the identifier asked and a record that it gave."""
        sound: dict[str, Entity] = {}
        for asked, entity in found:
            if entity.uri in self._entities or entity.uri in self._refused:
                continue
            names_it = comparable(asked) in map(comparable, (entity.uri, *entity.former_uris))
            if cause := self._fault(entity, asked if names_it else ""):
                self.remarks.append(cause)
                self._refused.add(entity.uri)
                if names_it or (asked not in self._firm and cause.key == "identity.conflict_other_entity"):
                    self._refused.add(asked)
                continue
            if names_it and comparable(asked) != comparable(entity.uri):
                self._follow_merge(asked, entity)
            sound[entity.uri] = entity
        if len(sound) > 1 and not any(uri in self._firm for uri in sound):
            source = next(iter(sound.values())).source
            self.remarks.append(Reason("identity.conflict_two_identifiers", (source, " ".join(sound))))
            self._refused.update(sound)
            return
        for uri, entity in sound.items():
            if len(sound) == 1 or uri in self._firm:
                self._entities[uri] = entity

    def _fault(self, entity: Entity, named_by: str) -> Reason | None:
        if entity.standing is Standing.UNDIFFERENTIATED:
            return Reason("identity.undifferentiated", (entity.uri,))
        if entity.replaced_by and entity.standing is not Standing.ESTABLISHED:
            return Reason("identity.conflict_replaced", (entity.uri, " ".join(entity.replaced_by)))
        if entity.standing is not Standing.ESTABLISHED:
            return Reason("identity.conflict_withdrawn", (entity.uri,))
        if entity.preferred.text and (cause := contradiction(self._query, entity, self._rules)):
            return Reason("identity.conflict_other_entity", (entity.uri, cause.text()))
        return None if named_by in self._firm else self.objection(entity)

    def _follow_merge(self, old: str, survivor: Entity) -> None:
        self._refused.add(old)
        self._survivors[old] = survivor.uri
        if old in self._firm:
            self.remarks.append(Reason("identity.conflict_replaced", (old, survivor.uri)))
            self._firm.append(survivor.uri)

    def _cited_by(self, entities: Iterable[Entity]) -> list[str]:
        cited = dict.fromkeys(self._firm)
        for entity in entities:
            cited[entity.uri] = None
            # Of an unknown scheme there is no telling whether it names a record, a thing or a web page.
            cited.update((uri, None) for uri in entity.identifiers if scheme_of(uri))
        return list(cited)

    def _rivals(self) -> dict[str, list[str]]:
        """For each scheme that has several identifiers, those that are not firm."""
        by_scheme = defaultdict(list)
        for uri in self._cited_by(self._entities.values()):
            if uri not in self._refused and is_uri(uri):
                by_scheme[scheme_of(uri)].append(uri)
        several = {scheme: uris for scheme, uris in by_scheme.items() if scheme and len(uris) > 1}
        rivals = {scheme: [uri for uri in uris if uri not in self._firm] for scheme, uris in several.items()}
        return {scheme: uris for scheme, uris in rivals.items() if uris}
