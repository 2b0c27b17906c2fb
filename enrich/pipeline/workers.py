"""Spread the batches of a run over the machine's cores, and give the results back in the records' order."""

import atexit
import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, closing
from functools import cache
from itertools import chain, islice

from enrich.common.memory import collect_seldom
from enrich.marc.reading import Piece
from enrich.pipeline.batch import Batch, Writing
from enrich.pipeline.linker import in_batches, opened_linker
from enrich.pipeline.result_cache import ResultCache, fingerprint, forget_all_but
from enrich.pipeline.setup import Setup
from enrich.report.model import Finished
from reconcilers.common.errors import MarcEnrichError

logger = logging.getLogger(__name__)

# A run of fewer batches is over before a second process could start, and is not worth remembering.
_FEW_BATCHES = 4
_MOST_JOBS = 8

_Done = tuple[str, list[Finished]]


def finished_batches(
    pieces: Iterable[Piece], setup: Setup, writing: Writing, jobs: int | None
) -> Generator[list[Finished], None, None]:
    """Each batch in turn, in one or two parts."""
    jobs = jobs or min(os.cpu_count() or 1, _MOST_JOBS)
    remaining = in_batches(enumerate(pieces, 1))
    opening = list(islice(remaining, _FEW_BATCHES))
    batches, large = chain(opening, remaining), len(opening) == _FEW_BATCHES
    # Opened here in any case: a wrong setting is reported before a worker meets it, and the indexes stay in place.
    with opened_linker(setup) as linker, ExitStack() as stack:
        basis = fingerprint(setup, linker, writing) if large else ""
        done: Iterator[_Done] = map(ResultCache(setup.workspace.results, basis, linker, writing).finish, batches)
        if large and jobs > 1:
            done = stack.enter_context(closing(_in_workers(batches, jobs, setup, basis, writing)))
        names = []
        for name, parts in done:
            names.append(name)
            yield parts
    if basis:
        forget_all_but(setup.workspace.results, names)


def _in_workers(
    batches: Iterable[Batch], jobs: int, setup: Setup, basis: str, writing: Writing
) -> Generator[_Done, None, None]:
    logger.info("Starting up to %d worker processes", jobs)
    # Spawning is the only way on Windows; using it everywhere means one behaviour to test.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start, (setup, basis, writing))
    underway: deque[Future[_Done]] = deque()
    try:
        for batch in batches:
            underway.append(pool.submit(_finish, batch))
            if len(underway) > 2 * jobs:
                yield underway.popleft().result()
        while underway:
            yield underway.popleft().result()
    except BrokenProcessPool:
        raise MarcEnrichError("A worker process was stopped, perhaps for lack of memory. Try --jobs 1.") from None
    finally:
        pool.shutdown(cancel_futures=True)


_open_for_life = ExitStack()
_worker_arguments: tuple[Setup, str, Writing]


def _start(setup: Setup, basis: str, writing: Writing) -> None:
    global _worker_arguments
    _worker_arguments = setup, basis, writing
    # Linking makes next to no cycles, and this is more objects than a linker remembers.
    collect_seldom(8_000_000)
    # A worker holds nothing that needs closing, and freeing all that it remembers would keep the run waiting.
    atexit.register(os._exit, 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


@cache
def _worker_cache() -> ResultCache:
    """Opened by the first batch, so that an error reaches the parent with its traceback. One in `_start` would not."""
    setup, basis, writing = _worker_arguments
    return ResultCache(setup.workspace.results, basis, _open_for_life.enter_context(opened_linker(setup)), writing)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _finish(batch: Batch) -> _Done:
    return _worker_cache().finish(batch)
