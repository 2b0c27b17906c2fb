"""Hide the links that records already have, link them again, and compare the two."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from enrich.headings.model import Heading, Use
from enrich.headings.records import headings
from enrich.marc.record import Record
from enrich.model import Match, Status
from enrich.pipeline.linker import Linker, in_batches
from reconcilers.identifiers import canonical, comparable, is_uri, scheme_of

_FIRST_CANDIDATES = 3
_LINK = re.compile(rb"\x1f[01][^\x1f]*")


class Disagreement(NamedTuple):
    record_number: int
    record_id: str
    tag: str
    heading: str
    had: str
    found: str
    match: Match


def _share(part: int, whole: int) -> float | None:
    return part / whole if whole else None


@dataclass
class Scores:
    """Counts of fields. `right` and `wrong` take the file's own links as the truth."""

    counts: Counter[str] = field(default_factory=Counter)

    @property
    def precision(self) -> float | None:
        return _share(self.counts["right"], self.counts["right"] + self.counts["wrong"])

    @property
    def recall(self) -> float | None:
        return _share(self.counts["right"], self.counts["linkable"])

    @property
    def reach(self) -> float | None:
        return _share(self.counts["right"] + self.counts["offered"], self.counts["linkable"])

    @property
    def review(self) -> float | None:
        return _share(self.counts["review"], self.counts["fields"])


@dataclass
class Evaluation:
    by_kind: dict[str, Scores] = field(default_factory=lambda: defaultdict(Scores))
    disagreements: list[Disagreement] = field(default_factory=list)
    without_source: Counter[str] = field(default_factory=Counter)
    """Linked fields that were left out because no source here has their link, by its scheme or address."""

    @property
    def total(self) -> Scores:
        return Scores(sum((tally.counts for tally in self.by_kind.values()), Counter()))


def _family(uri: str) -> str:
    """The scheme of a URI, or for a library's own, its address without the identifier."""
    return scheme_of(uri) or comparable(uri).rpartition("/")[0]


def _links(record: Record, heading: Heading) -> tuple[str, ...]:
    if heading.use is Use.OWN:
        values = [value for each in record.find("024") for value in each.values("01")]
        coded = [
            uri
            for uri in heading.identifiers
            if any(uri.endswith(f"/{each.first('a')}") for each in record.find("024"))
        ]
    else:
        values, coded = heading.field.values("01"), []
    return tuple(dict.fromkeys(uri for uri in [*map(canonical, values), *coded] if is_uri(uri)))


def _hidden(record: Record) -> tuple[Record, dict[int, tuple[str, ...]]]:
    """The record without its links, and the links that each field had."""
    found = ((position, _links(record, heading)) for position, heading in headings(record) if heading.identifiers)
    had = {position: links for position, links in found if links}
    # An authority record's own numbers would give the answer away too. A blank local field holds each one's place.
    numbers = ("001", "010", "024", "029", "035") if record.kind == "authority" else ()
    fields = [
        ("999", b"") if tag in numbers else (tag, _LINK.sub(b"", data) if position in had else data)
        for position, (tag, data) in enumerate(record.fields)
    ]
    return replace(record, fields=fields), had


def _known_as(uris: set[str], linker: Linker) -> dict[str, set[str]]:
    """For each link that a source could give, its spellings and its successors'."""
    live = {source.name for source in linker.reconciliation.sources.all if source.service}
    known = {uri: {comparable(uri)} for uri in uris if scheme_of(uri) in live}
    listed = sorted(uris)
    for source in linker.reconciliation.sources.all:
        for uri, answer in zip(listed, [] if source.service else source.reconciler.fetch(listed), strict=False):
            for entity in answer.entities:
                same = [entity.uri] if _family(entity.uri) == _family(uri) else []
                known.setdefault(uri, set()).update(map(comparable, [uri, *same]))
    return known


def _marks(had: tuple[str, ...], match: Match, known: dict[str, set[str]]) -> tuple[list[str], str, str]:
    """What to count for one field; and if it was linked otherwise, the two URIs."""
    accepted = {spelling for uri in had for spelling in known.get(uri, {comparable(uri)})}
    found = [uri for uri in (match.authority, *match.identifiers) if uri] if match.status is Status.LINKED else []
    marks = ["fields", "linkable"] if any(uri in known for uri in had) else ["fields"]
    for uri in found:
        rival = next((old for old in had if _family(old) == _family(uri)), "")
        if rival and comparable(uri) not in accepted:
            return [*marks, "wrong"], rival, uri
    if any(comparable(uri) in accepted for uri in found):
        return ["fields", "linkable", "right"], "", ""
    if "linkable" not in marks:
        return [], "", ""
    if match.status is Status.REVIEW:
        first = [each.entity for each in match.candidates[:_FIRST_CANDIDATES]]
        offered = any(comparable(uri) in accepted for entity in first for uri in (entity.uri, *entity.identifiers))
        marks += ["review", "offered"] if offered else ["review"]
    return marks, "", ""


def hide_links(records: Iterable[Record]) -> Iterator[Record]:
    """The records that have links, without them."""
    return (hidden for hidden, had in map(_hidden, records) if had)


def evaluate(records: Iterable[Record], linker: Linker) -> Evaluation:
    evaluation = Evaluation()
    for batch in in_batches(enumerate(records, 1)):
        cases = [(number, record, *_hidden(record)) for number, record in batch]
        cases = [case for case in cases if case[3]]
        known = _known_as({uri for *_, had in cases for links in had.values() for uri in links}, linker)
        for (number, record, _, had), linked in zip(cases, linker.link([case[2] for case in cases]), strict=True):
            for position, _, outcome in linked.placed:
                if position not in had:
                    continue
                heading = outcome.heading
                marks, old, new = _marks(had[position], outcome.match, known)
                if not marks:
                    evaluation.without_source[_family(had[position][0])] += 1
                    continue
                kind = heading.query.kind.value if heading.query and heading.use is not Use.ATTRIBUTE else "attribute"
                evaluation.by_kind[kind].counts.update(marks)
                if new:
                    place = number, record.control("001").strip(), heading.field.tag
                    evaluation.disagreements.append(Disagreement(*place, heading.text, old, new, outcome.match))
    return evaluation
