"""The counts of a run, gathered batch by batch."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from enrich.headings.uris import is_address
from enrich.links.authority_024 import stated_identifiers
from enrich.links.model import Linked, Outcome
from enrich.marc.record import Record
from enrich.model import NoSource, Reason, Status
from enrich.report import samples
from enrich.report.categories import GROUPS, CountKey, categorise, sources_of
from enrich.report.counter import Counted, EntryCounter, Key
from enrich.report.works import WorkTally

LISTS = ("unmatched", "main_terms", "outdated", "conflicts", "no_room")
_MOST_CAUSES = 200


class PackedTally(NamedTuple):
    """A batch's tally in a form that can be stored as JSON."""

    records: dict[str, int]
    field_counts: list[tuple[CountKey, int]]
    no_source: dict[str, int]
    unanswered: dict[str, int]
    causes: list[tuple[Reason, int]]
    lists: dict[str, list[tuple[Key, Counted]]]
    examples: list[samples.Sample]


@dataclass
class Tally:
    records: Counter[str] = field(default_factory=Counter)
    """How many were read, written, changed, set aside, left out and warned about."""
    field_counts: Counter[CountKey] = field(default_factory=Counter)
    no_source: Counter[str] = field(default_factory=Counter)
    """Fields that went unlinked because nothing was loaded for their vocabulary."""
    unanswered: Counter[str] = field(default_factory=Counter)
    """Fields about which a source could not answer, by source."""
    causes: Counter[Reason] = field(default_factory=Counter)
    """The same fields, by cause."""
    lists: dict[str, EntryCounter] = field(default_factory=lambda: {name: EntryCounter() for name in LISTS})
    works: WorkTally = field(default_factory=WorkTally)
    examples: list[samples.Sample] = field(default_factory=list)

    def count(self, results: Sequence[tuple[int, Linked, Record]]) -> None:
        """Count a batch, given each record's number, its linking result, and the record as it was written."""
        uses = Counter([placed.outcome for _, linked, _ in results for placed in linked.placed])
        first = {placed.outcome: result for result in reversed(results) for placed in result[1].placed}
        for outcome, times in uses.items():
            count_key, entries, missing_sources = categorise(outcome)
            number, linked, _ = first[outcome]
            if count_key.kind == "own":
                count_key = _with_024s(count_key, linked, outcome)
            self.field_counts[count_key] += times
            for name, key in entries:
                self.lists[name].add(key, times, number, linked.record.control("001").strip())
            for reason in missing_sources:
                if isinstance(reason, NoSource):
                    self.no_source[reason.values[0]] += times
                else:
                    self.unanswered[reason.values[0]] += times
                    self.causes[reason] += times
        for result in results:
            self.works.add(*result)
        self.examples = samples.best([*self.examples, *samples.samples(results)])

    def merge(self, other: "Tally") -> None:
        for name in ("records", "field_counts", "no_source", "unanswered"):
            getattr(self, name).update(getattr(other, name))
        for cause, times in other.causes.items():
            if cause in self.causes or len(self.causes) < _MOST_CAUSES:
                self.causes[cause] += times
        for name, counter in other.lists.items():
            self.lists[name].merge(counter)
        self.works.merge(other.works)
        self.examples = samples.best([*self.examples, *other.examples])

    def packed(self) -> PackedTally | None:
        """For the result cache. None for a batch that has hubs, which is not cached."""
        if self.works != WorkTally():
            return None
        lists = {name: counter.held() for name, counter in self.lists.items()}
        field_counts, causes = list(self.field_counts.items()), list(self.causes.items())
        return PackedTally(self.records, field_counts, self.no_source, self.unanswered, causes, lists, self.examples)

    @classmethod
    def unpacked(cls, packed: PackedTally) -> "Tally":
        return cls(
            Counter(packed.records),
            Counter(dict(packed.field_counts)),
            Counter(packed.no_source),
            Counter(packed.unanswered),
            Counter(dict(packed.causes)),
            {name: EntryCounter(held) for name, held in packed.lists.items()},
            examples=packed.examples,
        )

    def summary(self) -> dict[str, Any]:
        """The tally's part of summary.json."""
        counted = ("read", "written", "set_aside", "changed", "left_out", "with_warnings")
        statuses: Counter[Status] = Counter()
        sources: Counter[str] = Counter()
        main_terms: Counter[str] = Counter()
        for count_key, times in self.field_counts.items():
            main_terms[count_key.main_term] += times
            statuses[count_key.status] += times
            if count_key.source:
                sources[count_key.source] += times
        return {
            **{f"records_{what}": self.records[what] for what in counted},
            "statuses": {status.value: statuses[status] for status in Status},
            "unmatched_by_main_term": {standing: main_terms[standing] for standing in ("established", "not_found")},
            "linked_by_source": dict(sorted(sources.items())),
            "vocabularies_without_source": _ranked(self.no_source),
            "unanswered_by_source": dict(sorted(self.unanswered.items())),
            "coverage_by_kind": self._by_kind(),
            "coverage_by_source": self._by_source(),
            **self.works.summary(),
        }

    def _by_kind(self) -> dict[str, dict[str, int]]:
        kinds = {kind: {"fields": 0, "before": 0, "after": 0} for group in GROUPS.values() for kind in group}
        for count_key, times in self.field_counts.items():
            counts = kinds[count_key.kind]
            counts["fields"] += times
            counts["before"] += times * bool(count_key.before)
            counts["after"] += times * bool(count_key.after)
        return {kind: counts for kind, counts in kinds.items() if counts["fields"]}

    def _by_source(self) -> dict[str, dict[str, int]]:
        counts: Counter[tuple[str, str]] = Counter()
        for count_key, times in self.field_counts.items():
            counts.update({(source, "before"): times for source in count_key.before})
            counts.update({(source, "after"): times for source in count_key.after})
        after = Counter({source: times for (source, when), times in counts.items() if when == "after"})
        return {source: {"before": counts[source, "before"], "after": after[source]} for source in _ranked(after)}


def _with_024s(count_key: CountKey, linked: Linked, outcome: Outcome) -> CountKey:
    """The links of an authority record's 1XX stand in its 024s."""
    present = [uri for field in linked.record.find("024") for uri in stated_identifiers(field) if is_address(uri)]
    added = [uri for field in linked.changes.inserted if field.tag == "024" for uri in field.values("01")]
    return count_key._replace(
        before=sources_of(present, outcome.match), after=sources_of(present + added, outcome.match)
    )


def _ranked(counts: Counter[str]) -> dict[str, int]:
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))
