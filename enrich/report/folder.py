"""The report folder. It is written to a hidden folder and moved into place when complete."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from operator import attrgetter
from pathlib import Path
from typing import Any

from enrich.common.csv_cells import ENCODING, csv_line
from enrich.common.job import JOB_FILE
from enrich.marc.writing import set_aside_name
from enrich.report.links import COLUMNS
from enrich.report.model import SET_ASIDE, Finished, Problem, Written
from enrich.report.page import write_page
from enrich.report.questions.collect import Questions
from enrich.report.tally import Tally
from enrich.undo import JOURNAL, journal_header
from reconcilers.common.errors import MarcEnrichError, UsageError

SUMMARY_VERSION = 1
PROBLEMS = "problems.csv"
_PROBLEMS_SHOWN = 5


class Report:
    """A report that is being written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tally = Tally()
        self.questions = Questions()
        self.first_set_aside: list[Problem] = []
        self._append("links.csv", csv_line(COLUMNS).encode(ENCODING))
        self._append(PROBLEMS, csv_line(Problem._fields).encode(ENCODING))
        self._append(JOURNAL, journal_header())

    def add(self, parts: Sequence[Finished]) -> list[Written]:
        """Append a batch's results, and return its records in input order."""
        written = sorted(entry for part in parts for entry in part.written)
        problems = sorted((problem for part in parts for problem in part.problems), key=attrgetter("record_number"))
        self._append("links.csv", b"".join([entry.rows for entry in written]))
        self._append(JOURNAL, b"".join([entry.journal for entry in written]))
        self._append(PROBLEMS, "".join(map(csv_line, problems)).encode())
        for _, piece in sorted(entry for part in parts for entry in part.set_aside):
            self._append(set_aside_name(piece), piece.data)
        self.first_set_aside += [problem for problem in problems if problem.action == SET_ASIDE]
        del self.first_set_aside[_PROBLEMS_SHOWN:]
        for part in parts:
            self.tally.merge(part.tally)
            self.questions.merge(part.questions)
        return written

    def conclude(self, facts: dict[str, Any], language: str) -> dict[str, Any]:
        """Write the files that summarise the whole run, and return summary.json's contents."""
        questions = self.questions.write(self.folder, language)
        summary = {"version": SUMMARY_VERSION, **self.tally.summary(), "questions": questions, **facts}
        (self.folder / "summary.json").write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
        write_page(self.folder, summary, self.tally, language)
        return summary

    def _append(self, name: str, data: bytes) -> None:
        if data:
            with (self.folder / name).open("ab") as file:
                file.write(data)


@contextmanager
def locked(lock: Path, place: Path) -> Iterator[None]:
    """Hold the lock file that guards `place`. The system releases it if the process dies."""
    from filelock import FileLock, Timeout

    try:
        held = FileLock(lock, timeout=0).acquire()
    except Timeout:
        raise MarcEnrichError(f"{place}: another run is writing here. Wait for it, or choose another name.") from None
    with held:
        yield


@contextmanager
def scratch_folder(destination: Path) -> Iterator[Path]:
    """A hidden folder inside `destination`, on the same disk. What a killed run left there is cleared first.

    Its lock lies beside it, so that a run from any workspace can tell a live run's from a dead one's.
    """
    existed = destination.exists()
    own = destination / f".report.{secrets.token_hex(4)}.partial"
    (own / "new").mkdir(parents=True)
    try:
        with locked(own / "lock", destination):
            for other in set(destination.glob(".report.*.partial")) - {own}:
                # Another user's lock cannot be opened, so that folder is left to its owner.
                with suppress(OSError):
                    with locked(other / "lock", destination):
                        shutil.rmtree(other / "new", ignore_errors=True)
                    shutil.rmtree(other)
            yield own / "new"
    finally:
        shutil.rmtree(own, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                destination.rmdir()


def put_in_place(scratch: Path, destination: Path, others: Iterable[Path], rollback: ExitStack) -> None:
    """Move the new report in, and the earlier one aside. `rollback` receives callbacks that reverse this.

    `others` are the run's other files and folders. If the report folder holds any, the earlier report stays inside it.
    """
    new = sorted(scratch.iterdir())
    earlier = {destination / path.name for path in new}
    if (destination / JOB_FILE).exists():
        earlier.update(destination.glob("set-aside.*"), destination.glob("review*.xlsx"))
    keep = {path.resolve() for path in others}
    for path in sorted(earlier):
        if path.resolve() in keep:
            raise UsageError(f"{path}: the new report would displace this file. Give it another name, or --report DIR.")
    moves = []
    if present := sorted(path for path in earlier if path.is_file()):
        aside = _aside(destination.resolve(), present[0], keep)
        aside.mkdir()
        rollback.callback(aside.rmdir)
        moves = [(path, aside / path.name) for path in present]
    for source, target in (*moves, *((path, destination / path.name) for path in new)):
        try:
            source.rename(target)
        except PermissionError:
            raise MarcEnrichError(f"{source}: another program has this file open. Close it and run again.") from None
        rollback.callback(target.rename, source)


def _aside(folder: Path, sample: Path, others: set[Path]) -> Path:
    written = f"{datetime.fromtimestamp(sample.stat().st_mtime):%Y-%m-%d_%H%M%S}"
    shared = any(path.is_relative_to(folder) for path in (*others, Path.cwd()))
    # Files cannot be renamed onto another disk, or into a folder that is closed to the user.
    confined = os.path.ismount(folder) or not os.access(folder.parent, os.W_OK)
    name = folder / f"report.{written}" if shared or confined else folder.with_name(f"{folder.name}.{written}")
    numbered = (name.with_name(f"{name.name}-{number}") if number > 1 else name for number in range(1, 10_000))
    return next(path for path in numbered if not path.exists())
