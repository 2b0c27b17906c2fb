import shutil
import time
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import pytest

JUST_AFTER_WRITING = datetime(2026, 12, 20, 7, tzinfo=UTC).timestamp()


@pytest.fixture
def library(tmp_path, monkeypatch):
    """The current folder: a copy of what the release stored, on the day that it did, with its workspace in use."""
    folder = shutil.copytree(Path(__file__).parent / "v1", tmp_path / "library")
    for packed in folder.glob("*.zip"):
        with zipfile.ZipFile(packed) as archive:
            archive.extractall(folder)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("MARC_ENRICH_WORKSPACE", str(folder / "workspace"))
    real = time.time
    shift = JUST_AFTER_WRITING - real()
    monkeypatch.setattr(time, "time", lambda: real() + shift)
    return folder


@pytest.fixture
def done(cli):
    """Runs a command that must succeed."""

    def run(*arguments):
        ending = cli(*arguments)
        assert ending.status == 0, ending.err
        return ending

    return run
