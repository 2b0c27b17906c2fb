"""Run SPARQL queries in a few processes, and kill one that passes its time or memory."""

import multiprocessing
import sys
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty, LifoQueue
from typing import NamedTuple

import anyio
import psutil

from enrich.site import query_process
from enrich.site.query_process import Question, Reply
from enrich.site.responses import Refusal

_PROCESSES = 2
_MOST_WAITING = 8
_SECONDS_BETWEEN_LOOKS = 0.02
_SECONDS_TO_START = 60


class Limits(NamedTuple):
    """Of one query."""

    seconds: float
    megabytes: int
    rows: int


class _Process:
    def __init__(self, folder: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=query_process.serve, args=(theirs, str(folder)), daemon=True)
        self._process.start()
        theirs.close()
        self._watched = psutil.Process(self._process.pid)
        self._is_ready = False
        # Pages come before queries.
        with suppress(psutil.Error):
            self._watched.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))

    def ask(self, question: Question, megabytes: int) -> Reply:
        try:
            if not self._is_ready:
                self._receive(_SECONDS_TO_START, sys.maxsize)
                self._is_ready = True
            self._connection.send(question)
            return self._receive(question.seconds, megabytes)
        except (OSError, EOFError, psutil.Error):
            raise Refusal(422, "query_crashed") from None

    def _receive(self, seconds: float, megabytes: int) -> Reply:
        deadline = time.monotonic() + seconds
        while not self._connection.poll(_SECONDS_BETWEEN_LOOKS):
            if self.megabytes() > megabytes:
                raise Refusal(422, "too_much_memory", megabytes)
            if time.monotonic() > deadline:
                raise Refusal(422, "too_slow", f"{seconds:g}")
        reply: Reply = self._connection.recv()
        return reply

    def megabytes(self) -> float:
        return float(self._watched.memory_info().rss / 2**20)

    def kill(self) -> None:
        self._process.kill()
        self._process.join()


class QueryPool:
    """A process starts when it is first needed."""

    def __init__(self, folder: Path, limits: Limits) -> None:
        self._folder, self.limits = folder, limits
        self._idle: LifoQueue[_Process] = LifoQueue()
        self._started: set[_Process] = set()
        self._turns = anyio.CapacityLimiter(_PROCESSES)

    async def ask(self, question: Question) -> Reply:
        if self._turns.statistics().tasks_waiting >= _MOST_WAITING:
            raise Refusal(503, "busy")
        reply = await anyio.to_thread.run_sync(self._ask, question, limiter=self._turns)
        if reply.refusal:
            raise Refusal(*reply.refusal)
        return reply

    def _ask(self, question: Question) -> Reply:
        try:
            process = self._idle.get_nowait()
        except Empty:
            self._started.add(process := _Process(self._folder))
        is_fit = False
        try:
            reply = process.ask(question, self.limits.megabytes)
            # Memory that a query has freed may stay with the process, and must not count against the next query.
            with suppress(psutil.Error):
                is_fit = process.megabytes() < self.limits.megabytes / 2
            return reply
        finally:
            if is_fit:
                self._idle.put(process)
            else:
                self._started.discard(process)
                process.kill()

    def close(self) -> None:
        for process in list(self._started):
            process.kill()
