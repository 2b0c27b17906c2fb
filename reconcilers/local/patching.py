"""Put changed records into an index without sorting it again. The work grows with the changes, not with the index."""

import json
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from reconcilers.identifiers import scheme_of
from reconcilers.local import storage
from reconcilers.local.building import cited_keys_of, crowd_keys_of, name_keys_of
from reconcilers.model import Entity

_LONGEST_LISTING = 12 * storage.MOST_BEARERS


def patch_index(path: Path, entities: Iterable[Entity]) -> None:
    """Add each entity, in the place of any that has its URI.

    The file must be a copy that nothing else has open. After a failure it is unusable, and the caller deletes it.
    """
    patcher = _Patcher(path)
    try:
        for entity in entities:
            patcher.put(entity)
        patcher.finish()
    finally:
        patcher.close()


class _Patcher:
    def __init__(self, path: Path) -> None:
        connection = storage.connect(path, "rw")
        self._run, self.close = connection.execute, connection.close
        connection.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN")
        self._about: dict[str, Any] = json.loads(self._run("SELECT * FROM about").fetchone()[0])
        self._rows = storage.EntityRows(self._about["source"], self._about.get("row_prefix", ""))

    def put(self, entity: Entity) -> None:
        about = self._about
        number = next((-one for one in self._listing("identifiers", storage.uri_key(entity.uri))[0] if one < 0), None)
        if number:
            self._file(self._entity(number), number, -1)
        else:
            about["records"] += 1
        written = self._run("REPLACE INTO entities VALUES (?, ?)", (number, self._rows.encode(entity)))
        assert written.lastrowid
        self._file(entity, written.lastrowid, 1)
        if entity.preferred.text:
            about["kinds"] = sorted({*about["kinds"], entity.kind})
        about["schemes"] = sorted({*about.get("schemes", ()), scheme_of(entity.uri)} - {""})

    def finish(self) -> None:
        """The new fingerprint is what makes a run disregard the results that it cached."""
        self._about |= {"fingerprint": secrets.token_hex(8), "row_prefix": self._rows.prefix}
        self._run("UPDATE about SET json = ?", [json.dumps(self._about)])
        self._run(f"PRAGMA user_version = {storage.FORMAT}")
        self._run("COMMIT")

    def _entity(self, number: int) -> Entity:
        return self._rows.decode(self._run("SELECT json FROM entities WHERE number = ?", [number]).fetchone())[0]

    def _file(self, entity: Entity, number: int, step: int) -> None:
        """Enter a record under each of its keys or, when `step` is -1, take it out."""
        self._change("identifiers", storage.uri_key(entity.uri), -number, step)
        for key in cited_keys_of(entity):
            self._change("identifiers", key, number, step)
        if not entity.preferred.text:
            return
        for rank, key in enumerate(name_keys_of(entity)):
            numbers, bearers = self._change("names", key, number if rank else -number, step)
            if not rank and step > 0:
                self._run("INSERT OR IGNORE INTO endings VALUES (?)", [key[::-1]])
            elif not rank and not any(one < 0 for one in numbers):
                self._run("DELETE FROM endings WHERE key = ?", [key[::-1]])
            was_crowded, is_crowded = bearers - step > storage.CROWD, bearers > storage.CROWD
            if was_crowded and is_crowded:
                self._file_in_crowd(entity, number, key, step)
            elif was_crowded:
                self._run("DELETE FROM crowds WHERE key >= ? AND key < ?", (f"{key}\t", f"{key}\n"))
            elif is_crowded:
                for bearer in map(abs, numbers):
                    self._file_in_crowd(self._entity(bearer), bearer, key, 1)

    def _file_in_crowd(self, entity: Entity, number: int, key: str, step: int) -> None:
        for mark in crowd_keys_of(entity, [key]):
            self._change("crowds", mark, number, step)

    def _listing(self, table: str, key: str) -> tuple[list[int], int]:
        text, bearers = self._run(f"SELECT listing, bearers FROM {table} WHERE key = ?", [key]).fetchone() or ("", 0)
        parts = text.split(",") if text else []
        # A listing of the greatest length may end in the middle of a number.
        return list(map(int, parts[:-1] if len(text) >= _LONGEST_LISTING else parts)), bearers

    def _change(self, table: str, key: str, number: int, step: int) -> tuple[list[int], int]:
        numbers, bearers = self._listing(table, key)
        bearers += step
        if step > 0:
            numbers = sorted({*numbers, number})
        # While unlisted bearers remain, the last number stays too: a listing cannot be empty.
        elif number in numbers and (len(numbers) > 1 or not bearers):
            numbers.remove(number)
        if bearers > len(numbers):
            # Some bearers are unlisted, so a search must never take this listing for a whole one.
            bearers = max(bearers, storage.MOST_BEARERS + 1)
        if numbers:
            listing = ",".join(map(str, numbers))[:_LONGEST_LISTING]
            self._run(f"REPLACE INTO {table} VALUES (?, ?, ?)", (key, listing, bearers))
        else:
            self._run(f"DELETE FROM {table} WHERE key = ?", [key])
        return numbers, bearers
