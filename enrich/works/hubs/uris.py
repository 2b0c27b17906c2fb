"""The URIs of local hubs: minting and parsing them."""

import hashlib
import re
from collections.abc import Sequence
from typing import NamedTuple

from enrich.marc.field import Field

SOURCE = "hubs"
"""What reports and decisions call the library's own hubs."""

_VERSION = "w1"
HUB_PREFIX = f"{_VERSION}-".encode()
"""In every hub's URI, so a field without these bytes need not be decoded."""
_HUB = re.compile(rf"(https?://\S+{_VERSION}-[0-9a-f]{{20}})((?:-[a-z]{{3}})*)")


class Key(NamedTuple):
    """What makes a work one work."""

    creator: str
    """A URI, or a name's key. Empty for a work entered under its title."""
    title: str
    distinction: str = ""
    """What keeps it apart from another of the same creator and title."""

    def with_subtitle(self, subtitle: str) -> "Key":
        """The key of one of several works that have this one."""
        return self._replace(distinction=f"{self.distinction}:{subtitle}")


def mint(base: str, key: Key) -> str:
    digest = hashlib.sha256("\x1f".join(key).encode(errors="replace")).hexdigest()
    separator = "" if base[-1] in "/#=:_-" else "/"
    return f"{base}{separator}{_VERSION}-{digest[:20]}"


def base_of(hub: str) -> str:
    return hub.rpartition(f"{_VERSION}-")[0]


def language_hub(hub: str, languages: Sequence[str]) -> str:
    """The hub of a work in these languages, which is the work's own when there are none."""
    return "-".join((hub, *languages))


def split_hub(uri: str) -> tuple[str, tuple[str, ...]] | None:
    """The work's hub and the languages in a hub's or language hub's URI, under any base. None for any other URI."""
    found = _HUB.fullmatch(uri.strip().rstrip("."))
    return (found[1], tuple(found[2].split("-")[1:])) if found else None


def hubs_in(field: Field) -> list[tuple[str, tuple[str, ...]]]:
    """A field has a second hub only when the first was merged into it, so the last is the current one."""
    return [found for value in field.values("1") if (found := split_hub(value))]
