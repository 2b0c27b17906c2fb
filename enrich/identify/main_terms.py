"""The main term of a subdivided subject: linking it on request, and saying whether it is established.

Most subdivided subjects are put together by the cataloguer, and have no authority record of their own. So the whole
string's absence from a source is no error, and the main term's is.
"""

import re
from collections.abc import Sequence

from rapidfuzz.fuzz import ratio

from enrich.headings.model import Heading, Use
from enrich.identify.batching import MOST_REMEMBERED, Asking, Inquiry, Replies
from enrich.identify.heading import Identification
from enrich.identify.model import Case
from enrich.identify.search_state import nothing_found
from enrich.matching.rules import Rules
from enrich.model import Candidate, Context, Match, NoSource, Reason, Status, Unanswered
from enrich.sources.routing import ANY_NAME_FILE, Route, Source, Sources
from reconcilers.common.config import rule_table
from reconcilers.model import Entity, Form, Kind, Query, Standing
from reconcilers.names.folding import fold
from reconcilers.names.parts import is_subdivided
from reconcilers.names.terms import unqualified
from reconcilers.services.live import LiveSource

_RULES = rule_table("main-terms")
_IN_USE = (Standing.ESTABLISHED, Standing.UNDIFFERENTIATED)


class MainTermEstablished(Reason):
    """Only the subdivisions keep the heading from a link. `values` are the main term, its URI and its source."""


class MainTermNotFound(Reason):
    """`values` are the main term, the sources that lack it, and the likely correction with its URI, or two blanks."""


class MainTermOutdated(MainTermNotFound):
    """The correction is sure: an authority record has the main term as a variant or an earlier form."""


def _is_subdivided_subject(heading: Heading) -> bool:
    return heading.use is Use.SUBJECT and heading.query is not None and heading.is_subdivided


class MainTerms:
    def __init__(self, sources: Sources, rules: Rules, replies: Replies) -> None:
        self._sources = sources
        self._rules = rules
        self._replies = replies
        self._known: dict[Query, Reason | None] = {}

    def linked_instead(self, case: Case, whole: Match) -> Inquiry:
        """For `links.main_term`: the main term's link where the whole heading found none, else `whole`.

        A cataloguer who turned the whole heading down has said nothing of its main term.
        """
        unloaded = [reason.values[0] for reason in whole.reasons if isinstance(reason, NoSource)]
        if not _is_subdivided_subject(case.heading) or not (whole.status is Status.UNMATCHED or unloaded):
            return whole
        heading = case.heading.for_main_term()
        assert heading.query
        part = yield from Identification(heading, self._route(heading.query), self._rules, case.context).inquiry()
        if part.status is Status.DEFERRED:
            return part
        if part.status is not Status.LINKED or not part.authority:
            return whole
        term = heading.query.forms[0].text
        why = (
            Reason("subjects.linked_unchecked", (term, *unloaded))
            if unloaded
            else Reason("identity.main_term", (term,))
        )
        return part._replace(reasons=(why, *part.reasons), identifiers=(part.authority,), main_term_only=True)

    def explained(self, cases: Sequence[Case], matches: list[Match]) -> list[Match]:
        """The matches, with each unmatched subdivided subject's reasons saying how its main term stands.

        This is no part of the heading's own inquiry, so that no live request is spent on it.
        """
        terms = {
            at: case.heading.for_main_term()
            for at, (case, match) in enumerate(zip(cases, matches, strict=True))
            if match.status is Status.UNMATCHED and _is_subdivided_subject(case.heading)
        }
        if len(self._known) > MOST_REMEMBERED:
            self._known.clear()
        new = {term.query: term for term in terms.values() if term.query not in self._known}
        self._replies.settle(map(self._learn, new.values()))
        for at, term in terms.items():
            query, match = cases[at].heading.query, matches[at]
            assert query and term.query
            if reason := self._known[term.query]:
                said = isinstance(reason, MainTermEstablished | MainTermNotFound)
                replaced = nothing_found(self._sources.route(query)).reasons if said else ()
                others = [other for other in match.reasons if other not in replaced]
                matches[at] = match._replace(reasons=(*others, reason))
        return matches

    def _route(self, query: Query) -> Route:
        return self._sources.route(query)._replace(things=(), crossing=())

    def _look_up(self, term: Heading) -> Asking[tuple[Match, list[Candidate]]]:
        """By its wording alone, so that one answer serves every field and record. Gives the usable candidates too."""
        assert term.query
        route = self._route(term.query)
        route = route._replace(authorities=tuple(source for source in route.authorities if not _is_online(source)))
        match = yield from Identification(
            term._replace(identifiers=(), inner=()), route, self._rules, Context
        ).inquiry()
        return match, [one for one in (match.chosen, *match.candidates) if one and one.entity.standing in _IN_USE]

    def _standing(self, term: Heading) -> Asking[Reason | None]:
        """None if a source that may hold the main term did not answer."""
        assert term.query
        query, route = term.query, self._route(term.query)
        label = query.forms[0].label
        match, candidates = yield from self._look_up(term)
        if exact := _established(candidates):
            if query.vocabulary in _RULES["enumerated"]:
                return Reason("subjects.only_main_term", (label, exact.uri, exact.source))
            return MainTermEstablished("subjects.established", (label, exact.uri, exact.source))
        if any(isinstance(reason, Unanswered) for reason in match.reasons) or any(map(_is_online, route.authorities)):
            return None
        if unloaded := _unloaded(route):
            return Reason("subjects.unchecked", (label, unloaded))
        searched = ", ".join(dict.fromkeys(source.name for source in route.authorities))
        if match.status is Status.LINKED and candidates:
            current = candidates[0].entity
            return MainTermOutdated("subjects.outdated", (label, searched, current.preferred.label, current.uri))
        if likely := (yield from self._correction(term, candidates)):
            return MainTermNotFound("subjects.similar", (label, searched, likely.preferred.label, likely.uri))
        return MainTermNotFound("subjects.not_found", (label, searched, "", ""))

    def _correction(self, term: Heading, candidates: list[Candidate]) -> Asking[Entity | None]:
        """A usual rewording that is established, else the best candidate, else a heading that is spelt much like it."""
        assert term.query
        query, text = term.query, term.query.forms[0].text
        for pattern, replacement in _RULES["rewordings"] if query.kind is Kind.TOPIC else ():
            if (reworded := re.sub(pattern, replacement, text, count=1)) != text:
                other = term._replace(query=query._replace(forms=(Form(reworded),)), paired=None)
                if entity := _established((yield from self._look_up(other))[1]):
                    return entity
        kinds = (query.kind, Kind.UNKNOWN)
        if offered := [one.entity for one in candidates if one.entity.kind in kinds]:
            return offered[0]
        if query.kind is not Kind.TOPIC:
            return None
        # The matcher passes over what is not worth a question. A guess in a list costs less.
        replies = yield [(source, query._replace(vocabulary=source.name)) for source in self._route(query).authorities]
        found = (entity for reply in replies for entity in reply.answer.entities)
        near = [
            one for one in found if one.kind in kinds and one.standing in _IN_USE and not is_subdivided(one.preferred)
        ]
        best = max(near, key=lambda entity: _similarity(text, entity), default=None)
        return best if best and _similarity(text, best) >= _RULES["least_similarity"] else None

    def _learn(self, term: Heading) -> Inquiry:
        """As an inquiry, so that many main terms are looked up in one call to each source."""
        assert term.query
        self._known[term.query] = yield from self._standing(term)
        return Match(Status.UNMATCHED)


def _established(candidates: list[Candidate]) -> Entity | None:
    return next((one.entity for one in candidates if one.is_preferred_form), None)


def _similarity(term: str, entity: Entity) -> float:
    """A long qualifier in common, such as `(Fictitious character)`, makes no two terms alike."""
    other = entity.preferred.label
    return min(ratio(fold(term), fold(other)), ratio(fold(unqualified(term)), fold(unqualified(other))))


def _is_online(source: Source) -> bool:
    """Whether asking it could send a request. In a run the services answer from their cache by now; in the API not."""
    return isinstance(source.reconciler, LiveSource) and source.reconciler.is_online


def _unloaded(route: Route) -> str:
    """A vocabulary that may hold the main term, and was not there to be asked."""
    loaded = {name for source in route.authorities for name in (source.name, *source.schemes)}
    missing = [name for name in route.vocabularies if name not in loaded]
    return missing[0] if missing else "" if loaded else ANY_NAME_FILE
