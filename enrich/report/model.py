"""What a batch of records adds to the output and the report."""

from dataclasses import dataclass, field
from typing import NamedTuple

from enrich.marc.reading import Piece
from enrich.marc.record import Record
from enrich.report.questions.collect import Questions
from enrich.report.tally import Tally

SET_ASIDE = "set aside"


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


class Written(NamedTuple):
    """One record's bytes for the output, links.csv and the undo journal."""

    number: int
    record: bytes
    rows: bytes
    journal: bytes


@dataclass
class Finished:
    """A batch's results, or a part of them: encoded records, report rows, counts and questions."""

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
