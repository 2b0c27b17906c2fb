"""Ask the live services, before any record is written, about what the files and the cache leave open.

The most-used headings go first, so that a budget or a time limit is spent where it links the most. The replies land in
the cache, which the linking pass reads; so an interrupted run loses nothing, and workers never use the network.
"""

from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

from enrich.common.messages import counted
from enrich.common.progress import Watcher
from enrich.headings.context import RecordEvidence
from enrich.identify.batching import InquiryBatch, SourceCall
from enrich.identify.model import Case
from enrich.identify.reconciliation import Reconciliation
from enrich.marc.record import Record
from enrich.model import NotAsked
from enrich.pipeline.linker import in_batches, opened_linker
from enrich.pipeline.setup import Setup, opened_reconciliation
from enrich.sources.routing import open_services
from reconcilers.model import Answer, Reconciler
from reconcilers.services import Cost, Services

# Wikidata takes fifty identifiers in one request.
_HEADINGS_AT_ONCE = 50
_MOST_ACTIVE_BATCHES = 4
# More than LC can be asked about in a day. Each is held in memory with one of its records.
_HEADINGS_IN_A_ROUND = 20_000
_MOST_ROUNDS = 5

Records = Callable[[], Iterable[Record]]


class _OpenHeading(NamedTuple):
    """A heading that the files and the cache do not settle."""

    case: Case
    sources: list[str]
    """The live sources that it waits for, in the order in which it would ask them."""


def ask_services(
    setup: Setup, records: Records, watcher: Watcher, max_requests: int | None = None, time_limit: float | None = None
) -> tuple[Setup, dict[str, int]]:
    """Fill the cache for these records. Return the setup for the linking pass, and each service's request count."""
    services = open_services(
        setup.workspace, setup.settings, online=True, max_requests=max_requests, time_limit=time_limit
    )
    tried: set[Hashable] = set()
    with opened_reconciliation(setup, services) as reconciliation, services.cache_alone() as cache:
        # A further round is needed where one name turns out to be different people in different records.
        for _ in range(_MOST_ROUNDS):
            if services.allowance.ended():
                break
            watcher.stage("Looking for headings to ask about")
            found = _most_used(replace(setup, failures=services.failures()), records, services, tried)
            if not found:
                break
            cost = services.estimate(each.sources for each in found)
            if len(tried) == len(found):
                watcher.notice(_estimate_message(len(found), cost, max_requests, time_limit))
            watcher.stage("Asking the live services", len(found))
            _Round([each.case for each in found], cost, reconciliation, services, cache.reconcilers()).ask(watcher)
        unasked = dict.fromkeys(services.all, services.allowance.ended() or "it was not asked in this run")
        return replace(setup, failures=unasked | services.failures()), services.requests()


def _most_used(setup: Setup, records: Records, services: Services, tried: set[Hashable]) -> list[_OpenHeading]:
    uses: Counter[Hashable] = Counter()
    first: dict[Hashable, _OpenHeading] = {}
    for key, found in _open_headings(setup, records, services):
        if key not in tried:
            uses[key] += 1
            if len(first) < _HEADINGS_IN_A_ROUND:
                first.setdefault(key, found)
    wanted = dict(uses.most_common(_HEADINGS_IN_A_ROUND))
    if wanted.keys() - first.keys():
        first.clear()
        for key, found in _open_headings(setup, records, services):
            if key in wanted:
                first.setdefault(key, found)
    tried.update(wanted)
    return [first[key] for key in wanted if key in first]


def _open_headings(setup: Setup, records: Records, services: Services) -> Iterator[tuple[Hashable, _OpenHeading]]:
    with opened_linker(setup, services.cache_alone()) as linker:
        for batch in in_batches(records()):
            for linked in linker.link(batch):
                for _, _, outcome in linked.placed:
                    heading, match = outcome.heading, outcome.match
                    if sources := [reason.values[0] for reason in match.reasons if isinstance(reason, NotAsked)]:
                        case = Case(heading, RecordEvidence(linked.view or linked.record))
                        yield (heading.query, heading.identifiers, match.identifiers), _OpenHeading(case, sources)


def _estimate_message(headings: int, cost: Cost, max_requests: int | None, time_limit: float | None) -> str:
    message = (
        f"Asking the live services about {_roughly(headings, 'heading')}:"
        f" roughly {_roughly(cost.requests, 'request')}, {_duration(cost.seconds)}."
    )
    if max_requests is not None and max_requests < cost.requests:
        message += f" This run stops asking after {_roughly(max_requests, 'request')}."
    elif time_limit is not None and time_limit < cost.seconds:
        message += f" This run stops asking after {_duration(time_limit)}."
    return f"{message} Ctrl-C is safe: the next run carries on from here."


def _duration(seconds: float) -> str:
    if seconds < 90:
        return _roughly(seconds, "second")
    return _roughly(seconds / 60, "minute") if seconds < 5400 else _roughly(seconds / 3600, "hour")


def _roughly(number: float, noun: str) -> str:
    return counted(max(1, round(number)), noun)


class _Round:
    """Schedules one round of requests: one call at a time to each service, for the earliest batch that needs it."""

    def __init__(
        self,
        cases: Sequence[Case],
        cost: Cost,
        reconciliation: Reconciliation,
        services: Services,
        cached: Mapping[str, Reconciler],
    ) -> None:
        self._queue = deque(cases)
        self._cost_of_one = Cost(cost.requests / len(cases), cost.seconds / len(cases))
        self._reconciliation = reconciliation
        self._allowance = services.allowance
        self._cached = cached
        self._active: dict[InquiryBatch, list[SourceCall]] = {}
        self._running: dict[Future[list[Answer]], tuple[InquiryBatch, SourceCall]] = {}

    def ask(self, watcher: Watcher) -> None:
        with ThreadPoolExecutor(len(self._reconciliation.sources.all) or 1) as threads:
            try:
                while self._advance(watcher):
                    self._send(threads)
                    # The timeout lets Ctrl-C through on Windows.
                    for future in wait(self._running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                        batch, call = self._running.pop(future)
                        self._reconciliation.replies.record(call, future.result())
                        self._active[batch].remove(call)
            except BaseException:
                self._allowance.stop()
                raise

    def _advance(self, watcher: Watcher) -> bool:
        """Advance each batch whose calls are answered, and start new batches. Return whether any is unfinished."""
        while True:
            for batch in [batch for batch, calls in self._active.items() if not calls]:
                self._active[batch] = self._requests_for(batch)
                if not self._active[batch]:
                    del self._active[batch]
                    watcher.advance(len(batch))
            if not (size := self._next_size()):
                return bool(self._active)
            cases = [self._queue.popleft() for _ in range(size)]
            self._active[InquiryBatch(map(self._reconciliation.inquiry, cases), self._reconciliation.replies)] = []

    def _next_size(self) -> int:
        """The size of the next batch, or 0 to wait. Near a limit, start only as many headings as can finish."""
        if len(self._active) >= _MOST_ACTIVE_BATCHES or self._allowance.ended():
            return 0
        # Half of what should fit, because a heading may cost more than most.
        room = self._allowance.room_for(self._cost_of_one) / 2 - sum(map(len, self._active))
        size = min(_HEADINGS_AT_ONCE, len(self._queue))
        if self._active:
            return size if size <= room else 0
        return int(min(size, max(room, 1)))

    def _send(self, threads: ThreadPoolExecutor) -> None:
        for batch, calls in self._active.items():
            for call in calls:
                if all(busy.source.service != call.source.service for _, busy in self._running.values()):
                    self._running[threads.submit(call.run)] = batch, call

    def _requests_for(self, batch: InquiryBatch) -> list[SourceCall]:
        """Advance a batch as far as local files and the cache allow. Return the calls that need the network."""
        while True:
            calls = batch.advance()
            if not sum(map(self._answer_locally, calls)):
                return calls

    def _answer_locally(self, call: SourceCall) -> int:
        """Record the answers that need no request, and return their number."""
        source, queries, identifiers = call
        offline = replace(source, reconciler=self._cached[source.name]) if source.service else source
        answers = call._replace(source=offline).run()
        known = [not (source.service and answer.unavailable) for answer in answers]
        part = SourceCall(source, list(compress(queries, known)), list(compress(identifiers, known[len(queries) :])))
        self._reconciliation.replies.record(part, list(compress(answers, known)))
        return sum(known)
