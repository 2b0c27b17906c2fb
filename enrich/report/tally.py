"""The counts of a run, gathered batch by batch."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from enrich.marc.record import Record
from enrich.matching.model import Status
from enrich.outcomes import Linked


@dataclass
class Tally:
    records: Counter[str] = field(default_factory=Counter)
    """How many were read, written, changed, set aside, left out and warned about."""
    statuses: Counter[str] = field(default_factory=Counter)
    sources: Counter[str] = field(default_factory=Counter)
    """Fields linked, by source."""
    no_source: Counter[str] = field(default_factory=Counter)
    """Fields that went unlinked because nothing was loaded for their vocabulary."""
    unanswered: Counter[str] = field(default_factory=Counter)
    """Fields about which a source could not answer, by source."""

    def count(self, results: Sequence[tuple[int, Linked, Record]]) -> None:
        """Take a batch: each record's number, what was concluded, and the record as it was written."""
        uses = Counter(placed.outcome for _, linked, _ in results for placed in linked.placed)
        for outcome, times in uses.items():
            match = outcome.match
            self.statuses[match.status] += times
            if match.status is Status.LINKED and outcome.source:
                self.sources[outcome.source] += times
            for reason in match.reasons:
                if reason.key == "identity.no_source":
                    self.no_source[reason.values[0]] += times
                elif reason.key in ("identity.unavailable", "identity.not_asked"):
                    self.unanswered[reason.values[0]] += times

    def merge(self, other: "Tally") -> None:
        for name, counts in vars(other).items():
            getattr(self, name).update(counts)

    def summary(self) -> dict[str, Any]:
        """The tally's part of summary.json."""
        counted = ("read", "written", "set_aside", "changed", "left_out", "with_warnings")
        return {
            **{f"records_{what}": self.records[what] for what in counted},
            "statuses": {status.value: self.statuses[status] for status in Status},
            "linked_by_source": dict(sorted(self.sources.items())),
            "vocabularies_without_source": dict(sorted(self.no_source.items(), key=lambda item: (-item[1], item[0]))),
            "unanswered_by_source": dict(sorted(self.unanswered.items())),
        }
