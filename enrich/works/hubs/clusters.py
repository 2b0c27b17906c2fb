"""A cluster of the mentions of one work, and the hub that the first pass over the input assigns to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from enrich.model import Reason
from enrich.works.hubs.uris import Key
from reconcilers.model import Form

DatedKey = tuple[Key, str]
"""A mention's key and dates."""


class Namesakes(Reason):
    """Records with one name and title give dates that cannot be one person's."""


class Doubt(NamedTuple):
    reason: Reason
    others: tuple[tuple[str, Form], ...]
    """The hubs that may be the same work, likeliest first."""


class Assignment(NamedTuple):
    """The hub for a mention, given the rest of the input."""

    hub: str
    form: Form
    doubt: Doubt | None = None
    translations: tuple[str, ...] = ()
    """The languages in which an edition is a translation, though its record does not say so."""

    @property
    def has_namesakes(self) -> bool:
        return self.doubt is not None and isinstance(self.doubt.reason, Namesakes)


HubRegister = Mapping[DatedKey, Assignment]
"""The works whose hub depends on other records, or is in doubt. Any other is minted from its own key."""


@dataclass(slots=True, eq=False)
class Cluster:
    """The mentions that are taken to be one work."""

    key: Key
    form: Form
    entries: tuple[DatedKey, ...]
    """The distinct keys and dates of those mentions."""
    names: frozenset[Key] = frozenset()
    """Its key, and the others that are beyond doubt the same work: in another script, or by another URI."""
    spellings: frozenset[str] = frozenset()
    """The keys of its creator's names."""
    variants: frozenset[Key] = frozenset()
    """Its keys by 246, or by the title proper under a uniform title."""
    sounds: frozenset[tuple[bool, str]] = frozenset()
    """For each Chinese title: whether it is written in characters, and its sound."""
    uris: frozenset[str] = frozenset()
    """The work's URIs in the sources."""
    cites: frozenset[str] = frozenset()
    """The title keys of the works that its records name, which are therefore other works."""
    original_languages: frozenset[str] = frozenset()
    """From 041 $h, and from the editions that bear the work's own title."""
    other_languages: frozenset[str] = frozenset()
    """Those of the editions under another title."""
    editions: int = 0
    originals: int = 0
    """The editions that are not translations, and give no other title."""
    uniform: bool = False
    generic: bool = False
    doubt: tuple[Reason, list["Cluster"]] | None = field(default=None, repr=False)

    @property
    def dates(self) -> set[str]:
        return {dates for _, dates in self.entries if dates}

    def absorb(self, other: "Cluster") -> None:
        self.entries += tuple(entry for entry in other.entries if entry not in self.entries)
        for name in ("names", "spellings", "variants", "sounds", "uris", "cites", "other_languages"):
            self._extend(name, getattr(other, name))
        same_title = other.key.title == self.key.title
        self._extend("original_languages" if same_title else "other_languages", other.original_languages)
        self.editions += other.editions
        self.originals += other.originals
        self.uniform |= other.uniform

    def _extend(self, name: str, more: frozenset[Any]) -> None:
        if not more <= getattr(self, name):
            setattr(self, name, getattr(self, name) | more)
