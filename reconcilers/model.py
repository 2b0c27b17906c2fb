"""What is asked of a source, what it answers, and the protocol that every source meets."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple, Protocol, TypeVar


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


AGENTS = frozenset((Kind.PERSON, Kind.FAMILY, Kind.ORGANIZATION, Kind.MEETING))
"""The kinds that can create something or have a role."""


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


def entity_data(entity: Entity) -> dict[str, Any]:
    return {name: value for name, value in zip(Entity._fields, entity, strict=True) if value}


def entity_from(data: dict[str, Any]) -> Entity:
    """Names that this release does not know are ignored."""
    known: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in data.items()
        if name in Entity._fields
    }
    known.update(
        source=data.get("source", ""),
        kind=Kind(data["kind"]),
        preferred=Form(*data["preferred"]),
        variants=tuple([Form(*form) for form in data.get("variants", ())]),
        standing=Standing(data.get("standing", Standing.ESTABLISHED)),
    )
    return Entity(**known)


def entity_from_array(stored: list[Any]) -> Entity:
    """`json.dumps` writes an entity as an array of its fields."""
    return entity_from(dict(zip(Entity._fields, stored, strict=True)))


NOT_ASKED = "it was not asked"
"""Why there is no answer when the network is off and the cache has none."""


# The kind given to a disambiguation page, an edition or a list: no heading that is matched by name agrees with it.
NOT_A_THING = Kind.CLASS


T = TypeVar("T")


def distinct(values: Iterable[T | None]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(value for value in values if value))


def variants_of(preferred: Form, forms: Iterable[Form | None]) -> tuple[Form, ...]:
    return distinct(form for form in forms if form and form.text and form != preferred)
