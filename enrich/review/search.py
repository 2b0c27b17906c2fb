"""Ask the run's sources again, with a cataloguer's own words or identifier."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from enrich.common.job import Job
from enrich.common.progress import Watcher
from enrich.common.settings_files import load_settings
from enrich.common.workspace import Workspace
from enrich.decisions.apply import undescribed
from enrich.decisions.keys import HUBS, RECORD_WORK
from enrich.decisions.model import Question
from enrich.identify.reconciliation import Reconciliation
from enrich.matching.verdict import contradiction, judge, weigh
from enrich.model import MOST_CANDIDATES, Candidate, Context
from enrich.pipeline.linker import Linker, opened_linker
from enrich.pipeline.setup import prepare
from enrich.sources.routing import Route, Source, open_services
from reconcilers.identifiers import comparable, scheme_of
from reconcilers.model import NOT_ASKED, Answer, Entity, Form, Kind, Query, Standing

_SECONDS_ALLOWED = 30
_LINKABLE = (Standing.ESTABLISHED, Standing.UNDIFFERENTIATED)


class Found(NamedTuple):
    candidates: tuple[Candidate, ...]
    troubles: tuple[str, ...] = ()
    """The sources that could not answer, each with its cause."""


class Finder:
    def __init__(self, reconciliation: Reconciliation) -> None:
        self._reconciliation = reconciliation

    def search(self, question: Question, words: str) -> Found:
        """The best matches for the words, each with the evidence that it is the question's heading."""
        query, route = self._asked(question)
        typed = Form(words, creator=query.forms[0].creator)
        ranked: list[tuple[float, Entity]] = []
        answers = []
        for source in dict.fromkeys((*route.authorities, *route.things)):
            # A work may be looked for by its title alone, or under another creator's name.
            for form in dict.fromkeys((typed, Form(words))):
                again = Query(query.kind, (form,), source.name if source.name in route.vocabularies else "")
                (answer,) = source.reconciler.search([again])
                answers.append((source, answer))
                points = {
                    each.entity.uri: each.points for each in weigh(again, answer, self._reconciliation.rules).candidates
                }
                ranked += [(points.get(entity.uri, float("-inf")), entity) for entity in answer.entities]
        ranked.sort(key=lambda entry: -entry[0])
        entities = list({entity.uri: entity for _, entity in ranked if entity.standing in _LINKABLE}.values())
        return Found(tuple(self._weighed(query, entity) for entity in entities[:MOST_CANDIDATES]), _failures(answers))

    def describe(self, question: Question, uri: str) -> Found:
        """The one candidate that a URI names, which has no name if no source describes it."""
        query, route = self._asked(question)
        answers = []
        for source in route.crossing:
            if source.service and source.name != scheme_of(uri):
                continue
            (answer,) = source.reconciler.fetch([uri])
            answers.append((source, answer))
            for entity in answer.entities:
                if comparable(uri) in map(comparable, (entity.uri, *entity.former_uris)):
                    return Found((self._weighed(query, entity),))
        return Found((unweighed(uri),), _failures(answers))

    def _asked(self, question: Question) -> tuple[Query, Route]:
        point = question.points[0]
        query = Query(Kind.WORK if point.kind == RECORD_WORK else Kind(point.kind), point.forms, point.vocabulary)
        route = self._reconciliation.sources.route(query)
        # A hub's question is filed under its URI, which is no heading to search for.
        return query, route._replace(authorities=(), things=(), crossing=()) if point.vocabulary == HUBS else route

    def _weighed(self, query: Query, entity: Entity) -> Candidate:
        rules = self._reconciliation.rules
        # As one of perhaps many, so that it gains nothing from seeming the sole bearer of its name.
        for candidate in judge(weigh(query, Answer((entity,), complete=False), rules), Context(), rules).candidates:
            return candidate
        against = contradiction(query, entity, rules)
        return Candidate(entity, 0.0, (against._replace(weight=-1.0),) if against else (), entity.preferred)


def unweighed(uri: str) -> Candidate:
    return Candidate(undescribed(uri), 0.0, (), Form(""))


def _failures(answers: list[tuple[Source, Answer]]) -> tuple[str, ...]:
    failed = {
        source.name: answer.unavailable for source, answer in answers if answer.unavailable not in ("", NOT_ASKED)
    }
    return tuple(f"{name} ({cause})" for name, cause in failed.items())


@contextmanager
def linker_of(job: Job, *, live: bool) -> Iterator[Linker]:
    """A linker with a run's sources and settings. The services are asked only if that run asked them."""
    workspace = Workspace.locate(job.workspace)
    settings = load_settings(workspace, job.profile, job.assignments, job.given)
    setup = prepare(workspace, settings, job.authorities, Watcher())
    online = live and bool(settings.contact) and not job.offline
    with opened_linker(setup, open_services(workspace, settings, online=online, time_limit=_SECONDS_ALLOWED)) as linker:
        yield linker


@contextmanager
def opened_finder(job: Job, *, live: bool) -> Iterator[Finder]:
    with linker_of(job, live=live) as linker:
        yield Finder(linker.reconciliation)
