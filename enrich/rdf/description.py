"""What one record adds to an export."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from enrich.rdf.terms import term, text

Resource = NamedNode | BlankNode
HeadingKey = tuple[str, ...]
"""Equal for a heading and for a reference to it, within one vocabulary."""


class Reference(NamedTuple):
    """A 5XX or a broader class without a URI. Another record of the file may establish it."""

    subject: NamedNode
    predicates: tuple[NamedNode, ...]
    key: HeadingKey
    label: str
    notation: str = ""


@dataclass
class Description:
    own: list[Triple] = field(default_factory=list)
    shared: list[Triple] = field(default_factory=list)
    """Statements about what it links to, which other records make too."""
    malformed: list[tuple[str, str]] = field(default_factory=list)
    """The tag and text of each URI that was left out."""
    unstated: list[str] = field(default_factory=list)
    """The tags of linked fields that have neither a $4 nor a known meaning."""
    left_out: list[str] = field(default_factory=list)
    """The tags of fields that a full description has no place for, or withholds."""
    keys: list[HeadingKey] = field(default_factory=list)
    """What other records may refer to this one by."""
    references: list[Reference] = field(default_factory=list)
    creators: dict[NamedNode, tuple[int, list[Triple]]] = field(default_factory=dict)
    """For a hub, the statements of its creator, after their rank among those that other records make."""

    def add(self, subject: Resource, predicates: str, *values: Resource | Literal | str | None) -> None:
        """State each value with each predicate, as in `"skos:prefLabel rdfs:label"`. Empty values are skipped."""
        objects = [text(value) if isinstance(value, str) else value for value in values if value]
        self.own += [Triple(subject, term(name), value) for name in predicates.split() for value in objects]

    def add_types(self, subject: Resource, names: str) -> None:
        self.add(subject, "rdf:type", *map(term, names.split()))


def blank(*parts: str) -> BlankNode:
    """A node that is the same for the same parts, in every export."""
    return BlankNode(f"n{digest(*parts)}")


def digest(*parts: str) -> str:
    return hashlib.sha256("\x1f".join(parts).encode(errors="replace")).hexdigest()[:24]
