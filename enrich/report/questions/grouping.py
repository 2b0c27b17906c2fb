"""Make one question of all the fields that have the same heading."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from enrich.decisions.keys import AccessPoint
from enrich.decisions.serialise import points_data, points_from, to_json
from enrich.model import MOST_CANDIDATES

SHEET_VERSION = 1
"""The format version of review.csv. It is the start of each question's code, so it survives any way of saving."""
_MOST_REMARKS = 4


class QuestionField(NamedTuple):
    """One field that raises a question, as a row of the temporary database."""

    key: str
    number: int
    score: float
    mark: str
    """Its record's RecordMark, as JSON."""
    view: str
    """As JSON: its AccessPoint, its tag, whether it is bare, its candidates and the verdict's remarks."""


class StoredQuestion(NamedTuple):
    """A row of questions.sqlite."""

    code: str
    linked: bool
    key: str
    heading: str
    kind: str
    sources: str
    score: float
    records: int
    first_record: int
    data: str


@dataclass
class _Group:
    points: list[AccessPoint]
    bare: bool
    tags: set[str] = field(default_factory=set)
    marks: dict[int, str] = field(default_factory=dict)
    candidates: dict[str, tuple[int, list[Any]]] = field(default_factory=dict)
    """By name, each candidate's best position in any field's list, and its data there."""
    remarks: list[Any] = field(default_factory=list)

    def add_candidate(self, place: int, candidate: list[Any]) -> None:
        known = self.candidates.get(candidate[0])
        if known is None or _rank((place, candidate)) < _rank(known):
            self.candidates[candidate[0]] = place, candidate

    def add_remarks(self, remarks: list[Any]) -> None:
        self.remarks += [remark for remark in remarks if remark not in self.remarks]
        del self.remarks[_MOST_REMARKS:]

    def asks_the_same(self, other: "_Group") -> bool:
        """A name in a 100 and an LCSH 600 is one question if it has the same candidates, and no rival 880s."""
        scripts = {point.paired for point in self.points + other.points} - {""}
        return self.candidates.keys() == other.candidates.keys() and len(scripts) < 2

    def merge(self, other: "_Group") -> None:
        self.points += other.points
        self.bare |= other.bare
        self.tags |= other.tags
        self.marks |= other.marks
        self.add_remarks(other.remarks)


def _rank(placed: tuple[int, list[Any]]) -> tuple[int, float]:
    place, (_, score, *_) = placed
    return place, -score


def questions_from(key: str, fields: Iterable[QuestionField], linked: bool) -> Iterator[StoredQuestion]:
    """The questions among fields that have one key, given in the records' order."""
    groups: dict[tuple[str, str, str], _Group] = {}
    by_view: dict[str, _Group] = {}
    for row in fields:
        if row.view not in by_view:
            points, tag, bare, candidates, remarks = json.loads(row.view)
            (point,) = points_from(points)
            group_key = (point.vocabulary, point.paired, candidates[0][0] if linked else "")
            group = by_view[row.view] = groups.setdefault(group_key, _Group([point], bare))
            group.tags.add(tag)
            group.add_remarks(remarks)
            for place, candidate in enumerate(candidates):
                group.add_candidate(place, candidate)
        by_view[row.view].marks[row.number] = row.mark
    merged: list[_Group] = []
    for group in groups.values():
        if not linked and (same := next(filter(group.asks_the_same, merged), None)):
            same.merge(group)
        else:
            merged.append(group)
    return (_stored(key, group, linked) for group in merged)


def _stored(key: str, group: _Group, linked: bool) -> StoredQuestion:
    candidates = [candidate for _, candidate in sorted(group.candidates.values(), key=_rank)][:MOST_CANDIDATES]
    names = [name for name, *_ in candidates]
    marks = [mark for _, mark in sorted(group.marks.items())]
    points = points_data(group.points)
    shown = to_json((linked, points, names, sorted(marks) if group.bare else ()))
    data = {
        "points": points,
        "tags": sorted(group.tags),
        "bare": group.bare,
        "candidates": candidates,
        "reasons": group.remarks,
        "records": json.loads(f"[{','.join(marks)}]"),
    }
    return StoredQuestion(
        f"q{SHEET_VERSION}-{hashlib.sha256(shown.encode()).hexdigest()[:14]}",
        linked,
        key,
        group.points[0].text.encode(errors="replace").decode(),
        group.points[0].kind,
        " ".join(dict.fromkeys(name.partition(" ")[0] for name in names)),
        round(candidates[0][1], 2),
        len(marks),
        min(group.marks),
        to_json(data),
    )
