"""An output and its report stay together, wherever the last step of a run is cut short."""

import shutil
from pathlib import Path

import pytest

from enrich.common.job import checksum
from enrich.report.placing import Placing, recover, scratch_folder, scratch_output
from reconcilers.common.errors import MarcEnrichError
from tests.library import libraries, library, ran
from tests.support import write

__all__ = ["libraries", "library", "ran"]

FILES = ("links.csv", "run.json", "undo.jsonl")


def place(folder, text, before_each_rename=None):
    output = folder / "out.mrk"
    with scratch_folder(folder / "out-report") as scratch, scratch_output(output) as unplaced:
        unplaced.parent.mkdir()
        for path in (unplaced, *(scratch / name for name in FILES)):
            path.write_text(text)
        placing = Placing(scratch, output, checksum(unplaced), [output])
        with pytest.MonkeyPatch.context() as patch:
            for name in ("rename", "replace") if before_each_rename else ():
                real = getattr(Path, name)
                patch.setattr(Path, name, lambda one, to, real=real: (before_each_rename(one, to), real(one, to)))
            return placing.put_in_place(unplaced)


def texts(report):
    return [(report / name).read_text() for name in FILES if (report / name).exists()]


@pytest.mark.parametrize("new", ["new", "old"])
def test_a_kill_before_any_rename_is_mended_even_in_a_moved_folder(tmp_path, new):
    place(tmp_path / "library", "old")
    killed = []

    def snapshot(*_):
        to = tmp_path / str(len(killed))
        killed.append(shutil.copytree(tmp_path / "library", to, ignore=shutil.ignore_patterns("lock")))

    place(tmp_path / "library", new, snapshot)
    assert len(killed) == 2 * len(FILES) + 2
    for folder in killed:
        output, report = (folder / "out.mrk").read_text(), folder / "out-report"
        assert set(texts(report)) <= {output}
        recover(report)
        assert texts(report) == [output] * len(FILES)
        if new == "new":
            assert [texts(aside) for aside in folder.glob("out-report.*")] == [["old"] * len(FILES)] * (output == "new")


@pytest.mark.parametrize("name", ["run.json", "out.mrk"])
def test_a_file_that_is_open_elsewhere_leaves_everything_as_it_was(tmp_path, name):
    def refuse(source, target):
        if source.name == name:
            raise PermissionError

    place(tmp_path, "old")
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises((MarcEnrichError, PermissionError)):
        place(tmp_path, "new", refuse)
    assert sorted(tmp_path.rglob("*")) == before
    assert {(tmp_path / "out.mrk").read_text(), *texts(tmp_path / "out-report")} == {"old"}


def test_the_next_command_completes_a_report_that_could_not_enter(ran, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("enrich.report.placing._Plan.finish", lambda *_: Path("no", "such", "file").stat())
        write(ran.catalogue, ran.book("n1", "Emma", "=100  1\\$aAusten, Jane,$d1775-1817."))
        ending = ran.cli("run", ran.catalogue, "-o", ran.output, "--report", ran.report)
    assert (ending.status, "not all in place" in ending.err) == (0, True)
    assert ran.cli("undo", ran.output, "--report", ran.report, "-o", ran.folder / "back.mrk").status == 0
