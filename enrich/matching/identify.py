"""Work out who or what one heading names: by its own links, a decision or its wording, and then by crossing."""

from collections.abc import Callable, Iterable

from enrich.headings.model import Heading, Use
from enrich.inquiries import Asking, Inquiry, Reply
from enrich.matching.crossing import Crossing
from enrich.matching.model import Candidate, Context, Match, Reason, Ruling, Status, Verdict
from enrich.matching.verdict import Rules, Weighing, is_bare, judge
from enrich.sources import ANY_NAME_FILE, Route, Source
from reconcilers.identifiers import canonical, comparable, is_uri, scheme_of, schemes
from reconcilers.model import Entity, Kind, Query, Standing
from reconcilers.services import NOT_ASKED

MOST_CANDIDATES = 9
_NO_CONTEXT = Context()


class Identification:
    """One heading's way through the sources. `inquiry` reads from top to bottom."""

    def __init__(self, heading: Heading, query: Query, route: Route, rules: Rules, context: Callable[[], Context]):
        self._heading = heading
        self._query = query
        self._route = route
        self._rules = rules
        self._context = context
        self._crossing = Crossing(query, heading.identifiers, rules)
        self._asked: set[tuple[Source, str]] = set()
        self._silent: dict[Source, str] = {}
        """The sources that could not answer, and why."""
        self._chosen: Candidate | None = None
        self._candidates: list[Candidate] = []
        self._doubting: list[str] = []
        self._reasons: list[Reason] = []
        self._offered: Ruling | None = None
        """A decision about this bare name in other records."""

    def inquiry(self, ruling: Ruling | None = None) -> Inquiry:
        own_link, fault = self._own_link()
        if fault:
            return Match(Status.SKIPPED, (fault,))
        if ruling and ruling.binding and not own_link:
            return (yield from self._follow(ruling))
        if self._heading.identifiers:
            yield from self._cross()
        if own_link:
            return (yield from self._keep(own_link))
        self._offered = ruling
        yield from self._find_authority()
        yield from self._find_things()
        match = self._conclusion()
        return _offer_first(ruling, match) if ruling else match

    def _find_authority(self) -> Asking[None]:
        # An authority record gains an 024 for every name file; a field gains one $0.
        for source in self._route.authorities:
            has_it = self._entity_in(source.name)
            if not has_it and not self._crossing.has_scheme(source.name):
                has_it = yield from self._search(source)
            if has_it and self._heading.use is not Use.OWN:
                break

    def _own_link(self) -> tuple[str, Reason | None]:
        """The authority that the field's $0 names already, or why its $0 stands in the way."""
        values = self._heading.field.values("0") if self._heading.identifiers else []
        if uris := [canonical(value) for value in values if is_uri(value)]:
            return uris[0], None
        spelt = dict.fromkeys(filter(None, map(canonical, values)))
        uris = [uri for uri in spelt if schemes()[scheme_of(uri)].subfield == "0"]
        allowed = self._route.vocabularies
        fitting = [uri for uri in uris if scheme_of(uri) in allowed or not allowed]
        if len(fitting) > 1:
            return "", Reason("identity.conflict_two_identifiers", ("$0", " ".join(fitting)))
        if uris and not fitting:
            return "", Reason("identity.conflict_other_vocabulary", (uris[0], ", ".join(allowed)))
        return next(iter(fitting), ""), None

    def _keep(self, own_link: str) -> Inquiry:
        has_uri = any(map(is_uri, self._heading.field.values("0")))
        current = self._crossing.current(own_link)
        entity = next((found for found in self._crossing.entities() if found.uri == current), None)
        # Other tools put a name's URI on a subdivided subject; its $1s would be false there.
        subdivided = "--" in self._query.forms[0].text and not (entity and "--" in entity.preferred.text)
        if not current:
            return Match(Status.KEPT, (*self._crossing.conflicts(),), authority=own_link if has_uri else "")
        yield from self._find_things()
        reason = Reason("identity.has_link") if has_uri else Reason("identity.by_identifier", (own_link,))
        return Match(
            Status.KEPT if has_uri else Status.LINKED,
            (reason, *self._remarks()),
            chosen=_unweighed(entity) if entity else None,
            authority=own_link if has_uri else current,
            identifiers=(current,) if subdivided else self._safe_uris(),
        )

    def _follow(self, ruling: Ruling) -> Inquiry:
        if not ruling.uri:
            return Match(Status.UNMATCHED, (ruling.reason,))
        sources = self._route.crossing
        entity, giver = ruling.entity, None
        for source in sources:
            if source.service and source.name != scheme_of(ruling.uri):
                continue
            (reply,) = yield [(source, ruling.uri)]
            self._note_silence(source, reply)
            if found := _named_by(ruling.uri, reply.answer.entities):
                entity, giver = found, source
                break
        uri = entity.uri if entity and giver else ruling.uri
        is_thing = bool(scheme_of(uri)) and schemes()[scheme_of(uri)].subfield == "1"
        self._chosen = _unweighed(entity) if entity else None
        if entity and entity.standing is Standing.UNDIFFERENTIATED:
            return Match(Status.LINKED, (ruling.reason,), chosen=self._chosen, authority=uri, identifiers=(uri,))
        if entity and (weighed := (yield from self._as_weighed(entity, giver))):
            self._chosen = weighed
        self._crossing.identify_as(uri, entity)
        yield from self._cross()
        if self._heading.use is Use.OWN:
            yield from self._find_authority()
        yield from self._find_things()
        authority = self._authority() if is_thing else uri
        reasons = (ruling.reason, *self._remarks())
        return Match(Status.LINKED, reasons, (), self._chosen, authority, self._safe_uris())

    def _as_weighed(self, entity: Entity, source: Source | None) -> Asking[Candidate | None]:
        """The matcher's view of a decided entity, which knows whether the heading is its preferred form."""
        if source is None or source.service:
            return None
        (reply,) = yield [(source, self._query_for(source))]
        candidates = judge(reply.weighing, _NO_CONTEXT, self._rules).candidates if reply.weighing else ()
        return next((found._replace(score=1.0) for found in candidates if found.entity.uri == entity.uri), None)

    def _search(self, source: Source) -> Asking[bool]:
        """Ask one source by name, and cross from its match if it has one."""
        (reply,) = yield [(source, self._query_for(source))]
        if reply.weighing is None:
            self._note_silence(source, reply)
            return False
        verdict = self._verdict(reply.weighing)
        identified = bool(self._chosen or (self._heading.identifiers and self._crossing.entities()))
        if verdict.status is not Status.LINKED:
            if verdict.status is Status.REVIEW and (not identified or source in self._route.authorities):
                self._doubting.append(source.name)
                self._candidates += verdict.candidates
            if not identified:
                self._reasons += verdict.reasons
            return False
        best = verdict.candidates[0]
        if objection := self._crossing.objection(best.entity):
            self._crossing.remarks.append(objection)
            if not identified:
                self._doubting.append(source.name)
                self._candidates += verdict.candidates
            return False
        self._crossing.identify_as(best.entity.uri, best.entity)
        if source.service:
            (reply,) = yield [(source, best.entity.uri)]
            self._note_silence(source, reply)
            self._crossing.complete(best.entity.uri, _named_by(best.entity.uri, reply.answer.entities))
            if not self._entity_in(source.name):
                self._doubting.append(source.name)
                self._candidates += verdict.candidates
                return False
        if not self._chosen:
            self._chosen, self._reasons = best, list(verdict.reasons)
            self._candidates = list(verdict.candidates)
        yield from self._cross()
        return True

    def _query_for(self, source: Source) -> Query:
        # A uniform title without a creator is a controlled heading, whichever name file established it.
        is_title = self._query.kind is Kind.WORK and not self._query.forms[0].creator
        controlled = is_title and self._heading.use is not Use.WORK and source in self._route.authorities
        named = source.name if controlled or source.name in self._route.vocabularies else ""
        return self._query if self._query.vocabulary == named else self._query._replace(vocabulary=named)

    def _verdict(self, weighing: Weighing) -> Verdict:
        context = self._context() if weighing.needs_record else _NO_CONTEXT
        known = self._crossing.entities()
        if known and not (context.birth or context.death):
            context = context._replace(birth=known[0].birth, death=known[0].death)
        verdict = judge(weighing, context, self._rules)
        # Being the sole bearer in this source says little when another has, or may have, more of that name.
        others = [*self._doubting, *(source.name for source in self._failed()), *(entity.source for entity in known)]
        if verdict.status is Status.LINKED and (others or self._offered) and is_bare(self._query):
            best, unaided = verdict.candidates[0], judge(weighing, _NO_CONTEXT, self._rules)
            if unaided.status is not Status.LINKED or unaided.candidates[0].reasons != best.reasons:
                return verdict
            if others:
                return Verdict(Status.REVIEW, verdict.candidates, (Reason("identity.bare_name", (others[0],)),))
            if self._offered and self._offered.uri not in (best.entity.uri, *best.entity.identifiers):
                return Verdict(Status.REVIEW, verdict.candidates)
        return verdict

    def _cross(self) -> Asking[None]:
        """Ask by identifier until nothing new turns up, starting again from the local files each time."""
        progressed = True
        while progressed:
            progressed = False
            for source in self._route.crossing:
                if self._entity_in(source.name) or self._is_spared(source):
                    continue
                unasked = [uri for uri in self._crossing.identifiers() if (source, uri) not in self._asked]
                # The field's own link to this source says more than any number that leads to it.
                direct = [uri for uri in unasked if uri in self._heading.identifiers and scheme_of(uri) == source.name]
                unasked = direct or unasked
                if not unasked:
                    continue
                self._asked.update((source, uri) for uri in unasked)
                replies = yield [(source, uri) for uri in unasked]
                found = []
                for uri, reply in zip(unasked, replies, strict=True):
                    # An identifier that its own service could not vouch for waits for the next run.
                    if self._note_silence(source, reply) and scheme_of(uri) == source.name:
                        self._crossing.refuse(uri)
                    found += [(uri, entity) for entity in reply.answer.entities]
                if found or direct:
                    self._crossing.reach(found)
                    progressed = True
                    break

    def _find_things(self) -> Asking[None]:
        for source in self._route.things:
            if not self._crossing.has_scheme(source.name) and not self._is_spared(source):
                yield from self._search(source)

    def _is_spared(self, source: Source) -> bool:
        """A service with a small allowance is not asked for what is known, awaits review, or can wait for Wikidata."""
        if not source.sparing:
            return False
        if not self._crossing.entities():
            return self._crossing.has_scheme(source.name) or bool(self._doubting)
        waiting = any(failed in self._route.things and not failed.sparing for failed in self._failed())
        return waiting or self._crossing.has_scheme(source.name)

    def _entity_in(self, name: str) -> Entity | None:
        return next((entity for entity in self._crossing.entities() if entity.source == name), None)

    def _note_silence(self, source: Source, reply: Reply) -> bool:
        """Whether the source was asked and failed."""
        if reply.answer.unavailable:
            self._silent.setdefault(source, reply.answer.unavailable)
        return reply.answer.unavailable not in ("", NOT_ASKED)

    def _failed(self) -> list[Source]:
        return [source for source, cause in self._silent.items() if cause != NOT_ASKED]

    def _authority(self) -> str:
        """The first choice among the sources that have it. One that failed to answer might have, so none after it."""
        for source in self._route.authorities:
            if entity := self._entity_in(source.name):
                return entity.uri
            if source in self._failed():
                break
        return ""

    def _safe_uris(self) -> tuple[str, ...]:
        return tuple(uri for uri in self._crossing.identifiers() if uri.startswith("http"))

    def _remarks(self) -> list[Reason]:
        return self._crossing.conflicts() + [
            Reason("identity.not_asked", (source.name,))
            if cause == NOT_ASKED
            else Reason("identity.unavailable", (source.name, cause))
            for source, cause in self._silent.items()
        ]

    def _conclusion(self) -> Match:
        entities = self._crossing.entities()
        authority = self._authority()
        waiting = not authority and any(source in self._route.authorities for source in self._failed())
        if entities:
            return self._identified(entities, authority, Status.DEFERRED if waiting else Status.LINKED)
        reasons = (*self._reasons, *self._remarks())
        if self._candidates and not waiting:
            candidates = _distinct(self._candidates)
            return Match(Status.REVIEW, tuple(dict.fromkeys((*candidates[0].reasons, *reasons))), candidates)
        if self._silent:
            return Match(Status.DEFERRED, reasons)
        if asked := dict.fromkeys(source.name for source in (*self._route.authorities, *self._route.things)):
            return Match(Status.UNMATCHED, (Reason("identity.not_found", (", ".join(asked),)), *reasons))
        wanted = self._route.vocabularies[0] if self._route.vocabularies else ANY_NAME_FILE
        return Match(Status.SKIPPED, (Reason("identity.no_source", (wanted,)), *reasons))

    def _identified(self, entities: list[Entity], authority: str, status: Status) -> Match:
        entity = next((found for found in entities if found.uri == authority), entities[0])
        chosen = self._chosen
        if chosen is None:
            given = self._heading.identifiers
            by = next((one for one in given if one in (entity.uri, *entity.control_numbers)), given[0])
            chosen, reasons = _unweighed(entity), [Reason("identity.by_identifier", (by,))]
        else:
            reasons = [*chosen.reasons, *self._reasons]
            if chosen.entity.uri != entity.uri:
                reasons.append(Reason("identity.crossed", (chosen.entity.source, entity.uri)))
                chosen = _unweighed(entity)._replace(score=chosen.score)
        if self._doubting and not authority:
            reasons.append(Reason("identity.doubt_elsewhere", (self._doubting[0],)))
        candidates = tuple(self._candidates[:MOST_CANDIDATES]) if self._chosen else ()
        return Match(status, (*reasons, *self._remarks()), candidates, chosen, authority, self._safe_uris())


def _unweighed(entity: Entity) -> Candidate:
    return Candidate(entity, 1.0, (), entity.preferred)


def _named_by(uri: str, entities: Iterable[Entity]) -> Entity | None:
    key = comparable(uri)
    return next((found for found in entities if key in map(comparable, (found.uri, *found.former_uris))), None)


def _distinct(candidates: list[Candidate]) -> tuple[Candidate, ...]:
    """Best first, and one line for a person whom several sources tie together."""
    listed: list[Candidate] = []
    for candidate in candidates:
        entity = candidate.entity
        if not any(
            entity.uri == other.uri
            or (entity.source != other.source and (entity.uri in other.identifiers or other.uri in entity.identifiers))
            for other, *_ in listed
        ):
            listed.append(candidate)
    return tuple(sorted(listed, key=lambda candidate: -candidate.score)[:MOST_CANDIDATES])


def _offer_first(ruling: Ruling, match: Match) -> Match:
    """A decision about a bare name in other records is put to the cataloguer again."""
    if match.status in (Status.LINKED, Status.DEFERRED):
        return match
    offered = [candidate for candidate in match.candidates if candidate.entity.uri == ruling.uri]
    if ruling.entity and not offered:
        offered = [Candidate(ruling.entity, 0.5, (), ruling.entity.preferred)]
    candidates = [first._replace(reasons=(ruling.reason, *first.reasons)) for first in offered]
    candidates += [candidate for candidate in match.candidates if candidate.entity.uri != ruling.uri]
    if not candidates:
        return match
    return Match(Status.REVIEW, (ruling.reason, *match.reasons), tuple(candidates[:MOST_CANDIDATES]))
