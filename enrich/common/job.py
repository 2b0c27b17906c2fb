"""What a run was asked to do. The report folder keeps it, so that the run can be made again after a review."""

import json
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from reconcilers.common.errors import MarcEnrichError, UsageError, refuse_newer
from reconcilers.common.files import check_replaceable, is_same_file

STANDARD_STREAM = Path("-")
JOB_FILE = "run.json"
JOB_VERSION = 1


@dataclass(frozen=True)
class Job:
    inputs: tuple[Path, ...]
    output: Path | None
    """None for a dry run."""
    report: Path | None
    workspace: Path | None = None
    profile: str | None = None
    assignments: tuple[str, ...] = ()
    given: dict[str, Any] = field(default_factory=dict)
    """The settings that came as flags, under their dotted keys."""
    authorities: tuple[str, ...] = ()
    offline: bool = False
    encoding: str | None = None
    format: str | None = None
    to_utf8: bool = False
    changed_only: bool = False
    max_requests: int | None = None
    time_limit: float | None = None
    jobs: int | None = None

    @property
    def files_read(self) -> list[Path]:
        return [*self.inputs, *(Path(authority.partition("=")[2]) for authority in self.authorities)]

    def check_paths(self) -> None:
        for path in self.inputs:
            if path != STANDARD_STREAM and (path.is_dir() or not path.exists()):
                cause = "this is a folder, not a MARC file" if path.is_dir() else "there is no such file"
                raise MarcEnrichError(f"{path}: {cause}.")
        if self.report and self.report.exists() and not self.report.is_dir():
            raise UsageError(f"{self.report}: the report goes in a folder, and this is a file.")
        if self.output is None or self.output == STANDARD_STREAM or not self.output.exists():
            return
        check_replaceable(self.output)
        if any(is_same_file(path, self.output) for path in self.files_read):
            raise UsageError(
                f"{self.output}: the output would replace a file that is being read. Give it another name."
            )

    def save(self, folder: Path) -> None:
        """Write run.json, with absolute paths so that it works from any current folder."""
        named = (authority.partition("=") for authority in self.authorities)
        is_file = self.profile and Path(self.profile).is_file()
        absolute = replace(
            self,
            profile=str(Path(self.profile or "").absolute()) if is_file else self.profile,
            authorities=tuple(f"{source}={Path(file).absolute()}" for source, _, file in named),
        )
        stored = json.dumps({"version": JOB_VERSION, **asdict(absolute)}, indent=2, default=_path_for_json)
        (folder / JOB_FILE).write_text(stored + "\n", encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Job":
        """Read the job that wrote a report folder. If it is run again, it reports to that folder."""
        path = folder / JOB_FILE
        try:
            stored = json.loads(path.read_text(encoding="utf-8-sig"))
            refuse_newer(path, "report", stored["version"], JOB_VERSION)
            job = cls(**{known.name: stored[known.name] for known in fields(cls) if known.name in stored})
            return replace(
                job,
                inputs=tuple(map(Path, job.inputs)),
                output=job.output and Path(job.output),
                report=folder,
                workspace=job.workspace and Path(job.workspace),
                assignments=tuple(job.assignments),
                authorities=tuple(job.authorities),
            )
        except (ValueError, KeyError, TypeError) as error:
            raise MarcEnrichError(f"{path}: this file is damaged ({error}).") from None


def _path_for_json(path: Path) -> str:
    return str(path if path == STANDARD_STREAM else path.absolute())


def default_report(output: Path) -> Path:
    """`out/books.mrc` reports to `out/books-report`."""
    if output == STANDARD_STREAM:
        return Path("marc-enrich-report")
    return output.with_name(f"{Path(output.name.removesuffix('.gz')).stem}-report")
