"""A catalogue's works, kept on disk so that only those which must be compared are in memory together."""

import pickle
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from enrich.works.hubs.clusters import Group
from reconcilers.common.tempdb import nameless_database


class Blocks:
    """Groups filed under marks, in a nameless file that only this process can read."""

    def __init__(self) -> None:
        self._file = nameless_database()
        self._file.execute("CREATE TABLE shelves (mark, pickled)")
        self._joined: dict[bytes, bytes] = {}

    def close(self) -> None:
        self._file.close()

    def put(self, group: Group, marks: Iterable[str]) -> None:
        """File a copy under each mark."""
        pickled = pickle.dumps(group)
        self._file.executemany("INSERT INTO shelves VALUES (?, ?)", ((_stored(mark), pickled) for mark in marks))

    def join(self, marks: Iterable[str]) -> None:
        """Make one shelf of these marks' shelves."""
        first, *others = sorted({self._shelf(_stored(mark)) for mark in marks})
        self._joined.update(dict.fromkeys(others, first))

    def _shelf(self, mark: bytes) -> bytes:
        while mark in self._joined:
            mark = self._joined[mark]
        return mark

    def each(self, *, shared: bool = False) -> Iterator[Iterator[Group]]:
        """Each shelf's groups. With `shared`, only the marks that have several."""
        self._file.create_function("shelf", 1, self._shelf)
        several = "WHERE mark IN (SELECT mark FROM shelves GROUP BY mark HAVING count(*) > 1)" if shared else ""
        rows = self._file.execute(f"SELECT shelf(mark), pickled FROM shelves {several} ORDER BY 1")
        for _, shelf in groupby(rows, itemgetter(0)):
            yield (pickle.loads(pickled) for _, pickled in shelf)


def _stored(mark: str) -> bytes:
    return mark.encode(errors="replace")
