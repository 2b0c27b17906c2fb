"""Take a batch of records from bytes to bytes. This is all that a worker process does."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from enrich.linker import Linker
from enrich.links.stamps import stamp
from enrich.links.targets import target_warnings
from enrich.marc.diff import diff_lines
from enrich.marc.field import Changes
from enrich.marc.reading import Piece, UnreadableRecord, parse
from enrich.marc.record import Record, Unwritable
from enrich.marc.writing import OutputFormat
from enrich.matching.model import Match, Reason, Status
from enrich.outcomes import Linked, Outcome
from enrich.report.links import link_rows
from enrich.report.tally import Tally
from enrich.review.questions import Questions
from enrich.undo import journal_entry

SET_ASIDE = "set aside"

Batch = list[tuple[int, Piece]]
"""Records as they were cut from their files, each with its number in the run."""


class Writing(NamedTuple):
    """How the records of a run are written."""

    format: OutputFormat
    to_utf8: bool
    changed_only: bool
    dry_run: bool
    started: datetime


class Problem(NamedTuple):
    """A row of problems.csv."""

    record_number: int
    record_id: str
    file: str
    position: int
    offset: int
    action: str
    """`written` or `set aside`."""
    cause: str


class Read(NamedTuple):
    number: int
    piece: Piece
    linked: Linked


class Written(NamedTuple):
    """One record's bytes for the output, links.csv and the undo journal."""

    number: int
    record: bytes
    rows: bytes
    journal: bytes


@dataclass
class Finished:
    """All that some records add to the output and the report."""

    written: list[Written] = field(default_factory=list)
    diff: list[str] = field(default_factory=list)
    set_aside: list[tuple[int, Piece]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    questions: Questions = field(default_factory=Questions)

    def note(self, number: int, piece: Piece, record: Record | None, action: str, cause: str) -> None:
        record_id = record.control("001").strip() if record else ""
        self.problems.append(Problem(number, record_id, piece.file, piece.position, piece.offset, action, cause))

    def put_aside(self, number: int, piece: Piece, record: Record | None, cause: str) -> None:
        self.set_aside.append((number, piece))
        self.note(number, piece, record, SET_ASIDE, cause)
        self.tally.records.update(read=1, set_aside=1)


def read_and_link(batch: Batch, linker: Linker, finished: Finished) -> list[Read]:
    """The records that can be read, with their additions. The others are put aside in `finished`."""
    parsed: list[tuple[int, Piece, Record]] = []
    for number, piece in batch:
        try:
            parsed.append((number, piece, parse(piece)))
        except UnreadableRecord as cause:
            finished.put_aside(number, piece, None, str(cause))
    results = linker.link([record for *_, record in parsed])
    return [Read(number, piece, linked) for (number, piece, _), linked in zip(parsed, results, strict=True)]


def write(read: Sequence[Read], linker: Linker, writing: Writing, finished: Finished) -> Finished:
    results: list[tuple[int, Linked, Record]] = []
    counts = finished.tally.records
    for number, piece, linked in read:
        record = linked.record
        try:
            after, encoded, warnings = _encoded(linked, linker, writing)
        except Unwritable as cause:
            finished.put_aside(number, piece, record, str(cause))
            continue
        results.append((number, linked, after))
        finished.questions.add(number, linked)
        for warning in warnings:
            finished.note(number, piece, record, "written", warning)
        changed, rows = bool(linked.changes), link_rows(number, linked).encode()
        if changed or not writing.changed_only:
            finished.written.append(
                Written(number, encoded, rows, journal_entry(number, record, linked.changes, after))
            )
            counts["written"] += 1
        else:
            finished.written.append(Written(number, b"", rows, b""))
            counts["left_out"] += 1
        if changed and writing.dry_run:
            finished.diff += [f"@@ record {number} {after.control('001').strip()}", *diff_lines(record, after)]
        counts["changed"] += changed
        counts["with_warnings"] += bool(warnings)
    counts["read"] += len(results)
    finished.tally.count(results)
    return finished


def _encoded(linked: Linked, linker: Linker, writing: Writing) -> tuple[Record, bytes, list[str]]:
    """The record with its additions, or without them if they do not fit; its bytes; and what to warn of."""
    record, settings = linked.record, linker.settings
    warnings = list(record.warnings)
    after, encoded = record, b""
    if linked.changes:
        stamp_changes(linked, linker, writing.started)
        try:
            after = record.changed(linked.changes)
            encoded = writing.format.encode(after, writing.to_utf8)
        except Unwritable as cause:
            warnings.append(f"written without its links: {cause}")
            _withdraw(linked, str(cause))
            after = record
    if settings.target:
        warnings += target_warnings(after, settings)
    return after, encoded or writing.format.encode(record, writing.to_utf8), warnings


def stamp_changes(linked: Linked, linker: Linker, now: datetime) -> None:
    settings = linker.settings
    # 040 and 883 are MARC 21's, and would mean something else in CMARC.
    if (settings.agency or settings.links.provenance) and not linked.view:
        scores = {position: chosen.score for position, _, found in linked.placed if (chosen := found.match.chosen)}
        stamp(linked.record, linked.changes, settings, now, scores)


def _withdraw(linked: Linked, cause: str) -> None:
    """Take back a record's additions, so that the report does not claim links that were not written."""
    linked.changes = Changes()
    reason = Reason("identity.not_written", (cause,))
    for at, placed in enumerate(linked.placed):
        heading, match = placed.outcome.heading, placed.outcome.match
        if match.status is Status.LINKED:
            match = Match(Status.SKIPPED, (reason,), match.candidates)
        linked.placed[at] = placed._replace(outcome=Outcome(heading, match))
