"""`review --apply` writes only its own report's output."""

import json
import shutil

import pytest

from enrich.common.job import Job
from enrich.common.relocation import Relocation
from enrich.common.workspace import Workspace
from tests.support import write


def test_a_copied_folder_stands_on_its_own(ran, cli, tmp_path):
    sheet, before = ran.filled({"王明": "Q77"}), ran.output.read_bytes()
    copy = shutil.copytree(ran.folder, tmp_path / "copy")
    job = Job.load(copy / "report")
    assert [job.workspace, *job.files_read] == [copy / "workspace", copy / "in.mrk", copy / "people.csv"]
    assert cli("review", "--import", sheet, "--apply", "--workspace", copy / "workspace").status == 0
    assert b"Q77" in (copy / "out.mrk").read_bytes()
    assert ran.output.read_bytes() == before


def test_an_output_that_is_no_longer_the_reports_is_left_alone(ran):
    def refused(report):
        before = ran.output.read_bytes()
        ending = ran.cli("review", report, "--apply")
        assert (ending.status, ran.output.read_bytes()) == (1, before)
        return ending.err

    ran.run()
    assert "belongs to the report" in refused(next(ran.folder.glob("report.2*")))
    assert "belongs to the report" in refused(shutil.copytree(ran.report, ran.folder / "report - Copy"))
    write(ran.output, ran.output.read_text(encoding="utf-8").replace("Emma", "Emma, a novel"))
    assert "replaced or edited" in refused(ran.report)
    ran.output.unlink()
    write(ran.catalogue, ran.book("n1", "Another"))
    ending = ran.cli("review", ran.report, "--apply")
    assert (ending.status, "has changed since" in ending.err, ran.output.exists()) == (0, True, True)


def test_a_source_that_is_gone_stops_it(library):
    library.cli("index", "add", "twnaf", library.people)
    library.run(source="")
    before = library.output.read_bytes()
    library.cli("index", "remove", "twnaf")
    ending = library.cli("review", "--apply")
    assert (ending.status, "lacks: twnaf" in ending.err, library.output.read_bytes()) == (1, True, before)


@pytest.mark.parametrize(
    ("report", "file", "now", "found"),
    [
        ("/old/report", "/old/in/a.mrc", "new/renamed", "new/in/a.mrc"),
        ("/old/reports/r", "/old/a.mrc", "new/reports/r", "new/a.mrc"),
        ("/old/in/../report", "/old/a.mrc", "new/report.2026-03-01_221500", "new/a.mrc"),
        ("/old", "/old/a.mrc", "new", "new/a.mrc"),
        ("C:\\Old\\report", "c:\\old\\in\\a.mrc", "new/out-report", "new/in/a.mrc"),
    ],
)
def test_a_file_is_found_where_it_went_with_its_report(tmp_path, report, file, now, found):
    (tmp_path / "new" / "report").mkdir(parents=True)
    assert Relocation(report, tmp_path / now).moved(file) == tmp_path.resolve() / found


def test_a_workspace_that_moved_alone_keeps_its_report(tmp_path):
    report, workspace = tmp_path / "far" / "report", Workspace(tmp_path / "workspace")
    for folder in (report, tmp_path / "moved" / "report"):
        folder.mkdir(parents=True)
        write(folder / "run.json", json.dumps({"report": str(folder), "workspace": str(workspace.root)}))
    workspace.remember_report(report)
    assert Workspace(workspace.root.rename(tmp_path / "moved" / "workspace")).last_report() == report
