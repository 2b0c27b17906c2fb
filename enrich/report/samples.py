"""A few records, before and after."""

from collections.abc import Iterable, Sequence
from heapq import nsmallest
from typing import NamedTuple

from enrich.links.model import Linked
from enrich.marc.field import Field
from enrich.marc.record import Record

SHOWN = 3
_TRIED = 8
_MOST_FIELDS = 10
_ENOUGH_CHANGES = 5
_MOST_SUBFIELDS = 20


class Change(NamedTuple):
    before: Field | None
    after: Field


class Sample(NamedTuple):
    rank: tuple[int, int]
    record_number: int
    record_id: str
    title: str
    changes: tuple[Change, ...]
    more: int
    """Changed fields that are not shown."""


def samples(results: Sequence[tuple[int, Linked, Record]]) -> list[Sample]:
    """The first records of a batch that have enough to show."""
    changed = [(_rank(number, linked), linked) for number, linked, _ in results if linked.changes]
    return best(_sample(rank, linked) for rank, linked in nsmallest(_TRIED, changed, key=lambda pair: pair[0]))


def best(found: Iterable[Sample]) -> list[Sample]:
    """One for each title, since three editions of one book would show the same thing three times."""
    by_title: dict[str, Sample] = {}
    for sample in sorted(found, key=lambda sample: sample.rank):
        by_title.setdefault(sample.title.casefold(), sample)
    return list(by_title.values())[:SHOWN]


def _rank(number: int, linked: Linked) -> tuple[int, int]:
    changes = linked.changes
    return -min(len(changes.appended) + len(changes.inserted) + len(changes.replaced), _ENOUGH_CHANGES), number


def _sample(rank: tuple[int, int], linked: Linked) -> Sample:
    record, made = linked.record, linked.changes
    changes = [Change(None, field) for field in made.inserted]
    for position in sorted({*made.appended, *made.replaced}):
        before = record.field(position)
        changes.append(Change(before, made.field_after(position, before)))
    changes.sort(key=lambda change: change.after.tag)
    shown = tuple(Change(old and _shortened(old), _shortened(new)) for old, new in changes[:_MOST_FIELDS])
    named = record.find("245") or record.find("200") or record.find("100", "110", "111", "130", "150", "151", "155")
    title = named[0].first("a").strip(" /:;,.=") if named else ""
    return Sample(rank, rank[1], record.control("001").strip(), title, shown, len(changes) - len(shown))


def _shortened(field: Field) -> Field:
    return field._replace(subfields=field.subfields[:_MOST_SUBFIELDS])
