"""Which near misses are worth a cataloguer's time, and what a question says is missing."""

import pytest

from enrich.matching.corrections import likely_correction
from reconcilers.model import Answer, Form, Kind, Usage
from tests.enrich.matching.weighing_support import RULES, entity, evidence, linked, query, verdict


@pytest.mark.parametrize(
    ("kind", "heading", "label", "status"),
    [
        ("person", "Tillon, Elisabeth", "Quillon, Elisabeth", "unmatched"),
        ("person", "Orrery, Martina", "Orrery, Marlene", "unmatched"),
        ("person", "Eudoxus", "Doxus", "unmatched"),
        ("person", "Quilon, A.", "Quillan, Ada", "unmatched"),
        ("person", "Quillan, Ada", "Quillon, Ada", "review"),
        ("person", "Qiullon, Ada", "Quillon, Ada", "review"),
        ("person", "Tchernykh, Youri", "Chernyh, Iuri", "review"),
        ("person", "Quillon, Ron", "Quillon, Ronald", "review"),
        ("person", "Conrad of Ely", "Conradus, de Ely", "review"),
        ("person", "Smith, Ada B.", "Smith, Ada", "unmatched"),
        ("person", "Smith, Ada", "Smith, A. B.", "unmatched"),
        ("person", "Smith, Ada", "Smith, Ada B.", "review"),
        ("person", "Quillon, Ada B.", "Quillon, Ada", "review"),
        ("topic", "Irish salt industry--Early works", "Cornish salt industry--Early works", "unmatched"),
        ("topic", "Salt mines and mining--Iran", "Salt mines and mining--Iraq", "unmatched"),
        ("topic", "Salt mines and mining--Gambia", "Salt mines and mining--Zambia", "unmatched"),
        ("topic", "Salt--Korea (North)", "Salt--Korea (South)", "unmatched"),
        ("topic", "Salt--Study and teaching (Higher)", "Salt--Study and teaching", "unmatched"),
        ("topic", "Salt marsh animals", "Rare salt marsh animals", "unmatched"),
        ("topic", "Odo (Legendary character)", "Odo (Ship)", "unmatched"),
        ("topic", "Odo (Norse mythology)", "Odo (Norse mythological character)", "review"),
        ("topic", "Salt works--Labour", "Saltworks--Labor", "review"),
        ("topic", "Salt--Histroy", "Salt--History", "review"),
        ("organization", "Ely. Committee on Salt", "Ely. Committee on Salt and Tea", "unmatched"),
        ("organization", "Ely. Parliament (3rd : 1990). Senate", "Ely. Parliament. Senate", "unmatched"),
        ("place", "Ely--Census, 2020", "Ely--Census", "unmatched"),
        ("topic", "Suites (Jazz)", "Suites", "unmatched"),
        ("organization", "Ely Salt Union", "Ely Salt Union. Symposium", "unmatched"),
        ("person", "Smith, Eric", "Smith, Paul E.", "unmatched"),
        ("person", "Smith, Ada, 1900-1980", "Smith, Ada (Potter)", "unmatched"),
        ("place", "Ely--History", "Ely (England)--History", "review"),
        ("organization", "Ely Salt Company", "Ely Salt Company Limited", "review"),
        ("organization", "Salt Club (Lviv, Poland)", "Salt Club (Lviv, Ukraine)", "review"),
    ],
)
def test_a_slip_is_offered_and_another_word_is_not(kind, heading, label, status):
    assert verdict(heading, label, kind=Kind(kind)).status == status


def test_a_form_or_a_topic_is_nobodys_work():
    work = entity("Piano music. Selections", Kind.WORK, creator="Orr, Tom")
    assert verdict("Piano music. Selections", work, kind=Kind.WORK).status == "unmatched"
    heading, topic = Form("Salt", creator="Orr, Tom"), entity("Salt", Kind.UNKNOWN, "lcsh")
    assert verdict(heading, topic, kind=Kind.WORK, vocabulary="lcsh").status == "unmatched"


def test_agreeing_years_do_not_link_another_surname():
    assert verdict("Tillon, Elisabeth, 1900-1980", "Quillon, Elisabeth, 1900-1980").status == "review"


@pytest.mark.parametrize(
    ("kind", "heading", "label", "usage", "reason"),
    [
        ("place", "Iceland--Salt", "Ireland--Salt", Usage(has_main_term=True), "own_main_term"),
        ("topic", "Salt--History", "Salt (Law)--History", Usage(has_main_term=True), "own_main_term"),
        ("topic", "Salt--Iceland", "Salt--Ireland", Usage(known_words=frozenset(["iceland"])), "known_word"),
        ("person", "Quillan, Ada", "Quillon, Ada", Usage(500, 4, (1,)), "known_word"),
    ],
)
def test_what_the_file_establishes_is_no_misspelling(kind, heading, label, usage, reason):
    assert verdict(heading, label, kind=Kind(kind), usage=Usage()).status == "review"
    found = verdict(heading, label, kind=Kind(kind), usage=usage)
    assert (found.status, evidence(found)) == ("unmatched", {"ruled_out", reason})


def test_a_long_shot_comes_back_when_the_record_speaks_for_it():
    author = entity("Smith, Ada", titles=("Salt roads, 1990",))
    assert linked(verdict("Smith, Ada B.", author, titles=("Salt roads",)))


def test_a_merely_similar_name_or_a_homophone_does_not_block_the_very_name():
    assert linked(verdict("Quillon, Ada, 1900-", "Quillon, Ada, 1900-", "Quillan, Ada, 1900-")) == "Quillon, Ada, 1900-"
    ours, other = (entity("Wang, Ming, 1950-", uri=name, variants=[name]) for name in ("王明", "汪鳴"))
    assert [each.entity.uri for each in verdict("王明", ours, other).candidates] == ["王明"]
    assert verdict("王明", other).status == "review"


@pytest.mark.parametrize("ending", ["", "--Sources"])
@pytest.mark.parametrize(("year", "status"), [(2020, "linked"), (2021, "review"), (2024, "review"), (None, "review")])
def test_a_closed_period_links_when_the_book_came_out_before_it_closed(ending, year, status):
    found = verdict(f"Ely--History--2001-{ending}", f"Ely--History--2001-2021{ending}", kind=Kind.PLACE, year=year)
    assert found.status == status


def test_of_two_closed_periods_only_one_may_hold_the_book():
    periods = "Ely--History--2001-2010", "Ely--History--2001-2021"
    assert linked(verdict("Ely--History--2001-", *periods, kind=Kind.PLACE, year=2015)) == periods[1]
    assert verdict("Ely--History--2001-", *periods, kind=Kind.PLACE, year=2005).status == "review"


@pytest.mark.parametrize(
    ("kind", "heading", "label", "missing"),
    [
        ("person", "Smith, John", "Smith, John", "needs_more_than_name"),
        ("person", "Quillon, Ada", "Quillon, Ada, 1900-", "bare_name"),
        ("person", "Quillon, Ada, 1900-", "Quillon, Ada", "needs_authority_dates"),
        ("person", "Quillon, A., 1834-1920", "Quillon, Ada, 1834-1901", "needs_right_dates"),
        ("person", "Quillon, A.", "Quillon, Ada", "needs_full_name"),
        ("topic", "Mercury", "Mercury (Planet)", "needs_qualifier"),
        ("topic", "Salt minning", "Salt mining", "needs_spelling"),
        ("place", "Ely--History--2001-", "Ely--History--2001-2021", "needs_period"),
    ],
)
def test_a_question_says_what_is_missing(kind, heading, label, missing):
    assert [reason.key for reason in verdict(heading, label, kind=Kind(kind)).reasons] == [f"evidence.{missing}"]


@pytest.mark.parametrize(
    ("labels", "correction"),
    [
        (["Salt mining", "Malt mining"], "Salt mining"),
        (["Malt mining"], None),
        (["Salt mining", "Salt pinning"], "Salt mining"),
        (["Salt mining", "Salt manning"], None),
    ],
)
def test_a_likely_correction_is_the_only_near_heading(labels, correction):
    answer = Answer(tuple(entity(label, Kind.TOPIC) for label in labels))
    found = likely_correction(query("Salt minning", Kind.TOPIC), answer, RULES)
    assert (found and found.preferred.label) == correction
