"""Remember what a run made of each batch, so that the run after a review redoes only the records that it bears on.

A batch is kept in two parts. Its *open* records have a question or a decision, and are always linked afresh. Its
*settled* ones are kept as they were written, under a key made of their bytes, the sources, the settings and the
product itself. They are dropped too as soon as anyone decides about one of their headings.
"""

import hashlib
import sys
import zlib
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter
from zstandard import ZstdCompressor, ZstdDecompressor, ZstdError

import reconcilers
from enrich.decisions.keys import access_point_of
from enrich.headings.model import Heading
from enrich.model import Status
from enrich.pipeline.batch import Batch, Read, Writing, read_and_link, write
from enrich.pipeline.linker import Linker
from enrich.pipeline.setup import Setup
from enrich.report.model import Finished, Problem, Written
from enrich.report.questions.collect import PackedQuestions, Questions
from enrich.report.tally import PackedTally, Tally
from reconcilers.common.config import CONFIG

_LIBRARIES = ("lxml", "opencc", "pymarc", "pypinyin", "python-stdnum", "rapidfuzz")


class _Kept(NamedTuple):
    """The first line of a kept part, as JSON. Its records' bytes follow."""

    headings: list[int]
    """A checksum of each key under which a decision would bear on these records."""
    decided: list[int]
    """Those of the decided keys that made other records open. Once one is taken back, the batch is parted anew."""
    sizes: list[tuple[int, int, int, int]]
    problems: list[Problem]
    tally: PackedTally
    questions: PackedQuestions


_KEPT = TypeAdapter(_Kept)


def fingerprint(setup: Setup, linker: Linker, writing: Writing) -> str:
    """All but the decisions that a record's result depends on. Empty when results are not to be remembered."""
    settings = setup.settings
    # A time stamp is new in each run, and a hub depends on the other records.
    if writing.dry_run or settings.agency or settings.links.provenance or settings.works.hub_base:
        return ""
    folders = (Path(__file__).parents[1], Path(reconcilers.__file__).parent, CONFIG)
    files = sorted(path for folder in folders for pattern in ("*.py", "*.toml") for path in folder.rglob(pattern))
    facts = (
        [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files],
        [sys.version, *(metadata.version(library) for library in _LIBRARIES)],
        settings.model_dump_json(),
        linker.reconciliation.sources.fingerprint,
        sorted(setup.failures.items()),
        (writing.format.name, writing.to_utf8, writing.changed_only),
    )
    return hashlib.sha256(ascii(facts).encode()).hexdigest()


class ResultCache:
    def __init__(self, folder: Path, fingerprint: str, linker: Linker, writing: Writing) -> None:
        self._folder = folder
        self._fingerprint = fingerprint
        self._linker = linker
        self._writing = writing
        self._decided = {_checksum(key) for key in linker.reconciliation.rulings.keys}

    def finish(self, batch: Batch) -> tuple[str, list[Finished]]:
        """The name under which the batch is kept, and its parts."""
        linker, writing, fresh = self._linker, self._writing, Finished()
        if not self._fingerprint:
            return "", [write(read_and_link(batch, linker, fresh), linker, writing, fresh)]
        path = self._folder / self._name(batch)
        if settled := self._recalled(path):
            done = {written.number for written in settled.written}
            read = read_and_link([entry for entry in batch if entry[0] not in done], linker, fresh)
        else:
            unopened, read, headings, decided = self._parted(read_and_link(batch, linker, fresh))
            settled = write(unopened, linker, writing, Finished())
            self._keep(path, settled, headings, decided)
        return path.name, [settled, write(read, linker, writing, fresh)]

    def _name(self, batch: Batch) -> str:
        digest = hashlib.sha256(self._fingerprint.encode())
        for number, piece in batch:
            digest.update(ascii((number, len(piece.data), piece._replace(data=b"", progress=0))).encode())
            digest.update(piece.data)
        return digest.hexdigest()[:32]

    def _parted(self, read: list[Read]) -> tuple[list[Read], list[Read], set[int], set[int]]:
        """The settled records, the open ones, the headings of the settled, and the decided headings of the open."""
        outcomes = {placed.outcome for entry in read for placed in entry.linked.placed}
        checksums = {outcome: _heading_checksum(outcome.heading) for outcome in outcomes}
        asking = {outcome for outcome in outcomes if outcome.match.status is Status.REVIEW}
        settled, opened, headings, decided = [], [], set[int](), set[int]()
        for entry in read:
            linked = entry.linked
            own = [placed.outcome for placed in linked.placed]
            marks = {*map(checksums.__getitem__, own), *map(_heading_checksum, linked.consulted)}
            if asking.isdisjoint(own) and self._decided.isdisjoint(marks) and not linked.view:
                settled.append(entry)
                headings |= marks
            else:
                opened.append(entry)
                decided |= marks & self._decided
        return settled, opened, headings, decided

    def _keep(self, path: Path, settled: Finished, headings: set[int], decided: set[int]) -> None:
        if settled.set_aside or (tally := settled.tally.packed()) is None:
            return
        sizes = [(number, len(record), len(rows), len(entry)) for number, record, rows, entry in settled.written]
        kept = _Kept(list(headings), list(decided), sizes, settled.problems, tally, settled.questions.packed())
        # A run does not fail for want of a cache. A file cut short fails its checksum, and is made again.
        with suppress(OSError, ValueError):
            parts = [_KEPT.dump_json(kept), b"\n", *(part for written in settled.written for part in written[1:])]
            self._folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(ZstdCompressor(level=1, write_checksum=True).compress(b"".join(parts)))

    def _recalled(self, path: Path) -> Finished | None:
        try:
            stream = BytesIO(ZstdDecompressor().decompress(path.read_bytes()))
            kept = _KEPT.validate_json(stream.readline())
        except (OSError, ValueError, MemoryError, ZstdError):
            return None
        if not self._decided.isdisjoint(kept.headings) or not self._decided.issuperset(kept.decided):
            return None
        return Finished(
            written=[Written(number, *map(stream.read, sizes)) for number, *sizes in kept.sizes],
            problems=kept.problems,
            tally=Tally.unpacked(kept.tally),
            questions=Questions(kept.questions),
        )


def _checksum(key: str) -> int:
    return zlib.crc32(key.encode(errors="replace"))


def _heading_checksum(heading: Heading) -> int:
    point = access_point_of(heading)
    return _checksum(point.key) if point else 0


def forget_all_but(folder: Path, names: Sequence[str]) -> None:
    """Only the latest large run is remembered, so the cache does not grow."""
    kept = set(names)
    for path in folder.glob("*"):
        if path.name not in kept:
            with suppress(OSError):
                path.unlink()
