"""Spread the batches of a run over the machine's cores, and give the results back in the records' order."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from itertools import chain, islice

from enrich.batches import Finished, Writing, finish
from enrich.linker import Linker, Setup, opened_linker
from enrich.marc.reading import Piece
from enrich.memory import collect_seldom
from reconcilers.errors import MarcEnrichError

BATCH_SIZE = 500
# Starting a process costs about as much as this many batches.
_FEW_BATCHES = 4
_MOST_JOBS = 8

Batch = tuple[int, list[Piece]]
"""The number of its first record, and its records."""


def batched(pieces: Iterable[Piece]) -> Iterator[Batch]:
    number, remaining = 1, iter(pieces)
    while batch := list(islice(remaining, BATCH_SIZE)):
        yield number, batch
        number += len(batch)


def finished_batches(batches: Iterator[Batch], setup: Setup, writing: Writing, jobs: int | None) -> Iterator[Finished]:
    jobs = jobs or min(os.cpu_count() or 1, _MOST_JOBS)
    opening = list(islice(batches, _FEW_BATCHES))
    # Opened here in any case: a wrong setting is reported before a worker meets it, and the indexes stay in place.
    with opened_linker(setup) as linker:
        if jobs == 1 or len(opening) < _FEW_BATCHES:
            yield from (finish(*batch, linker, writing) for batch in chain(opening, batches))
        else:
            yield from _in_workers(chain(opening, batches), setup, writing, jobs)


def _in_workers(batches: Iterable[Batch], setup: Setup, writing: Writing, jobs: int) -> Iterator[Finished]:
    # Spawning is the only way on Windows; using it everywhere means one behaviour to test.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start, (setup,))
    underway: deque[Future[Finished]] = deque()
    try:
        for batch in batches:
            underway.append(pool.submit(_finish, batch, writing))
            if len(underway) > 2 * jobs:
                yield underway.popleft().result()
        while underway:
            yield underway.popleft().result()
    except BrokenProcessPool:
        raise MarcEnrichError("A worker process was stopped, perhaps for lack of memory. Try --jobs 1.") from None
    finally:
        pool.shutdown(cancel_futures=True)


_open_for_life = ExitStack()
_linker: Linker


def _start(setup: Setup) -> None:
    global _linker
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _linker = _open_for_life.enter_context(opened_linker(setup))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _finish(batch: Batch, writing: Writing) -> Finished:
    return finish(*batch, _linker, writing)
