"""Gather the URIs of a graph into things. A thing has one page, however many URIs name it."""

from collections.abc import Iterator
from dataclasses import dataclass

from enrich.headings.uris import scheme_name
from enrich.site.graph import RULES, SAME, TYPE, Graph, is_blank, list_of, uris
from enrich.site.observations import Observations
from enrich.works.hubs.uris import split_hub
from reconcilers.identifiers import is_thing

KINDS = ("work", "name", "subject", "class", "record")
"""Those that can be searched and browsed. A thing may also be a `version` (a work in one language) or a `term`."""

_TYPES = {kind: uris(names) for kind, names in RULES["types"].items()}
_HUB, _RECORD = "a hub", "a record"


@dataclass(slots=True, eq=False)
class Thing:
    uris: list[str]
    """The library's own first, then authority records, then the rest."""
    kind: str = ""
    label: str = ""
    language: str = ""
    """For a version, its MARC codes with hyphens between."""
    number: int = 0
    """Its place in alphabetical order, from 1."""
    weight: int = 0
    """How many things are listed on its page."""


class Things:
    def __init__(self, graph: Graph, seen: Observations, bases: tuple[str, ...]) -> None:
        self.graph, self.seen, self._bases = graph, seen, bases
        self.moves = {hub: found for hub in seen.successors if (found := self._successors(hub))}
        """For each earlier hub, the current ones that it leads to."""
        self.gone = self.moves.keys() - seen.current
        """The earlier hubs that no record has as its current one. They have no page."""
        self._better = {hub: set(later) for hub, later in self.moves.items()}
        self.by_uri: dict[str, Thing] = {}
        for subject in graph.about:
            for uri in (subject, *(value for predicate, value in graph.links(subject) if predicate != TYPE)):
                if uri not in self.by_uri and uri not in self.gone and not is_blank(uri):
                    self._add(uri)
        self._join()
        self.all = list(dict.fromkeys(self.by_uri.values()))
        self._classify()
        self._label()

    def _add(self, uri: str) -> None:
        """A part of a record, such as `#Thing` or a copy, is on the record's page."""
        record = uri.partition("#")[0]
        if record != uri and self._is_record(record):
            self.by_uri[uri] = self.by_uri.setdefault(record, Thing([record]))
            self.by_uri[uri].uris.append(uri)
        else:
            self.by_uri[uri] = Thing([uri])

    def _successors(self, hub: str) -> list[str]:
        found, waiting = {hub: None}, [hub]
        while waiting:
            for later in self.seen.successors.get(waiting.pop(), ()):
                if later not in found:
                    found[later] = None
                    waiting += [] if later in self.seen.current else [later]
        if not self.seen.split.isdisjoint(found.keys() - self.seen.current):
            self.seen.split.add(hub)
        return [later for later in found if later != hub and later in self.seen.current]

    def links(self, thing: Thing) -> Iterator[tuple[str, Thing]]:
        """Its links to other things."""
        outranked = self.outranked(thing)
        for predicate, uri in (pair for own in thing.uris for pair in self.graph.links(own)):
            if list_of(predicate) and uri not in outranked:
                later = self.moves.get(uri, ())
                target = self.by_uri.get(later[0] if uri in self.gone and len(later) == 1 else uri)
                if target and target is not thing:
                    yield predicate, target

    def outranked(self, thing: Thing) -> set[str]:
        """The URIs that it links to beside a better one: an earlier hub, or a $1 that belongs to another $0."""
        linked = {value for own in thing.uris for _, value in self.graph.about.get(own, ())}
        return {uri for uri in linked & self._better.keys() if not linked.isdisjoint(self._better[uri])}

    def _scheme(self, uri: str) -> str:
        if split_hub(uri):
            return _HUB
        return _RECORD if self._is_record(uri) else uri if "#" in uri else scheme_name(uri)

    def _is_record(self, uri: str) -> bool:
        """Whether a record of the files has this URI. One without an 001 is named by its position."""
        if not uri.startswith(self._bases) or "#" in uri:
            return False
        return bool(self.graph.texts([uri], "number")) or any(
            uri.startswith(f"{base}position/") for base in self._bases
        )

    def _join(self) -> None:
        """One wrong $1 must not make two people one, so a thing never gets two URIs of one scheme."""
        schemes: dict[str, str] = {}

        def rank(uri: str) -> tuple[bool, bool, bool]:
            return schemes[uri] != _HUB, schemes[uri] != _RECORD, is_thing(uri)

        # An authority record is believed before a bibliographic one.
        stated = [(one, other) for one in self.graph.about for said, other in self.graph.links(one) if said in SAME]
        for pair in sorted(stated, key=lambda pair: not self._is_record(pair[0].partition("#")[0])):
            one, other = map(self.by_uri.get, pair)
            if one is None or other is None or one is other:
                continue
            members = one.uris + other.uris
            schemes |= {uri: self._scheme(uri) for uri in members if uri not in schemes}
            if len({schemes[uri] for uri in members}) == len(members):
                one.uris = sorted(members, key=rank)
                self.by_uri |= dict.fromkeys(members, one)
            elif not (schemes[pair[0]] == schemes[pair[1]] or "#" in pair[0] or self._is_record(pair[0])):
                better, worse = sorted(pair, key=rank)
                self._better.setdefault(worse, set()).add(better)

    def _classify(self) -> None:
        lists = list(RULES["lists"])
        implied: dict[Thing, int] = {}
        for thing in self.all:
            for predicate, target in self.links(thing):
                if "kind" in RULES["lists"][name := list_of(predicate)]:
                    implied[target] = min(implied.get(target, len(lists)), lists.index(name))
        for thing in self.all:
            by_use = RULES["lists"][lists[implied[thing]]]["kind"] if thing in implied else "term"
            thing.kind = self._stated_kind(thing) or by_use

    def _stated_kind(self, thing: Thing) -> str:
        if hub := split_hub(thing.uris[0]):
            thing.language = "-".join(hub[1])
            return "version" if thing.language else "work"
        if self.graph.texts(thing.uris, "notation"):
            return "class"
        types = {stated for uri in thing.uris for stated in self.graph.objects(uri, TYPE)}
        typed = next((kind for kind, named in _TYPES.items() if types & named), "")
        return typed or ("record" if self._is_record(thing.uris[0]) else "")

    def _label(self) -> None:
        for thing in self.all:
            label = self._best_label(thing)
            notation = self.graph.texts(thing.uris, "notation")[:1] if thing.kind == "class" else []
            thing.label = label if notation and label.startswith(notation[0]) else " ".join([*notation, label]).strip()
        for thing in self.all:
            if thing.language and (hub := split_hub(thing.uris[0])) and (work := self.by_uri.get(hub[0])):
                thing.label = work.label

    def _best_label(self, thing: Thing) -> str:
        """Its own record's heading, else the wording that most fields have."""
        if own := self.graph.texts(filter(self._is_record, thing.uris), "label"):
            return own[0]
        if stated := self.graph.texts(thing.uris, "label"):
            return max(stated, key=self.seen.uses.__getitem__)
        return next(filter(None, map(self.seen.captions.get, thing.uris)), "")
