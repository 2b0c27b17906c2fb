"""A decoded data field, and the changes that a run makes to a record."""

from dataclasses import dataclass, field
from typing import NamedTuple

Subfield = tuple[str, str]


class Field(NamedTuple):
    """A field as text. A control field has no indicators, and its value is its one subfield, whose code is ''."""

    tag: str
    indicators: str
    subfields: tuple[Subfield, ...]

    def values(self, codes: str) -> list[str]:
        """The values of the subfields with any of these codes, in the field's order."""
        return [value for code, value in self.subfields if code and code in codes]

    def first(self, code: str) -> str:
        return next((value for found, value in self.subfields if found == code), "")


@dataclass(slots=True)
class Changes:
    """What to do to one record. Positions count from 0 in `Record.fields`, as it was read."""

    appended: dict[int, tuple[Subfield, ...]] = field(default_factory=dict)
    """Subfields to add at the end of a field."""
    inserted: list[Field] = field(default_factory=list)
    """New fields. Each goes in tag order, after those that have its tag already."""
    replaced: dict[int, Field] = field(default_factory=dict)
    """Fields to write anew, which only options do: an updated heading, 005, a link to an 883."""
    ahead: set[int] = field(default_factory=set)
    """Indexes into `inserted` of new fields that go before those that have their tag, as a hub's 758 does."""

    def __bool__(self) -> bool:
        return bool(self.appended or self.inserted or self.replaced)
