"""Find a run's files again after the folder that holds its report was moved, renamed or copied."""

import json
import ntpath
import os
import posixpath
import re
from contextlib import suppress
from itertools import product
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath

JOB_FILE = "run.json"
MOVED_ASIDE = r"\.\d{4}-\d\d-\d\d_\d{6}(?:-\d+)?"
"""What a later run adds to the name of an earlier report."""


def report_home(report: Path) -> Path:
    """Where a report stood before a later run moved it aside. For any other report, where it is."""
    report = report.resolve()
    if not (found := re.fullmatch(f"(.+){MOVED_ASIDE}", report.name)):
        return report
    beside = report.with_name(found[1])
    return report.parent if found[1] == "report" and not beside.is_dir() else beside


def relative_path(path: Path, folder: Path) -> str:
    """The way from a folder to a path, which stays true if both move. On another drive, the whole path."""
    with suppress(ValueError):
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    return str(path.absolute())


def _stored_path(text: str) -> PurePath:
    """The report may have been written on another system."""
    if PureWindowsPath(text).drive:
        return PureWindowsPath(ntpath.normpath(text))
    return PurePosixPath(posixpath.normpath(text))


class Relocation:
    """The move that took a report from the path that it stores to the folder where it is."""

    def __init__(self, stored: str | None, report: Path) -> None:
        self._folders: list[tuple[PurePath, Path]] = []
        """Each folder that may have moved with the report, innermost first: where it was and where it is."""
        if not stored:
            return
        old, new = _stored_path(stored), report_home(report)
        with suppress(OSError):
            is_aside = new != report.resolve()
            if Path(stored).resolve() in (new, report.resolve(), report.resolve().parent if is_aside else None):
                return
        self._folders.append((old, new))
        # The report may have been renamed. Further up, a folder with another name is the one that was moved.
        while old.name and new.name and (len(self._folders) == 1 or old.name == new.name):
            old, new = old.parent, new.parent
            self._folders.append((old, new))

    def moved(self, stored: str) -> Path:
        """Where a file is, if it went with the report."""
        path = _stored_path(stored)
        for old, new in self._folders:
            if path.is_relative_to(old):
                return new.joinpath(*path.relative_to(old).parts)
        return Path(stored)

    def read(self, stored: str) -> Path:
        """A file to read, which may have stayed behind."""
        moved = self.moved(stored)
        return Path(stored) if not moved.exists() and Path(stored).exists() else moved

    def written(self, stored: str) -> Path:
        """A file to write. It stayed behind only if its whole folder did."""
        moved = self.moved(stored)
        return moved if moved.parent.is_dir() or not Path(stored).parent.is_dir() else Path(stored)


def moved_with(workspace: Path, stored: str) -> Path | None:
    """The report that was at `stored`, if it has been moved or copied together with its workspace."""
    parts = _stored_path(stored).parts[1:]
    for count, base in product(range(len(parts) + 1), (workspace, workspace.parent)):
        report = base.joinpath(*parts[len(parts) - count :])
        with suppress(OSError, ValueError, KeyError, TypeError):
            job = json.loads((report / JOB_FILE).read_bytes())
            if job["report"] == stored and Relocation(stored, report).moved(job["workspace"]).samefile(workspace):
                return report
    return None
