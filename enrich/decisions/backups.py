"""Automatic copies of decisions.sqlite. Its rows are only ever added, so the copy with the most holds all the work."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from enrich.common.database import Database
from enrich.common.workspace import Workspace
from reconcilers.common.files import replacing

KEPT = 5
_NAME = re.compile(r"decisions\.([\d_-]+)\.(\d+)-entries\.sqlite")


class Backup(NamedTuple):
    made: str
    entries: int
    """Decisions and withdrawals."""
    path: Path


class Backups:
    def __init__(self, decisions_file: Path) -> None:
        self._folder = Workspace(decisions_file.parent).backups

    def all(self) -> list[Backup]:
        """Oldest first. A copy that has itself been emptied does not count."""
        named = ((_NAME.fullmatch(path.name), path) for path in self._folder.glob("*.sqlite"))
        return sorted(Backup(name[1], int(name[2]), path) for name, path in named if name and path.stat().st_size)

    def fullest(self) -> Backup | None:
        return max(reversed(self.all()), key=lambda backup: backup.entries, default=None)

    def add(self, database: Database, entries: int) -> None:
        """Copy the file, unless the newest copy is up to date. The fullest copy is never dropped."""
        if [backup.entries for backup in self.all()[-1:]] == [entries]:
            return
        name = f"decisions.{datetime.now():%Y-%m-%d_%H%M%S}.{entries}-entries.sqlite"
        with replacing(self._folder / name) as scratch:
            database.rows("VACUUM INTO ?", str(scratch))
        for backup in set(self.all()[:-KEPT]) - {self.fullest()}:
            backup.path.unlink(missing_ok=True)
