"""A heading to be identified, and what was concluded about it and about the other headings of its record."""

from dataclasses import dataclass, field

from enrich.headings.context import RecordEvidence
from enrich.headings.model import Heading
from enrich.marc.record import Record
from enrich.model import Context, Match


@dataclass(slots=True)
class Case:
    """One heading in one record, to be identified."""

    heading: Heading
    evidence: RecordEvidence
    live: bool = True
    """Whether the live services may be asked about it."""
    rests_on_record: bool = False
    """Set once the verdict has consulted the record, and so cannot be reused for another."""

    def context(self) -> Context:
        self.rests_on_record = True
        return self.evidence.context(self.heading.field)


@dataclass(slots=True, eq=False)
class IdentifiedHeading:
    """A heading with its match."""

    heading: Heading
    match: Match
    shared: bool = False
    """Whether this one object serves every record that has the same field."""


@dataclass(slots=True)
class IdentifiedRecord:
    """A record whose headings have been identified. Nothing has been added to it yet."""

    record: Record
    headings: dict[int, IdentifiedHeading]
    """By position in `Record.fields`."""
    consulted: list[Heading] = field(default_factory=list)
    """What was looked up for it besides its fields, such as its works. A decision on any may change its result."""

    def case(self, heading: Heading, *, live: bool = True) -> Case:
        """A case for a heading that is not one of the record's fields. It is noted in `consulted`."""
        self.consulted.append(heading)
        return Case(heading, RecordEvidence(self.record), live)
