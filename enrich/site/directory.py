"""Read the directory. Every page costs a few look-ups by key, however long its lists are."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from enrich.site import search_keys
from reconcilers.local.storage import connect

MOST_FOUND = 500
_MOST_CHOICES = 200


class Entry(NamedTuple):
    """A thing, as a list shows it."""

    number: int
    uri: str
    kind: str
    label: str
    href: str
    language: str = ""
    other_title: str = ""
    """In another script, from an 880."""
    issued: str = ""
    control_number: str = ""
    call_numbers: str = ""
    """One on each line."""
    weight: int = 0
    detail: str = ""
    """In a list, the predicates that put it there. In a search, the name that was found."""


class Part(NamedTuple):
    """A stretch of a list. Only translations have several, one for each language."""

    language: str
    start: int
    size: int


class Directory:
    def __init__(self, path: Path) -> None:
        self._database = connect(path, "ro")
        self._database.execute("PRAGMA cache_size = -32000")
        # The file never changes, so the read lock is taken once and not for each look-up.
        self._database.execute("BEGIN")
        self._database.execute("SELECT * FROM things LIMIT 1")

    def close(self) -> None:
        self._database.close()

    def _entries(self, statement: str, *values: object) -> list[Entry]:
        return [Entry(*row) for row in self._database.execute(statement, values)]

    def uris_at(self, address: str) -> list[str]:
        """The URIs that are served at an address, earlier hubs included. Mostly there is one."""
        statement = "SELECT uri FROM uris WHERE address = ?1 UNION SELECT uri FROM moves WHERE address = ?1 LIMIT ?2"
        return [uri for (uri,) in self._database.execute(statement, (address, _MOST_CHOICES))]

    def thing(self, uri: str) -> Entry | None:
        found = self._entries("SELECT things.* FROM uris JOIN things ON number = thing WHERE uris.uri = ?", uri)
        return found[0] if found else None

    def uris_of(self, thing: Entry) -> list[str]:
        others = self._database.execute("SELECT uri FROM uris WHERE thing = ? AND uri != ?", (thing.number, thing.uri))
        return [thing.uri, *(uri for (uri,) in others)]

    def outranked(self, thing: Entry) -> set[str]:
        """The URIs that it links to and that its page does not show. See `Things.outranked`."""
        return {uri for (uri,) in self._database.execute("SELECT uri FROM outranked WHERE thing = ?", (thing.number,))}

    def successors(self, hub: str) -> list[Entry]:
        return self._entries("SELECT things.* FROM moves JOIN things ON number = thing WHERE moves.uri = ?", hub)

    def was_split(self, hub: str) -> bool:
        return bool(self._database.execute("SELECT 1 FROM moves WHERE uri = ? AND is_split", (hub,)).fetchone())

    def lists(self, thing: int) -> dict[str, list[Part]]:
        found: dict[str, list[Part]] = {}
        statement = "SELECT list, part, start, size FROM lists WHERE thing = ? ORDER BY start"
        for name, *part in self._database.execute(statement, (thing,)):
            found.setdefault(name, []).append(Part(*part))
        return found

    def members(self, thing: int, name: str, start: int, most: int) -> list[Entry]:
        return self._entries(
            "SELECT things.*, detail FROM listed JOIN things ON number = member"
            " WHERE thing = ? AND list = ? AND position >= ? ORDER BY position LIMIT ?",
            *(thing, name, start, most),
        )

    def search(self, text: str, kind: str = "") -> list[int]:
        """The numbers of the names that fit, best first, and one for each thing. At most `MOST_FOUND`."""
        found: dict[int, int] = {}
        statement = (
            "SELECT thing, number FROM keys JOIN names ON number = keys.rowid WHERE keys MATCH ? ORDER BY keys.rowid"
        )
        for query in search_keys.queries(text):
            for thing, name in self._database.execute(statement, (f"({query}) AND kind : {kind}" if kind else query,)):
                found.setdefault(thing, name)
                if len(found) == MOST_FOUND:
                    return list(found.values())
        return list(found.values())

    def named(self, names: Iterable[int]) -> list[Entry]:
        statement = "SELECT things.*, name FROM names JOIN things ON things.number = thing WHERE names.number = ?"
        return [entry for name in names for entry in self._entries(statement, name)]
