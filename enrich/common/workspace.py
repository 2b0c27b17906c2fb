"""One library's folder: its settings, its cataloguers' decisions and its cache."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reconcilers.common.errors import UsageError


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def locate(cls, folder: str | os.PathLike[str] | None = None) -> "Workspace":
        """The given folder, else MARC_ENRICH_WORKSPACE, else the current one. Nothing is created yet."""
        root = Path(folder or os.environ.get("MARC_ENRICH_WORKSPACE") or ".").expanduser().absolute()
        if root.exists() and not root.is_dir():
            raise UsageError(f"{root}: a workspace is a folder, and this is a file.")
        return cls(root)

    @property
    def settings_file(self) -> Path:
        return self.root / "marc-enrich.toml"

    @property
    def decisions_file(self) -> Path:
        return self.root / "decisions.sqlite"

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    @property
    def indexes(self) -> Path:
        return self.cache / "indexes"

    @property
    def replies(self) -> Path:
        return self.cache / "replies"

    @property
    def results(self) -> Path:
        return self.cache / "results"

    def remember_report(self, folder: Path) -> None:
        """Record the latest report's folder. Errors are ignored, because the run has already succeeded."""
        with suppress(OSError):
            self.cache.mkdir(parents=True, exist_ok=True)
            (self.cache / "last-report").write_bytes(os.fsencode(folder.absolute()))

    def last_report(self) -> Path | None:
        """The report folder of this workspace's latest run, if it is still there."""
        pointer = self.cache / "last-report"
        folder = Path(os.fsdecode(pointer.read_bytes())) if pointer.is_file() else None
        return folder if folder and folder.is_dir() else None
