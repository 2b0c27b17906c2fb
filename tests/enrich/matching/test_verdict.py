"""A good candidate is not linked when another is nearly as good, or when the source may hold more."""

import pytest

from reconcilers.model import Kind
from tests.enrich.matching.weighing_support import entity, linked, verdict
from tests.support import record_text, table

BIRDS, MACHINES = (f"http://id.loc.gov/authorities/subjects/sh9900000{number}" for number in (1, 2))
OUTCOMES = [(True, "linked"), (False, "review")]


def test_a_reference_that_leads_to_two_subjects_is_a_question(enriched, tmp_path):
    field, columns = "=650  \\0$aCranes.", ("uri", "type", "name", "variants")
    birds, machines = (BIRDS, "topic", "Cranes (Birds)", "Cranes"), (MACHINES, "topic", "Hoisting machinery", "Cranes")
    done = enriched(record_text(field), lcsh=table(tmp_path / "both.csv", columns, birds, machines))
    assert (done.fields, done.rows[0]["status"]) == ([field], "review")
    assert set(done.rows[0]["candidates"].split()) == {BIRDS, MACHINES}


def test_a_reference_that_leads_to_one_subject_links(enriched, tmp_path):
    lcsh = table(tmp_path / "lcsh.csv", ("uri", "type", "name", "variants"), (BIRDS, "topic", "Gruidae", "Cranes"))
    assert enriched(record_text("=650  \\0$aCranes."), lcsh=lcsh).fields == [f"=650  \\0$aCranes.$0{BIRDS}"]


@pytest.mark.parametrize(
    ("kind", "heading", "one", "other"),
    [
        ("person", "Quillon, Ada, 1900-", "Quillon, Ada, 1900-1931", "Quillon, Ada, 1900-1980"),
        ("person", "Quillon, Ada B., 1900-", "Quillon, Ada Beth, 1900-", "Quillon, Ada Bryony, 1900-"),
        ("person", "歐陽楚翹 (清)", "歐陽楚翹, 1650-1710", "歐陽楚翹, 1801-1870"),
        (
            "organization",
            "Ely. Dept. of Salt & Water",
            "Ely. Department of Salt & Water",
            "Ely. Dept. of Salt and Water",
        ),
    ],
)
def test_two_records_that_would_each_be_linked_alone_are_a_question_together(kind, heading, one, other):
    assert [linked(verdict(heading, label, kind=Kind(kind))) for label in (one, other)] == [one, other]
    assert verdict(heading, one, other, kind=Kind(kind)).status == "review"


def test_a_poor_third_candidate_does_not_hide_the_runner_up():
    labels = "Quillon, Ada, 1900-1931", "Quillon, Ada, 1900-1980", "Quillon, Ada"
    found = verdict("Quillon, Ada, 1900-", *labels)
    assert (found.status, len(found.candidates)) == ("review", 3)


@pytest.mark.parametrize(("complete", "status"), OUTCOMES)
@pytest.mark.parametrize(
    ("heading", "candidate", "context"),
    [
        ("Quillon, Ada, 1900-", entity("Quillon, Ada, 1900-1980"), {}),
        ("Quillon, Ada B., 1900-", entity("Quillon, Ada Beth, 1900-"), {}),
        ("曹雪芹 (清)", entity("曹雪芹, 1717-1763"), {}),
        ("曹雪芹 (清)", entity("曹雪芹 (清)"), {}),
        ("Cranes", entity("Gruidae", Kind.TOPIC, variants=["Cranes"]), {}),
        ("Quillon, Ada", entity("Quillon, Ada"), {}),
        ("Smith, John", entity("Smith, John"), {"vocabulary": "lcnaf"}),
        ("Smith, John", entity("Smith, John"), {"controlled_by": "lcnaf"}),
        ("Quillon, Ada, 1900-", entity("Quillon, Ada, 1900-1980"), {"controlled_by": "twnaf"}),
    ],
)
def test_a_link_that_rests_on_there_being_no_other_needs_the_whole_answer(
    heading, candidate, context, complete, status
):
    assert verdict(heading, candidate, kind=candidate.kind, complete=complete, **context).status == status


@pytest.mark.parametrize(("complete", "status"), OUTCOMES)
def test_the_year_of_publication_leaves_one_bearer_only_if_all_were_seen(complete, status):
    both = "歐陽楚翹, 1880-1950", "歐陽楚翹, 1961-"
    assert verdict("歐陽楚翹", *both, year=1930, responsible=True, complete=complete).status == status


@pytest.mark.parametrize(
    ("heading", "candidate", "context"),
    [
        ("Salt mines", entity("Salt mines", Kind.TOPIC), {}),
        ("SALT MINES", entity("Salt mines", Kind.TOPIC), {}),
        ("Quillon, Ada, 1900-", entity("Quillon, Ada, 1900-"), {}),
        ("Ada Quillon, 1900-1980", entity("Quillon, Ada, 1900-1980"), {}),
        ("Smith, John (Potter)", entity("Smith, John (Potter)"), {"vocabulary": "lcnaf"}),
        ("Smith, John", entity("Smith, John, 1950-", titles=("Salt roads",)), {"titles": ("Salt roads",)}),
        ("Smith, John", entity("Smith, John, 1950-", isbns=("0306406152",)), {"isbns": ("0306406152",)}),
    ],
)
def test_the_very_heading_or_the_records_own_evidence_links_from_part_of_an_answer(heading, candidate, context):
    assert verdict(heading, candidate, kind=candidate.kind, complete=False, **context).status == "linked"


@pytest.mark.parametrize("context", [{"vocabulary": "lcnaf"}, {"controlled_by": "lcnaf"}])
def test_a_bare_name_is_not_called_established_from_part_of_an_answer(context):
    assert verdict("Quillon, Ada", "Quillon, Ada", complete=False, **context).status == "review"


def test_a_name_is_not_called_distinctive_from_part_of_an_answer():
    both = "歐陽楚翹, 1880-1950", "歐陽楚翹, 1961-"
    found = verdict("歐陽楚翹", *both, year=1930, responsible=True, complete=False)
    assert "evidence.distinctive_name" not in [reason.key for reason in found.candidates[0].reasons]


def test_what_the_record_says_of_another_body_does_not_make_an_answer_whole():
    office = entity("Ely. Department of Salt", Kind.ORGANIZATION, variants=["Salt Office"])
    other = entity("Salt Offices", Kind.ORGANIZATION, associates=("Quillon, Ada",))
    record = {"kind": Kind.ORGANIZATION, "names": ("Quillon, Ada",)}
    assert verdict("Salt Office", office, other, **record).status == "linked"
    assert verdict("Salt Office", office, other, complete=False, **record).status == "review"
