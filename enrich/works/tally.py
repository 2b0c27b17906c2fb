"""What the report says of a run's works, gathered batch by batch."""

import heapq
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from enrich.cmarc.mapping import unmapped_tags
from enrich.marc.record import Record
from enrich.matching.model import Reason, Status
from enrich.outcomes import Linked
from enrich.works.hubs import SOURCE
from enrich.works.relations import Relation, hub_links
from enrich.works.titles import title_proper

GROUPS = ("editions", "translations", "about", "related")
_GROUP_OF = dict(zip(Relation, (*GROUPS, "related"), strict=True))
_MOST_EXAMPLES = 5


class WorkGroup(NamedTuple):
    hub: str
    label: str
    counts: dict[str, int]
    examples: dict[str, list[tuple[int, str, str]]]
    """For each group its first records: number, 001 and title."""
    languages: dict[str, int]


class NearHubs(NamedTuple):
    hub: str
    label: str
    others: tuple[tuple[str, str], ...]
    reason: Reason


class _Member(NamedTuple):
    group: str
    number: int
    record_id: str
    title: str
    label: str
    languages: tuple[str, ...]


@dataclass
class WorkTally:
    unmapped: Counter[str] = field(default_factory=Counter)
    """The CMARC and CNMARC fields that the table lacks, by tag."""
    _members: dict[str, list[_Member]] = field(default_factory=dict)
    _near: dict[str, NearHubs] = field(default_factory=dict)

    def add(self, number: int, linked: Linked, after: Record) -> None:
        if linked.view:
            self.unmapped.update(unmapped_tags(linked.record))
        record = linked.view or after
        links = {(link.hub, _GROUP_OF[link.relation]): link for link in hub_links(record)}
        title = next(map(title_proper, record.find("245")), "") if links else ""
        for (hub, group), link in links.items():
            member = _Member(group, number, record.control("001").strip(), title, link.label, link.languages)
            self._members.setdefault(hub, []).append(member)
        for _, _, outcome in linked.placed:
            query, match = outcome.heading.query, outcome.match
            if match.status is Status.REVIEW and query and query.vocabulary == SOURCE:
                others = tuple((found.entity.uri, found.entity.preferred.label) for found in match.candidates)
                hub = query.forms[0].text
                self._near.setdefault(hub, NearHubs(hub, outcome.heading.text, others, match.reasons[0]))

    def merge(self, other: "WorkTally") -> None:
        self.unmapped.update(other.unmapped)
        for hub, members in other._members.items():
            self._members.setdefault(hub, []).extend(members)
        for hub, near in other._near.items():
            self._near.setdefault(hub, near)

    @property
    def hubs(self) -> int:
        return len(self._members)

    def largest(self, most: int = 20) -> list[WorkGroup]:
        hubs = heapq.nsmallest(most, self._members, key=lambda hub: (-len(self._members[hub]), hub))
        return [_summed(hub, self._members[hub]) for hub in hubs]

    def near_identical(self) -> list[NearHubs]:
        """Those that would join the largest works first."""
        return sorted(self._near.values(), key=lambda near: (-len(self._members.get(near.others[0][0], ())), near.hub))

    def summary(self) -> dict[str, Any]:
        """The works' part of summary.json."""
        largest = [{"hub": work.hub, "label": work.label, **work.counts} for work in self.largest()]
        return {
            "works": {"hubs": self.hubs, "near_identical": len(self._near), "largest": largest},
            "cmarc_unmapped_fields": dict(sorted(self.unmapped.items())),
        }


def _summed(hub: str, members: list[_Member]) -> WorkGroup:
    grouped = {group: [member for member in members if member.group == group] for group in GROUPS}
    return WorkGroup(
        hub,
        Counter(member.label for member in members).most_common(1)[0][0],
        {group: len(listed) for group, listed in grouped.items()},
        {
            group: [(member.number, member.record_id, member.title) for member in listed[:_MOST_EXAMPLES]]
            for group, listed in grouped.items()
        },
        dict(Counter(code for member in grouped["translations"] for code in member.languages).most_common()),
    )
