"""Works, `lookup`, `evaluate` and the review screen's search, against the imitation."""

import pytest

from enrich.common.job import Job
from enrich.report.questions.question_file import open_questions
from enrich.review.search import opened_finder
from tests.imitation.replies import statement
from tests.imitation.world import Thing, everywhere
from tests.support import csv_rows, field_lines, record_text, write

AUSTEN = everywhere(1, "Austen, Jane", "1775-1817")
NAME = "=700  1\\$aAusten, Jane,$d1775-1817."
NAME_TITLE = "=700  12$aAusten, Jane,$d1775-1817.$tEmma."
BY_AUSTEN = {"P50": [statement({"id": AUSTEN.item})]}
WORK = Thing("Emma", tag="130", item="Q100", classes=("Q7725634",), claims=BY_AUSTEN)
EDITION = Thing("Emma", tag="130", item="Q101", classes=("Q3331189",), claims=BY_AUSTEN)


@pytest.fixture
def run(cli, server, tmp_path):
    def run(field):
        given = write(tmp_path / "in.mrk", record_text(field))
        assert cli("run", given, "-o", tmp_path / "out.mrk", *server.arguments()).status == 0
        return field_lines(tmp_path / "out.mrk")[0], csv_rows(tmp_path / "out-report" / "links.csv")[0]["status"]

    return run


def test_a_name_and_title_links_to_the_work_and_never_to_its_author_or_an_edition(run, server):
    server.things = [AUSTEN, EDITION, WORK]
    server.fail("403")
    assert run(NAME_TITLE) == (NAME_TITLE, "deferred")
    server.heal()
    assert run(NAME_TITLE) == (NAME_TITLE + WORK.links, "linked")


def test_lookup_asks_the_services_and_says_which_is_silent(cli, server):
    server.things = [AUSTEN]
    server.fail("403", "viaf")
    ending = cli("lookup", AUSTEN.heading, *server.arguments())
    assert all(line in ending.out for line in ("lcnaf: linked", "wikidata: linked", "viaf: deferred", AUSTEN.lc_uri))


def test_evaluate_finds_hidden_links_again(cli, server, tmp_path):
    server.things = [AUSTEN]
    ending = cli("evaluate", write(tmp_path / "in.mrk", record_text(NAME + AUSTEN.links)), *server.arguments())
    assert ending.out.splitlines()[1].split()[:4] == ["person", "1", "1", "0"]


def test_the_review_screen_searches_the_services_that_the_run_asked(run, server, tmp_path):
    eliot = everywhere(3, "Eliot, George", "1819-1880")
    server.things = [AUSTEN, everywhere(2, "Austen, Jane", "1901-1980"), eliot]
    assert run("=700  1\\$aAusten, Jane.")[1] == "review"
    (question,) = open_questions(tmp_path / "out-report", 5)
    server.fail("403", "isni")
    with opened_finder(Job.load(tmp_path / "out-report"), live=True) as finder:
        found = finder.search(question, "Eliot, George")
    assert found.candidates[0].entity.uri == eliot.lc_uri
    assert [trouble.split()[0] for trouble in found.troubles] == ["isni"]
