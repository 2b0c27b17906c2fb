"""The headings, vocabularies and records that a decision must leave alone."""

from dataclasses import replace

import pytest

from tests.support import AUTHORITY, field_lines, record_text, table, write

MULLER = "Müller, Anna, 1900-"
NAME = "$aMüller, Anna,$d1900-"
WANG = "=100  1\\$a王明"
LC = "http://id.loc.gov/authorities/names/n0000000"


def dated(year):
    return f"=008  900101s{year}    ch {' ' * 17}chi d"


@pytest.mark.parametrize(
    ("decided", "other"),
    [
        (["=245  10$a詩集", dated(1990), WANG], ["=245  10$a詩集", dated(1991), WANG]),
        (["=245  10$a詩集", "=260  \\\\$cc1990", WANG], ["=245  10$a詩集", "=260  \\\\$cc1991", WANG]),
        (["=245  10$a詩集", WANG], ["=245  10$a文集", WANG]),
        ([WANG, "=500  \\\\$a詩人"], [WANG, "=500  \\\\$a化學家"]),
        (["=001  b1", "=245  10$a詩集", WANG], ["=001  b2", "=245  10$a詩集", WANG]),
    ],
    ids=["008", "imprint", "title", "no title", "001"],
)
def test_a_bare_name_is_settled_only_in_the_record_that_was_shown(library, decided, other):
    library.run(record_text(*decided))
    library.answer({"王明": 2})
    links = library.run(record_text(*decided), record_text(*other))
    assert [outcome for (_, tag), outcome in links.items() if tag == "100"] == ["2", "review"]


def test_authority_records_without_a_number_are_told_apart_by_their_citations(library):
    poet, chemist = (record_text(WANG, f"=670  \\\\$a{cited}", leader=AUTHORITY) for cited in ("詩集", "化學"))
    library.run(poet)
    library.answer({"王明": 2})
    assert library.run(chemist, poet) == {("1", "100"): "review", ("2", "100"): "2"}


def test_a_choice_of_a_person_does_not_reach_a_body_a_work_or_a_subdivided_subject(ran):
    ran.answer({MULLER: 3})
    fields = f"=710  2\\$a{MULLER}", f"=700  1\\{NAME}$tBriefe", f"=600  14{NAME}$xHomes"
    ran.run(ran.book("b9", "Neu", *fields))
    assert field_lines(ran.output)[2:] == list(fields)


def test_a_choice_does_not_overrule_the_link_that_a_field_has(ran):
    ran.answer({MULLER: 3})
    field = f"=100  1\\{NAME}$0https://example.org/p/4"
    ran.run(ran.book("b9", "Neu", field))
    assert field_lines(ran.output)[-1] == field


def test_the_newest_choice_holds(ran):
    ran.answer({MULLER: 3})
    decisions = ran.decisions()
    (first,) = decisions.in_force()
    decisions.add(replace(first, uri="https://example.org/p/4", entity=None))
    assert ran.run()["b1", "100"] == "4"


@pytest.mark.parametrize(
    ("source", "asked", "answer", "met", "reaches"),
    [
        ("lcnaf", f"=600  10{NAME}", f"{LC}2", f"=100  1\\{NAME}", True),
        ("fast", f"=600  17{NAME}$2fast", "http://id.worldcat.org/fast/2", f"=100  1\\{NAME}", False),
        ("fast", f"=600  17{NAME}$2fast", "http://id.worldcat.org/fast/2", f"=600  10{NAME}", False),
        ("lcnaf", f"=100  1\\{NAME}", "http://www.wikidata.org/entity/Q2", f"=600  10{NAME}", True),
        ("lcnaf", f"=100  1\\{NAME}", "http://www.wikidata.org/entity/Q2", f"=600  17{NAME}$2fast", False),
        ("lcnaf", f"=100  1\\{NAME}", "https://example.org/elsewhere/2", f"=600  10{NAME}", False),
    ],
)
def test_a_choice_carries_over_only_to_a_vocabulary_that_its_source_serves(
    library, source, asked, answer, met, reaches
):
    stem = LC if source == "lcnaf" else "http://id.worldcat.org/fast/"
    table(library.people, ("name", "uri"), (f"{MULLER}1980", f"{stem}1"), (f"{MULLER}1961", f"{stem}2"))
    library.run(library.book("b1", "Briefe", asked), source=source)
    library.answer({MULLER: answer})
    library.run(library.book("b2", "Neu", met), source=source)
    assert (answer in field_lines(library.output)[-1]) == reaches


@pytest.mark.parametrize(
    ("asked", "met", "outcome"),
    [(f"=100  1\\{NAME}", f"=600  10{NAME}", "unmatched"), (f"=600  10{NAME}", f"=100  1\\{NAME}", "review")],
)
def test_turning_down_lcs_candidates_holds_only_where_lc_is_the_one_source(library, asked, met, outcome):
    table(library.people, ("name", "uri"), (f"{MULLER}1980", f"{LC}1"), (f"{MULLER}1961", f"{LC}2"))
    library.run(library.book("b1", "Briefe", asked), source="lcnaf")
    library.answer({MULLER: "none"})
    assert library.run(library.book("b2", "Neu", met), source="lcnaf")["b2", met[1:4]] == outcome


def test_a_choice_of_a_subject_stays_in_its_vocabulary(library):
    stem = "http://id.loc.gov/authorities/subjects/sh9900000"
    table(
        library.people, ("name", "uri", "variants"), ("Gruidae", f"{stem}1", "Cranes"), ("Hoists", f"{stem}2", "Cranes")
    )
    library.run(library.book("b1", "Birds", "=650  \\0$aCranes"), source="lcsh")
    library.answer({"Cranes": "http://www.wikidata.org/entity/Q2"})
    others = "=650  \\7$aCranes$2fast", "=650  \\7$aCranes$2naf", "=650  \\2$aCranes"
    library.run(library.book("b2", "Ports", *others), source="lcsh")
    assert field_lines(library.output)[2:] == list(others)


@pytest.mark.parametrize(("answer", "outcome"), [("none", "review"), (7, "review"), (1, "1")])
def test_a_sole_bearer_is_not_linked_against_what_was_decided_in_other_records(library, answer, outcome):
    bearers = [("歐陽楚翹, 1880-1950", "https://example.org/p/1"), ("歐陽楚翹, 1961-", "https://example.org/p/7")]
    table(library.people, ("name", "uri"), *bearers)
    library.run(library.book("b1", "甲", "=100  1\\$a歐陽楚翹"))
    library.answer({"歐陽楚翹": answer})
    table(library.people, ("name", "uri"), bearers[0])
    assert library.run(library.book("b2", "乙", "=100  1\\$a歐陽楚翹"))["b2", "100"] == outcome


def test_a_choice_for_one_record_says_nothing_in_another(ran):
    ran.run(ran.book("b1", "甲", WANG), ran.book("b2", "乙", WANG))
    review = ran.review()
    review.next_record()
    review.accept(1)
    assert ran.run()["b2", "100"] == "review"
    assert "mei chose" not in str(ran.sheet())


def test_a_chosen_record_gains_2_only_for_its_own_wording(library):
    options = ("--profile", "ncl")
    rows = [("王明", "https://ld.ncl.edu.tw/authority/1"), ("王明, 1950-", "https://ld.ncl.edu.tw/authority/2")]
    table(library.people, ("name", "uri"), *rows)
    for number, (_, uri), code in zip(("b1", "b2"), rows, ("$2twnaf", ""), strict=True):
        library.run(library.book(number, number, WANG), options=options)
        library.answer({"王明": uri})
        library.run(options=options)
        assert field_lines(library.output)[-1] == f"{WANG}{code}$0{uri}"


def test_a_chosen_thing_goes_in_1_and_never_in_0(ran):
    item = "http://www.wikidata.org/entity/Q77"
    ran.answer({MULLER: item})
    ran.run(ran.book("b9", "Neu", f"=100  1\\{NAME}"))
    assert field_lines(ran.output)[-1] == f"=100  1\\{NAME}$1{item}"


def test_a_chosen_undifferentiated_record_gains_no_thing(library):
    fixed = "=008  " + "n" * 9 + "a" * 23 + "b" + "a" * 7
    shared = record_text(fixed, "=010  \\\\$an 00000001", "=024  7\\$a77$2viaf", WANG, leader=AUTHORITY)
    library.people = write(library.folder / "lc.mrk", shared)
    library.run(library.book("b1", "甲", WANG), source="lcnaf")
    library.answer({"王明": f"{LC}1"})
    library.run(source="lcnaf")
    assert field_lines(library.output)[-1] == f"{WANG}$0{LC}1"


def test_a_choice_of_a_work_does_not_reach_its_title_under_another_creator(library):
    works = [("Briefe", f"https://example.org/w/{number}", "work", MULLER) for number in (1, 2)]
    table(library.people, ("name", "uri", "type", "creator"), *works)
    library.run(library.book("b1", "Briefe", f"=100  1\\{NAME}"))
    library.answer({library.sheet()[0]["heading"]: "https://example.org/w/2"})
    library.run(library.book("b2", "Briefe", "=100  1\\$aOrr, Tom,$d1720-1790"))
    assert "/w/2" not in "".join(field_lines(library.output))
