import os
import shutil

import openpyxl
import pytest

from tests.support import table

MULLER = "Müller, Anna, 1900-"


def chosen(library):
    return {decision.heading: decision.uri.rpartition("/")[2] for decision in library.decisions().in_force()}


@pytest.mark.parametrize(
    "saving",
    [
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"encoding": "cp950", "delimiter": ";"},
        {"columns": ["decision", "heading"]},
        {"columns": ["question", "decision"]},
    ],
)
def test_the_sheet_comes_back_as_people_save_it(ran, saving):
    wang, muller = ran.sheet()
    ending = ran.take(ran.filled({"王明": " 2.0", MULLER: "NONE"}, rows=[muller, wang], **saving))
    assert (ending.status, ending.err) == (0, "")
    assert chosen(ran) == {"王明": wang["candidate_2"][-1], MULLER: ""}


def test_a_workbook_with_a_title_row(ran):
    book = openpyxl.Workbook()
    for row in (["March review"], [], ["Decision", "Heading"], [1, "王明"], [], [None, MULLER]):
        book.active.append(row)
    book.save(ran.folder / "review.xlsx")
    assert "saved: 1. Saved already: 0. Left blank: 1." in ran.take(ran.folder / "review.xlsx").out
    assert chosen(ran) == {"王明": ran.sheet()[0]["candidate_1"][-1]}


def test_a_heading_that_its_code_page_could_not_hold(ran):
    ran.take(table(ran.folder / "lossy.csv", ("heading", "decision"), ("M?ller, Anna, 1900-", "none")))
    assert chosen(ran) == {MULLER: ""}


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("7", "no candidate 7"),
        ("0", "no candidate 0"),
        ("maybe", "not a candidate's number"),
        ("1.13231E+08", "not a candidate's number"),
        ("javascript:alert(1)", "not a candidate's number"),
        ("https://isni.org/isni/0000000000000002", "not a well-formed isni"),
        ("http://id.loc.gov/authorities/subjects/sh85000001", "is from lcsh"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_kept(ran, answer, cause):
    ending = ran.take(ran.filled({"王明": answer, MULLER: "none"}))
    assert ending.status == 3
    assert "filled.csv: row 2: " in ending.err
    assert cause in ending.err
    assert chosen(ran) == {MULLER: ""}


def test_two_answers_to_one_question_are_both_refused(ran):
    ending = ran.take(table(ran.folder / "twice.csv", ("heading", "decision"), ("王明", 1), ("王明", 2), ("李四", 1)))
    assert ending.err.count("answers the same question differently") == 2
    assert "row 4: '李四' is not among" in ending.err
    assert chosen(ran) == {}


def test_a_sheet_of_which_only_some_columns_were_sorted(ran):
    _, muller = ran.sheet()
    ending = ran.take(ran.filled({"王明": "1"}, rows=[muller | {"heading": "王明"}]))
    assert "belong to different rows" in ending.err
    assert chosen(ran) == {}


def test_importing_again_saves_only_what_changed(ran):
    ran.take(ran.filled({"王明": "1", MULLER: "1"}))
    assert "saved: 1. Saved already: 1." in ran.take(ran.filled({"王明": "1", MULLER: "none"})).out
    assert [holds for _, holds in ran.decisions().history()] == [True, False, True]


def test_a_pasted_uri_brings_its_description(ran):
    ran.answer({MULLER: 5})
    assert ran.decisions().in_force()[0].entity.identifiers == ("http://www.wikidata.org/entity/Q1005",)


@pytest.fixture
def stale(ran):
    """The rows of a report that a later run, with other candidates and a new record, has moved aside."""
    rows = ran.sheet()
    table(
        ran.people,
        ("name", "uri"),
        *((f"王明, 19{n}0-", f"https://example.org/p/{n}") for n in (7, 8)),
        *((f"{MULLER}19{n}0", f"https://example.org/q/{n}") for n in (7, 8)),
    )
    ran.run(ran.catalogue.read_text(encoding="utf-8"), ran.book("b9", "新書", "=100  1\\$a王明"))
    return rows


@pytest.mark.parametrize("columns", [None, ["heading", "decision", "question"], ["heading", "decision", "candidate_2"]])
def test_a_number_means_what_the_row_showed_after_a_later_run(ran, stale, columns):
    assert ran.take(ran.filled({"王明": "2"}, columns, stale)).status == 0
    links = ran.run()
    assert (links["b2", "100"], links["b9", "100"]) == (stale[0]["candidate_2"][-1], "review")


def test_a_number_that_may_mean_two_candidates_is_refused(ran, stale):
    sheet = ran.filled({"王明": "2"}, ["heading", "decision"], stale)
    assert "may have been another in an earlier report" in ran.take(sheet).err
    assert chosen(ran) == {}
    (earlier,) = ran.folder.glob("report.2*")
    assert ran.cli("review", earlier, "--import", sheet).status == 0
    assert chosen(ran) == {"王明": stale[0]["candidate_2"][-1]}


def test_a_sheet_saved_before_the_later_run_is_the_earlier_reports(ran, stale):
    sheet = ran.filled({"王明": "2"}, ["heading", "decision"], stale)
    (earlier,) = ran.folder.glob("report.2*")
    for path, saved in ((earlier / "questions.sqlite", 1e9), (sheet, 1e9 + 60)):
        os.utime(path, (saved, saved))
    assert ran.take(sheet).status == 0
    assert chosen(ran) == {"王明": stale[0]["candidate_2"][-1]}


def test_when_the_earlier_report_is_gone_only_the_rows_own_cells_count(ran, stale):
    shutil.rmtree(*ran.folder.glob("report.2*"))
    assert ran.take(ran.filled({MULLER: "2"}, ["heading", "decision", "question"], stale)).status == 3
    assert ran.take(ran.filled({MULLER: "2"}, None, stale)).status == 0
    assert chosen(ran) == {MULLER: stale[1]["candidate_2"][-1]}


def test_a_newer_sheet_is_refused(ran):
    ending = ran.take(ran.filled({"王明": "1"}, rows=[ran.sheet()[0] | {"question": "q2-0123"}]))
    assert (ending.status, "newer marc-enrich" in ending.err) == (1, True)
