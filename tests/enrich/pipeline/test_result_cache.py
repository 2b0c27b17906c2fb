"""What is remembered between runs is used only while nothing that it depends on has changed."""

import shutil
from contextlib import closing

import pytest

from enrich.common.workspace import Workspace
from enrich.decisions.store import Decisions
from enrich.pipeline import batch as batches
from enrich.pipeline import result_cache
from enrich.report.questions.question_file import QuestionFile
from enrich.review.state import Review
from tests.support import csv_rows, record_text, table, write

TIDES = "http://id.loc.gov/authorities/subjects/sh99000001"
PEOPLE = [
    (f"https://example.org/{n}", "person", f"王明, {dates}", "", "") for n, dates in enumerate(("1904-1974", "1911-"))
]
COLUMNS = ("uri", "type", "name", "creator", "titles")
SAME_FILES = ("out.mrk", *(f"out-report/{name}" for name in ("links.csv", "review.csv", "unmatched.csv", "undo.jsonl")))


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    """Runs eight records, of which two have a question, and gives the numbers of those that were linked afresh."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("enrich.pipeline.linker.BATCH_SIZE", 2)
    names = {3: "王明", 4: "Quill, Ida,$d1901-1980", 6: "王明"}
    write(
        tmp_path / "in.mrk",
        *(
            record_text(
                f"=001  b{n}",
                *([f"=100  1\\$a{names[n]}"] if n in names else []),
                f"=245  10$aTide tables {n}",
                "=650  \\0$aTides.",
                "=650  \\0$aEddies, Purple.",
            )
            for n in range(1, 9)
        ),
    )
    table(tmp_path / "lcsh.csv", ("uri", "name"), (TIDES, "Tides"))
    work = ("https://example.org/w", "work", "Tide tables 4", "Quill, Ida, 1901-1980", "")
    table(tmp_path / "ours.csv", COLUMNS, *PEOPLE, work)
    parsed = []
    monkeypatch.setattr(
        batches, "parse", lambda piece, parse=batches.parse: parsed.append(piece.position) or parse(piece)
    )

    def run(*options):
        parsed.clear()
        sources = ("--authority=lcsh=lcsh.csv", "--authority=ours=ours.csv")
        ending = cli("run", "in.mrk", "-o", "out.mrk", "--offline", "--jobs=1", *sources, *options)
        assert ending.status == 0, ending.err
        return parsed.copy()

    assert run() == [1, 2, 3, 4, 5, 6, 7, 8]
    return run


def results(folder):
    return [(folder / name).read_bytes() for name in SAME_FILES]


def assert_same_as_afresh(run, folder):
    recalled = results(folder)
    shutil.rmtree(Workspace.locate().results)
    assert len(run()) == 8
    assert results(folder) == recalled


def test_a_repeat_run_links_only_the_records_with_questions(run, tmp_path):
    assert run() == [3, 6]
    assert_same_as_afresh(run, tmp_path)


def test_a_review_is_applied_without_linking_the_rest_again(run, cli, tmp_path):
    (question,) = csv_rows(tmp_path / "out-report" / "review.csv")
    table(tmp_path / "sheet.csv", question.keys(), {**question, "decision": "1"}.values())
    assert cli("review", "--import", "sheet.csv").status == 0
    assert run() == [3, 6]
    assert (tmp_path / "out.mrk").read_text(encoding="utf-8").count("王明$0") == 2
    assert_same_as_afresh(run, tmp_path)


@pytest.mark.parametrize(("wording", "uri"), [("Tides", TIDES), ("tables", "https://example.org/w")])
def test_rejecting_a_remembered_link_takes_it_away(run, tmp_path, wording, uri):
    assert uri in (tmp_path / "out.mrk").read_text(encoding="utf-8")
    with (
        closing(QuestionFile(tmp_path / "out-report")) as questions,
        closing(Decisions(Workspace.locate().decisions_file)) as decisions,
    ):
        review = Review(questions, decisions, "cataloguer")
        review.switch()
        review.narrow(wording)
        review.refuse_all()
    run()
    assert uri not in (tmp_path / "out.mrk").read_text(encoding="utf-8")
    assert_same_as_afresh(run, tmp_path)


def test_a_decision_that_is_taken_back_leaves_no_trace(run, cli, tmp_path):
    before = results(tmp_path)
    with (
        closing(QuestionFile(tmp_path / "out-report")) as questions,
        closing(Decisions(Workspace.locate().decisions_file)) as decisions,
    ):
        review = Review(questions, decisions, "cataloguer")
        review.switch()
        review.narrow("Tides")
        review.refuse_all()
    run()
    assert cli("decisions", "remove", "1").status == 0
    run()
    assert results(tmp_path) == before
    assert run() == [3, 6]


def test_a_changed_source_drops_everything(run, tmp_path):
    table(tmp_path / "lcsh.csv", ("uri", "name"), (TIDES + "00", "Tides"))
    assert len(run()) == 8
    assert (tmp_path / "out.mrk").read_text(encoding="utf-8").count(TIDES + "00") == 8


@pytest.mark.parametrize("option", ["--set=links.relationships=rda", "--profile=ncl", "--changed-only", "--to-utf8"])
def test_a_changed_setting_drops_everything(run, option):
    assert len(run(option)) == 8


def test_a_changed_product_drops_everything(run, tmp_path, monkeypatch):
    monkeypatch.setattr(result_cache, "CONFIG", tmp_path)
    rules = write(tmp_path / "rules.toml", "weight = 1")
    run()
    assert run() == [3, 6]
    write(rules, "weight = 10")
    assert len(run()) == 8


def test_a_changed_record_is_linked_afresh_and_the_cache_does_not_grow(run, tmp_path):
    write(tmp_path / "in.mrk", (tmp_path / "in.mrk").read_text(encoding="utf-8").replace("tables 8", "tables 9"))
    assert run() == [3, 6, 7, 8]
    assert len(list(Workspace.locate().results.iterdir())) == 4


def test_time_stamps_are_never_remembered(run):
    run("--set=agency=Ours")
    assert len(run("--set=agency=Ours")) == 8


def test_a_damaged_memory_is_made_again(run, tmp_path):
    before = results(tmp_path)
    for path in Workspace.locate().results.iterdir():
        path.write_bytes(path.read_bytes()[:-20])
    assert len(run()) == 8
    assert results(tmp_path) == before
