"""Wikidata's JSON dump, or an extract of it."""

import json
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import IO

from reconcilers.bulk.lines import LineFormat, Report, whole
from reconcilers.common.tempdb import temporary_database
from reconcilers.documents import listed, load_json
from reconcilers.model import AGENTS, Entity, entity_data, entity_from
from reconcilers.wikidata.items import entity_from_item, is_for_catalogues, with_creators


def document(file: IO[bytes], source: str, _on_malformed: Report) -> Iterator[Entity]:
    """One item, an array of them, or a saved reply of wbgetentities."""
    return _with_creator_names(_entities(whole(file), source), source)


def _entities(data: bytes, source: str) -> Iterator[Entity]:
    part = load_json(data)
    for item in part["entities"].values() if "entities" in part else listed(part):
        if (entity := entity_from_item(item, source)) and is_for_catalogues(item, entity):
            yield entity


def _with_creator_names(entities: Iterable[Entity], _source: str) -> Iterator[Entity]:
    """Works are held in a temporary database and yielded last, because an author may come after the work."""
    with closing(temporary_database()) as database:
        database.executescript("CREATE TABLE agents (uri PRIMARY KEY, entity); CREATE TABLE works (entity)")
        for entity in entities:
            if entity.creator_uris:
                database.execute("INSERT INTO works VALUES (?)", [json.dumps(entity_data(entity))])
                continue
            if entity.kind in AGENTS:
                database.execute(
                    "INSERT OR REPLACE INTO agents VALUES (?, ?)", [entity.uri, json.dumps(entity_data(entity))]
                )
            yield entity
        for (stored,) in database.execute("SELECT entity FROM works"):
            work = entity_from(json.loads(stored))
            rows = [
                row
                for uri in work.creator_uris
                for row in database.execute("SELECT entity FROM agents WHERE uri = ?", [uri])
            ]
            yield with_creators(work, [entity_from(json.loads(row[0])) for row in rows])


dump = LineFormat(_entities, _with_creator_names)
