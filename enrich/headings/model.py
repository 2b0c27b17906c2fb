"""A field that can take a link, without its record."""

from enum import StrEnum
from typing import NamedTuple

from enrich.marc.field import Field
from enrich.model import Reason
from reconcilers.model import Query


class Use(StrEnum):
    """What a heading does in its record."""

    ENTRY = "entry"
    """A main or added entry: 1XX, 240, 7XX."""
    SUBJECT = "subject"
    SERIES = "series"
    ATTRIBUTE = "attribute"
    """A code, type, class number or attribute: 043, 084, 33X, 37X, 38X."""
    OWN = "own"
    """An authority record's 1XX, whose links go to 024."""
    RELATED = "related"
    """An authority record's 5XX."""
    EQUIVALENT = "equivalent"
    """An authority record's 7XX."""
    WORK = "work"
    """The work that a bibliographic record manifests, whose links go to 758."""


class Heading(NamedTuple):
    field: Field
    format: str
    """`bibliographic` or `authority`."""
    use: Use
    text: str
    """The heading as the report shows it."""
    query: Query | None = None
    """What to ask the sources. None when no source applies, or when a closed list serves the field."""
    identifiers: tuple[str, ...] = ()
    """The canonical URIs and control numbers that it has already: its $0 and $1, or for OWN its 001, 010, 024, 035."""
    obstacle: Reason | None = None
    """Why it must not be linked, such as holding several terms."""
    described: Query | None = None
    """For an authority record's 5XX: the record's own heading, which the 5XX is related to and cannot be."""
