"""A question that a run leaves open, and a cataloguer's decision."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from enrich.decisions.keys import AccessPoint, RecordMark, RecordSet
from enrich.model import Candidate, Reason
from reconcilers.model import Entity


@dataclass(frozen=True)
class Question:
    """One distinct heading, with all the records in which it was left in doubt."""

    code: str
    """A hash of the heading, the candidates in their order, and the records that an answer covers."""
    points: tuple[AccessPoint, ...]
    """The heading in each vocabulary that it was met in. They have one key."""
    tags: tuple[str, ...]
    bare: bool
    """Whether the same wording may be someone else in another record."""
    records: tuple[RecordMark, ...]
    candidates: tuple[Candidate, ...]
    reasons: tuple[Reason, ...]
    linked: bool = False
    """True for an automatic link to the first candidate, kept for spot-checking."""

    @property
    def heading(self) -> str:
        return self.points[0].text

    @property
    def other_script(self) -> str:
        return next((point.forms[1].label for point in self.points if len(point.forms) > 1), "")

    @property
    def kind(self) -> str:
        return self.points[0].kind

    @property
    def vocabularies(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(point.vocabulary for point in self.points if point.vocabulary))

    @property
    def count(self) -> int:
        return len(self.records)


class Scope(StrEnum):
    HEADING = "heading"
    """Every record that has the heading, now or later."""
    SHOWN = "shown"
    """The records that were shown. In others the choice is offered first."""
    RECORD = "record"
    """One record, and nothing is said about the others."""


@dataclass(frozen=True)
class Decision:
    points: tuple[AccessPoint, ...]
    scope: Scope
    records: tuple[RecordMark, ...]
    uri: str
    """Empty for "none of these"."""
    entity: Entity | None
    refused: tuple[str, ...]
    """For "none of these": the candidates that were turned down."""
    reviewer: str
    decided: str
    """ISO 8601, with the offset from UTC."""
    question: str = ""
    """The code of the question that it answered."""
    number: int = 0
    """Its number in this workspace, once it is saved."""
    withdrawn: str = ""
    """Who removed or undid it, and when."""

    @property
    def key(self) -> str:
        return self.points[0].key

    @property
    def heading(self) -> str:
        return self.points[0].text

    @property
    def withdrawal(self) -> tuple[str, str]:
        """`withdrawn` as the reviewer and the time."""
        reviewer, _, time = self.withdrawn.rpartition(", ")
        return reviewer, time

    @cached_property
    def covered(self) -> RecordSet:
        return RecordSet(self.records)

    def overlaps(self, other: "Decision") -> bool:
        """Whether both apply to some field, and neither is an exception to the other."""
        if not self._heading_keys & other._heading_keys or (self.scope is Scope.HEADING) != (
            other.scope is Scope.HEADING
        ):
            return False
        return self.scope is Scope.HEADING or any(record in self.covered for record in other.records)

    def includes(self, other: "Decision") -> bool:
        """Whether it applies to every field that the other does."""
        whole = self._heading_keys >= other._heading_keys and all(record in self.covered for record in other.records)
        return whole and self.overlaps(other)

    @cached_property
    def _heading_keys(self) -> set[tuple[str, str, str]]:
        return {(point.key, point.vocabulary, point.paired) for point in self.points}
