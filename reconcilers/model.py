"""What is asked of a source, what it answers, and the protocol that every source meets."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple, Protocol


class Kind(StrEnum):
    """The kind of thing that a heading names."""

    PERSON = "person"
    FAMILY = "family"
    ORGANIZATION = "organization"
    MEETING = "meeting"
    EVENT = "event"
    PLACE = "place"
    TOPIC = "topic"
    GENRE = "genre"
    PERIOD = "period"
    WORK = "work"
    CLASS = "class"
    UNKNOWN = "unknown"


class Standing(StrEnum):
    """How far an authority record may be linked to."""

    ESTABLISHED = "established"
    UNDIFFERENTIATED = "undifferentiated"
    SUBDIVISION = "subdivision"
    DELETED = "deleted"
    REPLACED = "replaced"


class Form(NamedTuple):
    """One way of writing a heading."""

    text: str
    """The name, term or title, with `--` between subdivisions. It holds the dates when `dates` does not."""
    dates: str = ""
    """A person's dates or dynasty as written, when the source keeps them apart (MARC $d)."""
    creator: str = ""
    """For a work, the heading of its creator, dates included."""

    @property
    def label(self) -> str:
        """The whole heading, as a cataloguer would read it."""
        label = self.text
        if self.dates:
            label += f" {self.dates}" if self.dates[0] in "([（" else f", {self.dates}"
        if self.creator:
            label = f"{self.creator} {label}" if self.creator[-1] in ".-" else f"{self.creator}. {label}"
        return label


class Query(NamedTuple):
    """A distinct heading. Equal queries get equal answers, whatever record they came from."""

    kind: Kind
    forms: tuple[Form, ...]
    """The heading itself first, then other forms of it, such as its 880."""
    vocabulary: str = ""
    """The source that the field names by $2 or indicator (`lcsh`, `lcnaf`, `fast`); empty for any name file."""


class Entity(NamedTuple):
    """What one source knows about one person, body, place, concept or work."""

    source: str
    uri: str
    """Canonical, as `identifiers.canonical` spells it."""
    kind: Kind
    preferred: Form
    variants: tuple[Form, ...] = ()
    birth: str = ""
    """EDTF or a year as the source gives it; for a body, its beginning."""
    death: str = ""
    dynasties: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    """Titles of its works, or citations that hold one (670 $a)."""
    isbns: tuple[str, ...] = ()
    occupations: tuple[str, ...] = ()
    associates: tuple[str, ...] = ()
    """Names of co-authors and other related agents."""
    identifiers: tuple[str, ...] = ()
    """Canonical URIs that other schemes have for the same thing."""
    control_numbers: tuple[str, ...] = ()
    """This record's and its contributors' numbers, as `identifiers.control_number` spells them."""
    former_uris: tuple[str, ...] = ()
    """URIs that were merged into this one (010 $z, redirects)."""
    creator_uris: tuple[str, ...] = ()
    """For a work, canonical URIs of its creators."""
    standing: Standing = Standing.ESTABLISHED
    replaced_by: tuple[str, ...] = ()


class Answer(NamedTuple):
    """A source's reply about one query or identifier. No entities and no `unavailable` means "no match"."""

    entities: tuple[Entity, ...] = ()
    unavailable: str = ""
    """Why the source could not answer. Such a reply is never a miss."""
    complete: bool = True
    """False when the source may hold more bearers of the name than it gave."""


class Reconciler(Protocol):
    """A source of candidates. It finds; the matcher judges."""

    @property
    def name(self) -> str:
        """The source's name in settings and reports: `twnaf`, `lcsh`, `wikidata`."""

    def search(self, queries: Sequence[Query]) -> list[Answer]:
        """Candidates for each query, in the queries' order."""

    def fetch(self, identifiers: Sequence[str]) -> list[Answer]:
        """For each canonical URI or control number, the entities that have it, had it, or cite it as their own."""
