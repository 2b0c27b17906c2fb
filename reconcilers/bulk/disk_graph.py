"""A graph of any size in a temporary file, since RDF may state a record's parts in any order."""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from reconcilers.authority.mads.graph import Node, Statement, Value
from reconcilers.common.tempdb import temporary_database


class DiskGraph:
    def __init__(self) -> None:
        self._database = temporary_database()
        self._database.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000;"
            "CREATE TABLE statements (subject, name, text, language);"
        )
        # Thousands of records may each repeat the label of one occupation. It is gathered once.
        self.get = lru_cache(maxsize=10_000)(self._node)

    def close(self) -> None:
        self._database.close()

    def fill(self, statements: Iterable[Statement]) -> None:
        rows = ((subject, name, *value) for subject, name, value in statements)
        self._database.executemany("INSERT INTO statements VALUES (?, ?, ?, ?)", rows)
        self._database.execute("CREATE INDEX by_subject ON statements (subject)")

    def _node(self, subject: str) -> Node | None:
        node: Node = {}
        query = "SELECT name, text, language FROM statements WHERE subject = ? ORDER BY rowid"
        for name, text, language in dict.fromkeys(self._database.execute(query, [subject])):
            node.setdefault(name, []).append(Value(text, language))
        return node or None

    def subjects_with(self, properties: Collection[str]) -> Iterator[str]:
        """The named nodes that have any of these properties, in the file's order."""
        query = (
            f"SELECT subject FROM statements WHERE name IN ({', '.join('?' * len(properties))})"
            " AND substr(subject, 1, 2) != '_:' GROUP BY subject ORDER BY min(rowid)"
        )
        return (subject for (subject,) in self._database.execute(query, list(properties)))
