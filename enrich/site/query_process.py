"""The process that answers SPARQL queries. A query cannot be interrupted, so it runs where it can be killed."""

import faulthandler
import io
import os
import re
import secrets
import signal
import sys
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection
from typing import IO, NamedTuple, cast

from pyoxigraph import (
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
    parse_query_results,
    serialize,
)

MOST_BYTES = 50_000_000
_SPARE_SECONDS = 5
_UPDATE = re.compile(r"(?i)\b(?:insert|delete|load|clear|drop|create|add|move|copy)\b")


class Question(NamedTuple):
    query: str
    base: str
    prefixes: dict[str, str]
    results_type: str
    """The media type for the result of SELECT or ASK. Empty if the client takes none."""
    graph_type: str
    """The same for CONSTRUCT and DESCRIBE."""
    rows: int
    seconds: float


class Reply(NamedTuple):
    body: bytes = b""
    media_type: str = ""
    is_cut: bool = False
    """Whether there are more rows than those in `body`."""
    refusal: tuple[int, str, str] | None = None
    """An HTTP status, a message and its value."""


class _Full(Exception):
    pass


class _Bounded(io.BytesIO):
    """Stops a serializer that has written more than so many lines or bytes."""

    def __init__(self, lines: float) -> None:
        super().__init__()
        self.lines_left = lines

    def write(self, data: object) -> int:
        assert isinstance(data, bytes)
        self.lines_left -= data.count(b"\n")
        written = super().write(data)
        if self.lines_left < 0 or self.tell() > MOST_BYTES:
            raise _Full
        return written


def _disguised(query: str, keyword: str) -> str:
    """The query with random letters put into the keyword wherever its letters stand, escaped or not."""
    letters = [
        rf"(?:{letter}|\\u0*{ord(letter):x}|\\u0*{ord(letter.upper()):x})" for letter in keyword.lower()
    ]  # fmt: skip
    filler = "".join(secrets.choice("ghjkqwxz") for _ in range(24))
    return re.sub(f"(?i){letters[0]}{letters[1]}(?={''.join(letters[2:])})", lambda start: start[0] + filler, query)


def _syntax_error(query: str, question: Question) -> str:
    try:
        Store().query(query, base_iri=question.base, prefixes=question.prefixes)
    except SyntaxError as error:
        return str(error)
    return ""


def _refusal(question: Question) -> tuple[int, str, str] | None:
    """SERVICE and FROM are found by the parser itself, so that no spelling can slip past a second, simpler one.

    In a string, an IRI, a name or a comment, a word still parses when letters are put into it. A keyword does not.
    """
    disguised = _disguised(question.query, "service")
    if not _syntax_error(_disguised(disguised, "from"), question):
        return None
    if not _syntax_error(disguised, question):
        return 403, "no_dataset", ""
    if disguised != question.query:
        return 403, "no_service", ""
    error = _syntax_error(question.query, question)
    return (400, "bad_query_or_update" if _UPDATE.search(question.query) else "bad_query", error[:300])


def answer(store: Store, question: Question) -> Reply:
    if refusal := _refusal(question):
        return Reply(refusal=refusal)
    result = store.query(question.query, base_iri=question.base, prefixes=question.prefixes)
    media_type = question.graph_type if isinstance(result, QueryTriples) else question.results_type
    if not media_type:
        return Reply(refusal=(406, "no_format", ""))
    body, is_cut = _Bounded(float("inf")), False
    if isinstance(result, QueryTriples):
        format = RdfFormat.from_media_type(media_type)
        serialize(islice(result, question.rows), cast(IO[bytes], body), format, prefixes=question.prefixes)
        is_cut = next(result, None) is not None
    elif isinstance(result, QuerySolutions):
        # Only a whole result can be serialized. TSV has one line for each row, so it is cut as TSV and read back.
        table = _Bounded(question.rows + 1)
        with suppress(_Full):
            result.serialize(cast(IO[bytes], table), QueryResultsFormat.TSV)
        if table.tell() > MOST_BYTES:
            raise _Full
        *lines, rest = table.getvalue().split(b"\n", question.rows + 1)
        rows = parse_query_results(b"\n".join([*lines, b""]), QueryResultsFormat.TSV)
        rows.serialize(cast(IO[bytes], body), QueryResultsFormat.from_media_type(media_type))
        is_cut = bool(rest)
    else:
        result.serialize(cast(IO[bytes], body), QueryResultsFormat.from_media_type(media_type))
    return Reply(body.getvalue(), media_type, is_cut)


def forbid_connections() -> None:
    """A second guard, where the system has it: the process can open no further socket or file."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_NOFILE, (0, 0))


def serve(connection: Connection, folder: str) -> None:
    """The whole life of the process. It ends when its connection closes, or when it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    store = Store.read_only(folder)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    forbid_connections()
    with suppress(EOFError, OSError):
        connection.send(Reply())
        while True:
            question: Question = connection.recv()
            # This ends a runaway query even if the server has been killed, and cannot.
            faulthandler.dump_traceback_later(question.seconds + _SPARE_SECONDS, file=nowhere, exit=True)
            try:
                reply = answer(store, question)
            except _Full:
                reply = Reply(refusal=(422, "too_large_a_result", str(MOST_BYTES // 1_000_000)))
            except (OSError, RuntimeError, ValueError, SyntaxError) as error:
                reply = Reply(refusal=(400, "query_failed", str(error)[:300]))
            faulthandler.cancel_dump_traceback_later()
            connection.send(reply)
