"""Ask the live services, before any record is written, about what the files and the cache leave open.

The most-used headings go first, so that a budget or a time limit is spent where it links the most. The replies land in
the cache, from which the run proper takes them; so an interrupted run loses nothing, and workers never use the network.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace

from enrich.headings.context import RecordEvidence
from enrich.inquiries import Batch, Errand
from enrich.linker import Case, Linker, Setup, in_batches, opened_linker
from enrich.marc.record import Record
from enrich.sources import open_services
from enrich.watcher import Watcher
from reconcilers.model import Answer, Query
from reconcilers.services import Services

# Wikidata takes fifty identifiers in one request.
_HEADINGS_AT_ONCE = 50
_BATCHES_UNDERWAY = 4
# More than the services could be asked about in a week. The rest wait for the next run.
_MOST_HEADINGS = 100_000
_MOST_ROUNDS = 4


def ask_services(
    setup: Setup,
    records: Callable[[], Iterable[Record]],
    watcher: Watcher,
    max_requests: int | None = None,
    time_limit: float | None = None,
) -> tuple[Setup, dict[str, int]]:
    """Fill the cache for these records. Returns the setup for the run proper, and the requests made of each service."""
    services = open_services(
        setup.workspace, setup.settings, online=True, max_requests=max_requests, time_limit=time_limit
    )
    tried: set[Hashable] = set()
    with opened_linker(setup, services) as linker:
        # A further round is needed only where one name turns out to be different people in different records.
        for _ in range(_MOST_ROUNDS):
            watcher.stage("Looking for headings to ask about")
            cases = _unanswered(replace(setup, failures=services.failures()), records(), tried)
            if not cases:
                break
            if len(tried) == len(cases):
                watcher.notice(_estimate(cases, linker, services))
            watcher.stage("Asking the live services", len(cases))
            _ask(cases, linker, services, watcher)
        live = {source.service: "it was not asked in this run" for source in linker.sources.all if source.service}
        return replace(setup, failures=live | services.failures()), services.requests()


def _unanswered(setup: Setup, records: Iterable[Record], tried: set[Hashable]) -> list[Case]:
    uses: Counter[Hashable] = Counter()
    cases: dict[Hashable, Case] = {}
    with opened_linker(setup) as linker:
        for batch in in_batches(records):
            for linked in linker.link(batch):
                for _, _, outcome in linked.placed:
                    heading, match = outcome.heading, outcome.match
                    if not any(reason.key == "identity.not_asked" for reason in match.reasons):
                        continue
                    key = (heading.query, heading.identifiers, match.identifiers)
                    if key not in cases and key not in tried and len(cases) < _MOST_HEADINGS:
                        cases[key] = Case(heading, RecordEvidence(linked.view or linked.record))
                    if key in cases:
                        uses[key] += 1
    tried.update(cases)
    return [cases[key] for key, _ in uses.most_common()]


def _estimate(cases: Sequence[Case], linker: Linker, services: Services) -> str:
    first_asked: dict[str, list[Query]] = {}
    for query in (case.heading.query for case in cases if case.heading.query):
        route = linker.sources.route(query)
        if live := next((source for source in (*route.authorities, *route.things) if source.service), None):
            first_asked.setdefault(live.name, []).append(query)
    estimates = [services.estimate(name, queries) for name, queries in first_asked.items()]
    requests = max(sum(count for count, _ in estimates), 1)
    seconds = sum(seconds for _, seconds in estimates)
    return (
        f"Asking the live services about {len(cases):,} headings: roughly {requests:,} requests, {_duration(seconds)}."
        " Ctrl-C is safe: the next run carries on from here."
    )


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:,.0f} hours"


def _ask(cases: Sequence[Case], linker: Linker, services: Services, watcher: Watcher) -> None:
    """Keep every service busy, each with the earliest batch that needs it."""
    coming = (cases[at : at + _HEADINGS_AT_ONCE] for at in range(0, len(cases), _HEADINGS_AT_ONCE))
    underway: dict[Batch, list[Errand]] = {}
    running: dict[Future[list[Answer]], tuple[Batch, Errand]] = {}
    with ThreadPoolExecutor(len(linker.sources.all) or 1) as threads:
        try:
            while True:
                for batch in [batch for batch, errands in underway.items() if not errands]:
                    underway[batch] = _live_errands(batch, linker)
                    if not underway[batch]:
                        del underway[batch]
                        watcher.advance(len(batch.matches))
                if len(underway) < _BATCHES_UNDERWAY and (more := next(coming, None)):
                    underway[Batch(map(linker.inquiry, more), linker.replies)] = []
                    continue
                if not underway:
                    return
                for batch, errands in underway.items():
                    for errand in errands:
                        if all(busy.source.service != errand.source.service for _, busy in running.values()):
                            running[threads.submit(errand.run)] = batch, errand
                # Waking now and then lets Ctrl-C through on Windows.
                for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                    batch, errand = running.pop(future)
                    linker.replies.record(errand, future.result())
                    underway[batch].remove(errand)
        except BaseException:
            services.stop()
            raise


def _live_errands(batch: Batch, linker: Linker) -> list[Errand]:
    """Advance a batch through all that the local files can tell it."""
    while True:
        errands = batch.advance()
        local = [errand for errand in errands if not errand.source.service]
        if not local:
            return errands
        for errand in local:
            linker.replies.record(errand, errand.run())
