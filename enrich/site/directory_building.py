"""Write the directory: each thing's label and address, the lists on its page, and the search index."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from enrich.site import search_keys
from enrich.site.addresses import Hosts, about, is_taken
from enrich.site.graph import CREATOR, list_of
from enrich.site.things import KINDS, Thing, Things
from reconcilers.names.folding import fold
from reconcilers.names.labels import from_name_title

HOME = 0
"""In place of a thing's number: the lists of each kind, in alphabetical order and (`top KIND`) by use."""

_FEATURED = 8
_SCHEMA = """
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    CREATE TABLE things (
        number INTEGER PRIMARY KEY, uri TEXT, kind TEXT, label TEXT, href TEXT, language TEXT, other_title TEXT,
        issued TEXT, control_number TEXT, call_numbers TEXT, weight INTEGER
    );
    CREATE TABLE uris (uri TEXT PRIMARY KEY, thing INTEGER, address TEXT) WITHOUT ROWID;
    CREATE TABLE moves (uri TEXT, address TEXT, thing INTEGER, is_split INTEGER);
    CREATE TABLE outranked (thing INTEGER, uri TEXT, PRIMARY KEY (thing, uri)) WITHOUT ROWID;
    CREATE TABLE listed (
        thing INTEGER, list TEXT, position INTEGER, member INTEGER, detail TEXT, PRIMARY KEY (thing, list, position)
    ) WITHOUT ROWID;
    CREATE TABLE lists (thing INTEGER, list TEXT, part TEXT, start INTEGER, size INTEGER);
    CREATE TABLE names (number INTEGER PRIMARY KEY, thing INTEGER, kind TEXT, name TEXT);
    CREATE VIRTUAL TABLE keys USING fts5(whole, words, han_sounds, latin_sounds, kind, content='', tokenize=ascii);
    CREATE TEMPORARY TABLE unsorted (thing INTEGER, list TEXT, part TEXT, rank INTEGER, member INTEGER, detail TEXT);
"""
_FINISH = """
    CREATE TEMPORARY TABLE sorted AS
        SELECT *, row_number() OVER (PARTITION BY thing, list ORDER BY part, rank, member) - 1 AS position
        FROM unsorted;
    INSERT INTO listed SELECT thing, list, position, member, detail FROM sorted;
    INSERT INTO lists SELECT thing, list, part, min(position), count(*) FROM sorted GROUP BY thing, list, part;
    CREATE INDEX lists_by_thing ON lists (thing);
    CREATE INDEX uris_by_thing ON uris (thing);
    CREATE INDEX uris_by_address ON uris (address) WHERE address IS NOT NULL;
    CREATE INDEX moves_by_uri ON moves (uri);
    CREATE INDEX moves_by_address ON moves (address);
    INSERT INTO keys (keys) VALUES ('optimize');
"""

_Row = tuple[int, str, str, int, int, str]


def write_directory(path: Path, things: Things, hosts: Hosts) -> Counter[str]:
    """Returns how many things there are of each kind, and how many of them are `displaced` or `hubs_elsewhere`."""
    things.all.sort(key=lambda thing: (not thing.label, fold(thing.label), thing.uris[0]))
    for number, thing in enumerate(things.all, 1):
        thing.number = number
    counts = Counter(thing.kind for thing in things.all)
    addresses = {uri: found for uri in things.by_uri if (found := hosts.address(uri))}
    counts["displaced"] = sum(map(is_taken, addresses.values()))
    counts["hubs_elsewhere"] = sum(uri not in addresses for uri in things.seen.current)
    with closing(sqlite3.connect(path)) as database:
        database.executescript(_SCHEMA)
        database.executemany("INSERT INTO unsorted VALUES (?, ?, ?, ?, ?, ?)", _listed(things))
        database.executemany(f"INSERT INTO things VALUES (?{', ?' * 10})", _things(things, addresses))
        database.executemany(
            "INSERT INTO uris VALUES (?, ?, ?)",
            ((uri, things.by_uri[uri].number, addresses.get(uri)) for uri in sorted(things.by_uri)),
        )
        database.executemany(
            "INSERT INTO moves VALUES (?, ?, ?, ?)",
            (
                (hub, hosts.address(hub) or None, things.by_uri[later].number, hub in things.seen.split)
                for hub, successors in things.moves.items()
                for later in successors
                if later in things.by_uri
            ),
        )
        outranked = ((thing.number, uri) for thing in things.all for uri in things.outranked(thing))
        database.executemany("INSERT INTO outranked VALUES (?, ?)", outranked)
        for number, (thing, name) in enumerate(_names(things), 1):
            database.execute("INSERT INTO names VALUES (?, ?, ?, ?)", (number, thing.number, thing.kind, name))
            database.execute(
                "INSERT INTO keys (rowid, whole, words, han_sounds, latin_sounds, kind) VALUES (?, ?, ?, ?, ?, ?)",
                (number, *search_keys.keys(name, thing.kind), thing.kind),
            )
        database.executescript(_FINISH)
    return counts


def _things(things: Things, addresses: dict[str, str]) -> Iterator[tuple[object, ...]]:
    sharing = Counter(address for uri, address in addresses.items() if "#" not in uri)
    for thing in things.all:
        own = (addresses[uri] for uri in thing.uris if uri in addresses and "#" not in uri)
        href = next((found for found in own if sharing[found] == 1 and not is_taken(found)), about(thing.uris[0]))
        details = (thing.language, *_particulars(things, thing), thing.weight)
        yield thing.number, thing.uris[0], thing.kind, thing.label, href, *details


def _particulars(things: Things, thing: Thing) -> tuple[str, str, str, str]:
    """What tells a record from the others in a list."""
    if thing.kind != "record":
        return "", "", "", ""
    title, number = ("".join(things.graph.texts(thing.uris, name)[:1]) for name in ("variants", "number"))
    return title, _issued(things, thing), number, "\n".join(things.graph.texts(thing.uris, "call_numbers"))


def _issued(things: Things, thing: Thing) -> str:
    return next(iter(things.graph.texts(thing.uris, "issued")), "") if thing.kind == "record" else ""


def _names(things: Things) -> Iterator[tuple[Thing, str]]:
    """The most used first, which is the order in which a search gives them."""
    for thing in sorted(things.all, key=lambda thing: (-thing.weight, thing.number)):
        if thing.kind in KINDS:
            stated = (things.graph.texts(thing.uris, name) for name in ("label", "variants"))
            for name in dict.fromkeys([thing.label, *(name for names in stated for name in names)]):
                if name:
                    yield thing, name


def _listed(things: Things) -> Iterator[_Row]:
    """Every entry of every list. This also gives each thing its weight."""
    editions: dict[Thing, list[Thing]] = {}
    for thing in things.all:
        year = _issued(things, thing)[:4]
        newest_first = -int(year) if year.isdecimal() else 0
        for target, name, part, detail in _entries(things, thing):
            target.weight += 1
            if name in ("editions", "translations") and target.kind == "work":
                editions.setdefault(target, []).append(thing)
            yield target.number, name, part, newest_first, thing.number, detail
    for work, records in editions.items():
        for creator in _creators(things, work, records):
            yield creator.number, "works", "", -len(records), work.number, ""
            yield work.number, "creators", "", 0, creator.number, ""
    for kind in KINDS:
        of_kind = [thing for thing in things.all if thing.kind == kind]
        yield from ((HOME, kind, "", 0, thing.number, "") for thing in of_kind)
        featured = sorted((thing for thing in of_kind if thing.weight and thing.label), key=lambda thing: -thing.weight)
        yield from ((HOME, f"top {kind}", "", -thing.weight, thing.number, "") for thing in featured[:_FEATURED])


def _entries(things: Things, thing: Thing) -> Iterator[tuple[Thing, str, str, str]]:
    """The lists that a thing is in: whose, which, in which part of it, and with which predicates."""
    if thing.kind == "version":
        return
    found: dict[tuple[Thing, str], dict[str, None]] = {}
    for predicate, target in things.links(thing):
        found.setdefault((target, list_of(predicate)), {})[predicate] = None
    language = next((target.language for target, name in found if target.language and name == "editions"), "")
    for (target, name), predicates in found.items():
        if name == "editions" and (target, "translations") in found:
            continue
        if name == "others" and any(other is target and listed != name for other, listed in found):
            continue
        detail = " ".join(predicates) if name in ("roles", "others") else ""
        yield target, name, language if name == "translations" else "", detail


def _creators(things: Things, work: Thing, records: list[Thing]) -> list[Thing]:
    """The agent whose name opens the work's label, or else the creators that all its records agree on.

    An edition's other authors may have written only its preface.
    """
    agents: dict[Thing, None] = {}
    agreed: set[Thing] | None = None
    for record in records:
        roles = [(predicate, agent) for predicate, agent in things.links(record) if list_of(predicate) == "roles"]
        agents |= {agent: None for _, agent in roles}
        if creators := {agent for predicate, agent in roles if predicate in CREATOR}:
            agreed = creators if agreed is None else agreed & creators
    creators_named = {fold(from_name_title(label).creator) for label in things.graph.texts(work.uris, "label")}
    named = [
        agent for agent in agents if not creators_named.isdisjoint(map(fold, things.graph.texts(agent.uris, "label")))
    ]
    return named or [agent for agent in agents if agent in (agreed or ())]
