"""A field that can take a link, without its record."""

from enum import StrEnum
from typing import NamedTuple

from enrich.marc.field import Field
from enrich.model import Reason
from reconcilers.model import Form, Query
from reconcilers.names.parts import is_subdivided, main_term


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
    """For an authority record's 5XX: the record's own heading, which the 5XX is related to."""
    written: tuple[Form, ...] = ()
    """The field and its 880 exactly as worded, which decisions are filed under. `query` may leave out or add forms."""
    paired: Form | None = None
    """Its 880, which is among the forms of `query`."""
    others: tuple[Form, ...] = ()
    """Headings that its authority record says are other entities: the 5XXs of a 1XX, or the 1XX of a 5XX."""
    inner: tuple[str, ...] = ()
    """The identifiers in $0 that may be a part's: they stand before more of the heading, or on a shorter one too."""
    other_uris: tuple[str, ...] = ()
    """For an authority record's 1XX: the identifiers of its 5XXs."""

    @property
    def is_subdivided(self) -> bool:
        forms = self.written or (self.query.forms if self.query else ())
        return bool(forms) and is_subdivided(forms[0])

    def for_main_term(self, keep: int = 0) -> "Heading":
        """The same field, to be identified without its subdivisions, but for the first `keep`."""
        assert self.query
        forms = tuple(dict.fromkeys(main_term(form, keep) for form in self.query.forms))
        paired = main_term(self.paired, keep) if self.paired else None
        return self._replace(query=self.query._replace(forms=forms), paired=paired)
