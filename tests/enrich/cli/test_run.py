import gzip
import os
import subprocess
import sys

import pytest

from enrich.common.job import Job
from enrich.common.workspace import Workspace
from enrich.pipeline.run import _output_lock
from enrich.report.placing import scratch_folder
from tests.support import csv_rows, field_lines, record_text, summary, table, write

TIDES = "http://id.loc.gov/authorities/subjects/sh99000001"
LINKABLE = record_text("=001  b1", "=245  00$aTides.", "=650  \\0$aTides.", "=650  \\0$aEddies, Purple.")
PLAIN = record_text("=001  b2", "=245  00$aNothing to link.")


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "in.mrk", LINKABLE, PLAIN)
    table(tmp_path / "lcsh.csv", ("uri", "name"), (TIDES, "Tides"))
    return lambda *arguments: cli("run", *arguments, "--offline", "--authority", "lcsh=lcsh.csv")


def test_a_run_writes_its_output_and_report_and_is_quiet_once_its_table_is_loaded(run, tmp_path):
    assert "Columns read: uri, name." in run("in.mrk", "-o", "first.mrk").err
    assert run("in.mrk", "-o", "out.mrk") == (0, "", "")
    assert f"=650  \\0$aTides.$0{TIDES}" in field_lines(tmp_path / "out.mrk")
    linked, unmatched = csv_rows(tmp_path / "out-report" / "links.csv")
    assert list(linked) == [
        *("record_number", "record_id", "tag", "occurrence", "heading", "status"),
        *("source", "uri", "score", "reasons", "candidates"),
    ]
    assert list(linked.values())[:8] == ["1", "b1", "650", "1", "Tides", "linked", "lcsh", TIDES]
    assert (unmatched["occurrence"], unmatched["status"], unmatched["reasons"]) == (
        "2",
        "unmatched",
        "not found in lcsh",
    )
    counts = summary(tmp_path / "out-report")
    assert (counts["records_read"], counts["records_written"], counts["records_set_aside"]) == (2, 2, 0)
    assert counts["statuses"] == {"linked": 1, "kept": 0, "review": 0, "unmatched": 1, "deferred": 0, "skipped": 0}
    assert {"review.csv", "report.html"} <= {path.name for path in (tmp_path / "out-report").iterdir()}


def test_the_closing_table_says_what_is_missing_and_what_comes_next(run, tmp_path):
    write(tmp_path / "in.mrk", LINKABLE, record_text("=650  \\2$aTides."))
    shown = run("in.mrk", "-o", "out.mrk", "--verbose").err
    assert "gained a link: lcsh 1" in shown
    assert "No source for: mesh 1" in shown
    assert "marc-enrich check out.mrk" in shown


def test_a_run_without_a_contact_says_that_it_is_offline(run, cli):
    assert "offline" in cli("run", "in.mrk", "-o", "out.mrk").err


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (("in.mrk", "-o", "in.mrk"), 2, "would replace"),
        (("in.mrk", "-o", "out.docx"), 2, ".mrc"),
        (("in.mrk",), 2, "-o OUTPUT"),
        (("in.mrk", "-o", "out.mrk", "--report", "lcsh.csv"), 2, "is a file"),
        (("in.mrk", "-o", "out.mrk", "--time-limit", "soon"), 2, "30m"),
        (("in.mrk", "-o", "out.mrk", "--target", "kohaa"), 2, "'koha'"),
        (("missing.mrc", "-o", "out.mrk"), 1, "missing.mrc: there is no such file"),
        (("in.mrk", "lcsh.csv", "-o", "out.mrk"), 1, "lcsh.csv"),
    ],
)
def test_a_failed_run_says_why_and_leaves_everything_as_it_was(run, tmp_path, arguments, status, said):
    write(tmp_path / "out.mrk", "the earlier output")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    ending = run(*arguments)
    assert (ending.status, said in ending.err) == (status, True), ending.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_earlier_report_is_moved_aside(run, tmp_path):
    run("in.mrk", "-o", "out.mrk")
    write(tmp_path / "out-report" / "review.csv", "half filled")
    run("in.mrk", "-o", "out.mrk")
    (aside,) = tmp_path.glob("out-report.*")
    assert (aside / "review.csv").read_text(encoding="utf-8") == "half filled"
    assert {path.name for path in aside.iterdir()} == {path.name for path in (tmp_path / "out-report").iterdir()}


def test_a_report_in_a_folder_of_other_things_moves_only_its_own_files(run, tmp_path):
    for _ in range(2):
        assert run("in.mrk", "-o", "out.mrk", "--report", ".").status == 0
    (aside,) = tmp_path.glob("report.2*")
    assert (aside / "links.csv").exists()
    assert all((tmp_path / name).exists() for name in ("in.mrk", "out.mrk", "lcsh.csv", "links.csv"))


def test_a_second_run_to_the_same_output_is_refused_while_the_first_goes_on(run, tmp_path):
    with _output_lock(Workspace.locate(), tmp_path / "out.mrk"):
        ending = run("in.mrk", "-o", "out.mrk")
    assert (ending.status, "another run is writing here" in ending.err) == (1, True)


def test_a_live_runs_report_is_left_alone_by_a_run_from_another_workspace(run, tmp_path):
    with scratch_folder(tmp_path / "out-report") as scratch:
        left = [write(scratch / "links.csv", "so far"), write(tmp_path / ".out.mrk.0123abcd.partial", "so far")]
        ending = run("in.mrk", "-o", "out.mrk", "--workspace", "other")
        assert (ending.status, "another run is writing here" in ending.err) == (1, True)
        assert all(path.exists() for path in left)


@pytest.mark.parametrize(
    "arguments",
    [
        ("out-report/set-aside.mrk", "-o", "out.mrk"),
        ("in.mrk", "-o", "out.mrk", "--authority", "ours=out-report/unmatched.csv"),
        ("in.mrk", "-o", "out-report/summary.json", "--report", "out-report"),
    ],
)
def test_a_report_never_displaces_a_file_of_its_own_run(run, tmp_path, arguments):
    run("in.mrk", "-o", "out.mrk")
    write(tmp_path / "out-report" / "set-aside.mrk", PLAIN)
    table(tmp_path / "out-report" / "unmatched.csv", ("uri", "name"), ("https://example.org/1", "Someone"))
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}
    ending = run(*arguments)
    assert (ending.status, "would displace" in ending.err) == (2, True)
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")} == before


def test_a_report_folder_that_is_a_disk_keeps_the_earlier_report_inside(run, tmp_path, monkeypatch):
    monkeypatch.setattr("os.path.ismount", lambda path: path == (tmp_path / "out-report").resolve())
    for _ in range(2):
        run("in.mrk", "-o", "out.mrk")
    assert len(list(tmp_path.glob("out-report/report.2*/links.csv"))) == 1


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_an_output_never_takes_the_place_of_a_pipe_or_device(run, tmp_path):
    os.mkfifo(tmp_path / "pipe.mrk")
    assert run("in.mrk", "-o", "pipe.mrk").status == 2
    assert (tmp_path / "pipe.mrk").is_fifo()


def test_a_run_whose_output_is_in_place_does_not_fail_over_its_bookmark(run):
    (Workspace.locate().cache / "last-report").mkdir(parents=True)
    assert run("in.mrk", "-o", "out.mrk").status == 0


def test_a_uniform_title_is_read_with_its_reworded_creator(enriched, tmp_path):
    names = table(
        tmp_path / "names.csv",
        ("uri", "type", "name", "variants", "creator"),
        ("https://example.org/p", "person", "Quill, Ida, 1901-1980", "Penn, Ida, 1901-1980", ""),
        ("https://example.org/w", "work", "Tide tables. French", "", "Quill, Ida, 1901-1980"),
    )
    record = record_text("=100  1\\$aPenn, Ida,$d1901-1980.", "=240  10$aTide tables.$lFrench", "=245  10$aMarées.")
    fields = enriched(record, "--update-headings", ours=names).fields
    assert "=240  10$aTide tables.$lFrench$0https://example.org/w" in fields


def test_what_a_killed_run_left_is_cleared(run, tmp_path):
    left = [write(tmp_path / ".out.mrk.0123abcd.partial", "x"), tmp_path / "out-report" / ".report.0123abcd.partial"]
    left[1].mkdir(parents=True)
    run("in.mrk", "-o", "out.mrk")
    assert not any(path.exists() for path in left)


def test_an_unreadable_record_is_set_aside_untouched(run, tmp_path):
    run("in.mrk", "-o", "good.mrc")
    good = (tmp_path / "good.mrc").read_bytes()
    (tmp_path / "cut.mrc").write_bytes(good + good[:60])
    ending = run("cut.mrc", "-o", "out.mrc")
    assert (ending.status, "cut.mrc: record 3 was set aside" in ending.err) == (3, True)
    assert (tmp_path / "out.mrc").read_bytes() == good
    assert (tmp_path / "out-report" / "set-aside.mrc").read_bytes() == good[:60]
    (problem,) = csv_rows(tmp_path / "out-report" / "problems.csv")
    assert (problem["position"], problem["offset"], problem["action"]) == ("3", str(len(good)), "set aside")
    counts = summary(tmp_path / "out-report")
    assert (counts["records_read"], counts["records_written"], counts["records_set_aside"]) == (3, 2, 1)


def test_a_record_with_no_room_is_written_without_its_links(run, tmp_path):
    padding = ["=500  \\\\$a" + "x" * 9000] * 11 + ["=500  \\\\$a" + "x" * 720]
    write(tmp_path / "full.mrk", record_text("=650  \\0$aTides.", *padding))
    assert run("full.mrk", "-o", "out.mrc").status == 0
    assert b"id.loc.gov" not in (tmp_path / "out.mrc").read_bytes()
    (row,) = csv_rows(tmp_path / "out-report" / "links.csv")
    assert (row["status"], row["uri"], "99,999" in row["reasons"]) == ("skipped", "", True)


def test_a_dry_run_shows_the_changes_and_writes_nothing(run, tmp_path):
    before = set(tmp_path.iterdir())
    shown = run("in.mrk", "-o", "out.mrk", "--dry-run").out
    assert f"$aTides.$0{TIDES}" in shown
    assert "b2" not in shown
    assert set(tmp_path.iterdir()) == before


def test_only_the_changed_records_can_be_written(run, tmp_path):
    run("in.mrk", "-o", "out.mrk", "--changed-only")
    assert [line for line in field_lines(tmp_path / "out.mrk") if line.startswith("=001")] == ["=001  b1"]
    assert summary(tmp_path / "out-report")["records_left_out"] == 1


def test_several_inputs_are_numbered_through(run, tmp_path):
    (tmp_path / "more.gz").write_bytes(gzip.compress(LINKABLE.encode()))
    run("*.mrk", "more.gz", "-o", "out.xml")
    assert [row["record_number"] for row in csv_rows(tmp_path / "out-report" / "links.csv")] == ["1", "1", "3", "3"]


def test_records_can_be_piped_through(run, tmp_path):
    command = [sys.executable, "-m", "enrich", "run", "-", "-o", "-", "--format", "mrk", "--authority", "lcsh=lcsh.csv"]
    done = subprocess.run(command, input=LINKABLE.encode(), capture_output=True, check=True)
    assert done.stdout.decode() == LINKABLE.replace("\\0$aTides.", f"\\0$aTides.$0{TIDES}")


def test_a_heading_stays_text_in_the_report(run, tmp_path):
    write(tmp_path / "in.mrk", record_text("=001  @id", '=650  \\0$a=1+1, "x"'))
    run("in.mrk", "-o", "out.mrk")
    (row,) = csv_rows(tmp_path / "out-report" / "links.csv")
    assert (row["record_id"], row["heading"]) == ("'@id", '\'=1+1, "x"')


def test_any_number_of_processes_writes_the_same_bytes(run, tmp_path, monkeypatch):
    monkeypatch.setattr("enrich.pipeline.linker.BATCH_SIZE", 3)
    write(tmp_path / "in.mrk", *(record.replace("b1", f"b{n}") for n in range(10) for record in (LINKABLE, PLAIN)))
    for jobs in (1, 2):
        assert run("in.mrk", "-o", f"{jobs}.mrc", "--jobs", jobs).status == 0
    for name in ("{}.mrc", "{}-report/links.csv", "{}-report/review.csv"):
        assert (tmp_path / name.format(1)).read_bytes() == (tmp_path / name.format(2)).read_bytes()


def test_a_report_knows_how_to_make_its_run_again(run, tmp_path):
    run("in.mrk", "-o", "out.mrk", "--profile", "ncl", "--set", "agency=Ours")
    job = Job.load(tmp_path / "out-report")
    assert (job.inputs, job.output) == ((tmp_path / "in.mrk",), tmp_path / "out.mrk")
    assert (job.profile, job.assignments, job.authorities) == (
        "ncl",
        ("agency=Ours",),
        (f"lcsh={tmp_path / 'lcsh.csv'}",),
    )


def test_a_fault_of_our_own_is_a_message_and_replaces_nothing(run, tmp_path, monkeypatch):
    monkeypatch.delenv("MARC_ENRICH_DEBUG")
    monkeypatch.setattr("enrich.report.folder.write_page", lambda *_: 1 / 0)
    ending = run("in.mrk", "-o", "out.mrk")
    assert (ending.status, "Please report it" in ending.err, "Traceback" in ending.err) == (1, True, False)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.mrk", "lcsh.csv"]


@pytest.mark.parametrize("command", [("--help",), ("index", "--help"), ("decisions", "--help"), ("sources",)])
def test_listings_fit_a_terminal_uncut(cli, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "80")
    lines = cli(*command).out.splitlines()
    assert [line for line in lines[1:] if len(line) > 80 or line.endswith("...")] == []
    assert len(lines) > 5


def test_help_does_not_load_the_product():
    probe = "import sys; from enrich.cli import main; main(['--help']); print(sorted(sys.modules))"
    loaded = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True).stdout
    assert [name for name in ("pydantic", "pymarc", "httpx", "textual", "lxml", "rich") if f"'{name}'" in loaded] == []
