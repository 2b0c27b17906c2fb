"""Gather the open questions of a run, and a sample of its automatic links."""

import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing
from heapq import nsmallest
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from enrich.decisions.keys import HUBS, RECORD_WORK, AccessPoint, access_point_of, mark_of
from enrich.decisions.scope import has_only_dynasty
from enrich.decisions.serialise import points_data, to_json
from enrich.links.model import Linked, Placed
from enrich.matching.verdict import is_bare
from enrich.model import Status, WritingRemark
from enrich.report.questions.grouping import QuestionField, questions_from
from enrich.report.questions.question_file import QuestionFile
from enrich.report.questions.sheet import write_sheet
from reconcilers.common.tempdb import no_room, temporary_database
from reconcilers.model import Query, entity_data, form_data

# Links kept for spot-checking: in all, of the file's opening records (so a small file keeps all), and of a later batch.
MOST_LINKS = 1000
_OPENING_LINKS = 300
_LINKS_A_BATCH = 10
_OPENING_RECORDS = 300
_QUALIFIED = re.compile(r"[\d(\[（]")

_Occurrence = tuple[int, Linked, Placed]
"""A record's number, the record, and one of its headings."""


class PackedQuestions(NamedTuple):
    """A batch as plain values, which are quick to send to the main process."""

    doubts: list[QuestionField]
    links: list[QuestionField]
    entities: dict[str, str]


class Questions:
    def __init__(self, packed: PackedQuestions | None = None) -> None:
        self._doubts: list[_Occurrence] = []
        self._links: list[_Occurrence] = []
        self._packed = packed
        self._connection: sqlite3.Connection | None = None

    def add(self, number: int, linked: Linked) -> None:
        """Called in a worker for each record."""
        for placed in linked.placed:
            match = placed.outcome.match
            if match.candidates:
                if match.status is Status.REVIEW:
                    self._doubts.append((number, linked, placed))
                elif match.status is Status.LINKED:
                    self._links.append((number, linked, placed))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(Questions()), "_packed": self.packed()}

    def packed(self) -> PackedQuestions:
        if self._packed is None:
            entities: dict[str, str] = {}
            doubts, links = (
                list(_question_fields(occurrences, entities)) for occurrences in (self._doubts, self._sampled_links())
            )
            self._packed = PackedQuestions(doubts, links, entities)
        return self._packed

    def _sampled_links(self) -> list[_Occurrence]:
        """The lowest scores, as those are the likeliest to be wrong; ties are broken by a hash of the heading."""
        most = _OPENING_LINKS if self._links and self._links[0][0] <= _OPENING_RECORDS else _LINKS_A_BATCH
        outcomes = {placed.outcome for _, _, placed in self._links}
        ranks = {(outcome.match.candidates[0].score, outcome.heading.text) for outcome in outcomes}
        lowest = {
            text for _, text in nsmallest(most, ranks, key=lambda rank: (rank[0], _stable_hash(rank[1]), rank[1]))
        }
        return [link for link in self._links if link[2].outcome.heading.text in lowest]

    def merge(self, other: "Questions") -> None:
        """Called in the main process with each batch's questions, in the records' order."""
        doubts, links, entities = other.packed()
        marks = ", ".join("?" * len(QuestionField._fields))
        try:
            with self._database() as database:
                database.executemany(f"INSERT INTO doubts VALUES ({marks})", doubts)
                database.executemany(f"INSERT INTO links VALUES ({marks})", links)
                database.executemany("INSERT OR IGNORE INTO entities VALUES (?, ?)", entities.items())
        except sqlite3.OperationalError as error:
            raise no_room("The questions", error) from None

    def _database(self) -> sqlite3.Connection:
        """The temporary database, opened on first use. A million records' questions would not fit in memory."""
        if self._connection is None:
            self._connection = temporary_database()
            columns = ", ".join(QuestionField._fields)
            self._connection.executescript(
                f"CREATE TABLE doubts ({columns}); CREATE TABLE links ({columns});"
                "CREATE TABLE entities (name PRIMARY KEY, data);"
            )
        return self._connection

    def write(self, folder: Path, language: str) -> int:
        """Write review.csv and the file that `review` opens; return the number of open questions."""
        self.merge(self)
        lowest = f"WHERE key IN (SELECT key FROM links GROUP BY key ORDER BY min(score), min(rowid) LIMIT {MOST_LINKS})"
        with closing(self._database()) as database, closing(QuestionFile(folder, create=True)) as file, file.filling():
            for linked, table in ((False, "doubts"), (True, f"links {lowest}")):
                rows = map(QuestionField._make, database.execute(f"SELECT * FROM {table} ORDER BY key, rowid"))
                keyed = groupby(rows, itemgetter(0))
                file.add(question for key, fields in keyed for question in questions_from(key, fields, linked))
            file.add_entities(database.execute("SELECT * FROM entities"))
            write_sheet(folder, file, language)
            return file.open_count()


def _stable_hash(text: str) -> int:
    return zlib.crc32(text.encode(errors="replace"))


def _question_fields(occurrences: list[_Occurrence], entities: dict[str, str]) -> Iterator[QuestionField]:
    """A row for each field. Also adds each candidate's JSON to `entities`."""
    for number, linked, placed in occurrences:
        heading, match = placed.outcome.heading, placed.outcome.match
        if not heading.query or not (point := access_point_of(heading)):
            continue
        candidates = []
        for entity, score, reasons, matched, _ in match.candidates:
            name = f"{entity.source} {entity.uri}"
            if name not in entities:
                entities[name] = to_json(entity_data(entity))
            candidates.append((name, score, reasons, form_data(matched)))
        remarks = [reason for reason in match.reasons if reason not in match.candidates[0].reasons]
        # What was said of the field's role words has no bearing on whom it names.
        remarks = [reason for reason in remarks if not isinstance(reason, WritingRemark)]
        bare = _may_be_several(point, heading.query)
        view = to_json((points_data([point]), linked.tag(placed), bare, candidates, remarks))
        yield QuestionField(
            point.key, number, match.candidates[0].score, to_json(mark_of(linked.view or linked.record)), view
        )


def _may_be_several(point: AccessPoint, query: Query) -> bool:
    if point.kind == RECORD_WORK:
        # A title is not unique as a uniform title is, so a 758's question is as bare as its creator's name.
        return point.vocabulary != HUBS and not _QUALIFIED.search(point.forms[0].creator)
    return is_bare(query) or has_only_dynasty(point)
