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


@dataclass
class Finished:
    """All that a batch adds to the output and the report."""

    records: list[bytes] = field(default_factory=list)
    rows: bytes = b""
    journal: bytes = b""
    diff: list[str] = field(default_factory=list)
    set_aside: list[Piece] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    questions: Questions = field(default_factory=Questions)

    def note(self, number: int, piece: Piece, record: Record | None, action: str, cause: str) -> None:
        record_id = record.control("001").strip() if record else ""
        self.problems.append(Problem(number, record_id, piece.file, piece.position, piece.offset, action, cause))

    def put_aside(self, number: int, piece: Piece, record: Record | None, cause: str) -> None:
        self.set_aside.append(piece)
        self.note(number, piece, record, "set aside", cause)


def finish(first_number: int, pieces: Sequence[Piece], linker: Linker, writing: Writing) -> Finished:
    finished = Finished()
    read: list[tuple[int, Piece, Record]] = []
    for number, piece in enumerate(pieces, first_number):
        try:
            read.append((number, piece, parse(piece)))
        except UnreadableRecord as cause:
            finished.put_aside(number, piece, None, str(cause))

    results: list[tuple[int, Linked, Record]] = []
    journal: list[bytes] = []
    counts = finished.tally.records
    for (number, piece, record), linked in zip(read, linker.link([record for *_, record in read]), strict=True):
        try:
            after, encoded, warnings = _written(linked, linker, writing)
        except Unwritable as cause:
            finished.put_aside(number, piece, record, str(cause))
            continue
        results.append((number, linked, after))
        finished.questions.add(number, linked)
        for warning in warnings:
            finished.note(number, piece, record, "written", warning)
        counts["with_warnings"] += bool(warnings)
        if linked.changes or not writing.changed_only:
            finished.records.append(encoded)
            journal.append(journal_entry(number, record, linked.changes, after))

    changed = [result for result in results if result[1].changes]
    if writing.dry_run:
        for number, linked, after in changed:
            finished.diff += [f"@@ record {number} {after.control('001').strip()}", *diff_lines(linked.record, after)]
    finished.journal = b"".join(journal)
    finished.rows = "".join([link_rows(number, linked) for number, linked, _ in results]).encode()
    finished.problems.sort(key=lambda problem: problem.record_number)
    finished.tally.count(results)
    counts.update(
        read=len(pieces),
        written=len(finished.records),
        set_aside=len(finished.set_aside),
        changed=len(changed),
        left_out=len(results) - len(finished.records),
    )
    return finished


def _written(linked: Linked, linker: Linker, writing: Writing) -> tuple[Record, bytes, list[str]]:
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
            withdraw(linked, str(cause))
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


def withdraw(linked: Linked, cause: str) -> None:
    """Take back a record's additions, so that the report does not claim links that were not written."""
    linked.changes = Changes()
    reason = Reason("identity.not_written", (cause,))
    for at, placed in enumerate(linked.placed):
        heading, match = placed.outcome.heading, placed.outcome.match
        if match.status is Status.LINKED:
            match = Match(Status.SKIPPED, (reason,), match.candidates)
        linked.placed[at] = placed._replace(outcome=Outcome(heading, match))
