"""The middle of the pipeline: from records to their headings, candidates, verdicts and additions."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from enrich.cmarc.linking import through_marc21
from enrich.headings.context import RecordEvidence
from enrich.headings.model import Heading, Use
from enrich.headings.records import heading_at, heading_keys
from enrich.inquiries import Inquiry, Replies
from enrich.links.additions import add_024s, outcome_of
from enrich.links.closed_lists import closed_list_match
from enrich.links.uris import authority_uri
from enrich.marc.field import Changes
from enrich.marc.record import Record, Unwritable
from enrich.matching.findings import nothing_found
from enrich.matching.identify import Identification
from enrich.matching.model import Match, Reason, Ruling, Status
from enrich.matching.verdict import Rules
from enrich.outcomes import Case, Linked, Outcome, Placed
from enrich.review.rulings import Rulings
from enrich.settings import Settings
from enrich.sources import Sources, open_services, opened_sources
from enrich.works.groups import Register
from enrich.works.linking import link_works
from enrich.workspace import Workspace
from reconcilers.services import Services

# How many distinct fields, and how many replies, a process remembers before it starts afresh.
MOST_REMEMBERED = 150_000
BATCH_SIZE = 500

_Item = TypeVar("_Item")


def in_batches(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    """As many at a time as a linker should be given."""
    remaining = iter(items)
    while batch := list(islice(remaining, BATCH_SIZE)):
        yield batch


@dataclass(frozen=True)
class Setup:
    """All that a process needs to link records. It can be sent to another process."""

    workspace: Workspace
    settings: Settings
    indexes: Mapping[str, Path]
    failures: Mapping[str, str] = field(default_factory=dict)
    """For each service that was asked in this run and left something unanswered: why."""
    hubs: Register = field(default_factory=dict)
    """What a first reading of the input showed about its works."""


class _Place(NamedTuple):
    """Where a field stands, with the key that it shares with all fields that have the same heading."""

    evidence: RecordEvidence
    position: int
    key: Hashable

    def heading(self) -> Heading:
        return self.key if isinstance(self.key, Heading) else heading_at(self.evidence.record, self.position)


class Linker:
    def __init__(self, setup: Setup, sources: Sources, rulings: Rulings) -> None:
        self.settings = setup.settings
        self.sources = sources
        self.rules = Rules.load(setup.settings.matching)
        self.replies = Replies(self.rules, setup.failures)
        self.rulings = rulings
        self.hubs = setup.hubs
        self._known: dict[Hashable, Outcome | Heading] = {}
        """For each distinct field, its outcome; or only its heading, when the verdict must be made for each record."""

    def link(self, records: Sequence[Record]) -> list[Linked]:
        """Work out the additions to a batch of records. The records themselves are not changed."""
        return through_marc21(records, self._link_marc21, self.settings.cmarc.authority_source)

    def _link_marc21(self, records: Sequence[Record]) -> list[Linked]:
        results = self.link_fields(records)
        if self.settings.links.update_headings:
            self._link_beside_reworded(results)
        if self.settings.works.enabled:
            with self.rulings.noting({id(linked.record): linked.consulted for linked in results}):
                link_works(results, self)
        return results

    def link_fields(self, records: Sequence[Record]) -> list[Linked]:
        """The additions to each heading of MARC 21 records, taken by itself."""
        if max(len(self._known), len(self.replies.known)) > MOST_REMEMBERED:
            self._known.clear()
            self.replies.known.clear()
        found = [heading_keys(record) for record in records]
        remembered = [[self._known.get(key) for _, key in keys] for keys in found]
        settled = self._settle(
            _Place(evidence, position, key)
            for evidence, keys, outcomes in zip(map(RecordEvidence, records), found, remembered, strict=True)
            for (position, key), outcome in zip(keys, outcomes, strict=True)
            if not isinstance(outcome, Outcome)
        )
        results = []
        for record, keys, outcomes in zip(records, found, remembered, strict=True):
            linked = Linked(record)
            seen: dict[str, int] = {}
            for (position, _), known in zip(keys, outcomes, strict=True):
                outcome = known if isinstance(known, Outcome) else next(settled)
                heading = outcome.heading
                seen[heading.field.tag] = occurrence = seen.get(heading.field.tag, 0) + 1
                if heading.use is Use.OWN:
                    outcome = add_024s(linked, outcome, self.settings)
                elif outcome.reworded:
                    subfields = outcome.reworded.subfields + outcome.subfields
                    linked.changes.replaced[position] = outcome.reworded._replace(subfields=subfields)
                elif outcome.subfields:
                    linked.changes.appended[position] = outcome.subfields
                linked.placed.append(Placed(position, occurrence, outcome))
            results.append(linked)
        return results

    def _link_beside_reworded(self, results: Sequence[Linked]) -> None:
        """A 240 is read with its 1XX, and names vouch for each other, so a rewording may let another field link."""
        reworded = []
        for linked in results:
            if linked.changes.replaced:
                with suppress(Unwritable):
                    reworded.append((linked, linked.record.changed(Changes(replaced=linked.changes.replaced))))
        for (linked, _), again in zip(reworded, self.link_fields([record for _, record in reworded]), strict=True):
            changes = linked.changes
            for at, (first, second) in enumerate(zip(linked.placed, again.placed, strict=True)):
                position, heading = first.position, first.outcome.heading
                linked.consulted += (heading, second.outcome.heading)
                is_open = first.outcome.match.status is not Status.LINKED and heading.use is not Use.OWN
                gains = is_open and second.outcome.match.status is Status.LINKED
                if gains and not self.rulings.ruling(heading, linked.record):
                    linked.placed[at] = second
                    changes.appended.pop(position, None)
                    if position in again.changes.replaced:
                        changes.replaced[position] = again.changes.replaced[position]
                    else:
                        changes.appended[position] = second.outcome.subfields

    def _settle(self, unsettled: Iterable[_Place]) -> Iterator[Outcome]:
        """The outcomes, in order, of the fields that no earlier record has settled."""
        places = list(unsettled)
        # A new field is identified in the first record that has it, which shows whether the record matters.
        firsts: dict[Hashable, int] = {}
        for at, place in enumerate(places):
            if place.key not in self._known:
                firsts.setdefault(place.key, at)
        cases = {at: Case(places[at].heading(), places[at].evidence) for at in firsts.values()}
        outcomes = self._outcomes(cases)
        for key, at in firsts.items():
            self._known[key] = cases[at].heading if cases[at].rests_on_record else outcomes[at]
        # 王明 in two records may be two people, so such a heading is judged again in each.
        again = {}
        for at, place in enumerate(places):
            if at not in outcomes:
                if isinstance(known := self._known[place.key], Outcome):
                    outcomes[at] = known
                else:
                    again[at] = Case(known, place.evidence)
        outcomes |= self._outcomes(again)
        return map(outcomes.__getitem__, range(len(places)))

    def _outcomes(self, cases: Mapping[int, Case]) -> dict[int, Outcome]:
        matches = zip(cases.items(), self.identify(list(cases.values())), strict=True)
        return {at: outcome_of(case.heading, match, self.settings) for (at, case), match in matches}

    def identify(self, cases: Sequence[Case]) -> list[Match]:
        return self.replies.settle(self.inquiry(case) for case in cases)

    def inquiry(self, case: Case) -> Inquiry:
        heading = case.heading
        if heading.use is Use.ATTRIBUTE and (listed := closed_list_match(heading.field, heading.format)):
            return listed
        if heading.query is None or heading.obstacle:
            status = Status.KEPT if authority_uri(heading.field) else Status.SKIPPED
            return Match(status, (heading.obstacle,) if heading.obstacle else ())
        query = heading.query
        route = self.sources.route(query, live=case.live)
        ruling = self._ruling(case)
        if not (route.searched or heading.identifiers or ruling):
            return nothing_found(route)
        match = yield from Identification(heading, query, route, self.rules, case.context).inquiry(ruling)
        main_term, subdivided, _ = query.forms[0].text.partition("--")
        if subdivided and self.settings.links.main_term and match.status is Status.UNMATCHED:
            query = query._replace(forms=(query.forms[0]._replace(text=main_term),))
            route = self.sources.route(query)._replace(things=(), crossing=())
            part = yield from Identification(heading, query, route, self.rules, case.context).inquiry()
            if part.status is Status.DEFERRED:
                return part
            if part.status is Status.LINKED and part.authority:
                reasons = (Reason("identity.main_term", (main_term,)), *part.reasons)
                return part._replace(reasons=reasons, identifiers=(part.authority,))
        return match

    def _ruling(self, case: Case) -> Ruling | None:
        if self.rulings.rests_on_record(case.heading):
            case.rests_on_record = True
        return self.rulings.ruling(case.heading, case.evidence.record)


@contextmanager
def opened_linker(setup: Setup, services: Services | None = None) -> Iterator[Linker]:
    """A linker over the workspace's sources. Unless `services` are given, live ones answer only from their cache."""
    with (
        services or open_services(setup.workspace, setup.settings) as opened,
        opened_sources(setup.indexes, opened, setup.settings) as sources,
        closing(Rulings(setup.workspace)) as rulings,
    ):
        yield Linker(setup, sources, rulings)
