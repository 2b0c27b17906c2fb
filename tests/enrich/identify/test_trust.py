"""Which identifiers survive when the sources disagree: the field's own outrank those that a record only cites."""

import pytest

from tests.enrich.identify.authority_file import NAMES, saved
from tests.support import AUTHORITY, record_text, table

LC, OTHER_LC = f"{NAMES}n99000041", f"{NAMES}n99000042"
OURS = "https://example.org/names/41"
Q = "http://www.wikidata.org/entity/Q41"
VIAF, OTHER_VIAF = "http://viaf.org/viaf/410", "http://viaf.org/viaf/420"
NAME, ANCESTOR = "Sedge, Nora, 1911-1990", "Sedge, Nora, 1790-1850"
FIELD = "=700  1\\$aSedge, Nora,$d1911-1990."
CITED = ("viaf", "wikidata", "lccn")


def person(uri, name=NAME, **cited):
    return "person", uri, name, *(cited.get(scheme, "") for scheme in CITED)


@pytest.fixture
def run(enriched, tmp_path):
    """What the field gains after the subfields that it is given, and its row in the report."""

    def run(given="", **sources):
        columns = ("type", "uri", "name", *CITED)
        files = {name: table(tmp_path / f"{name}.csv", columns, *rows) for name, rows in sources.items()}
        done = enriched(record_text(FIELD + given), **files)
        return done.fields[0].removeprefix(FIELD + given), done.rows[0]

    return run


def test_a_cited_identifier_that_someone_else_claims_too_is_left_out(run):
    gained, row = run(lcnaf=[person(LC, viaf="410")], wikidata=[person(Q, ANCESTOR, viaf="410")])
    assert gained == f"$0{LC}"
    assert f"{Q} is not used" in row["reasons"]


def test_a_cited_identifier_stays_when_its_other_claimant_only_cites_another_record(run):
    gained, _ = run(lcnaf=[person(LC, viaf="410")], wikidata=[person(Q, viaf="410", lccn="n99000042")])
    assert gained == f"$0{LC}$1{VIAF}"


@pytest.mark.parametrize(("given", "expected"), [("", f"$0{LC}$1{VIAF}"), (f"$0{LC}", f"$1{VIAF}")])
def test_the_headings_own_record_stays_when_someone_else_claims_it(run, given, expected):
    gained, _ = run(given, lcnaf=[person(LC, viaf="410")], wikidata=[person(Q, ANCESTOR, lccn="n99000041")])
    assert gained == expected


def test_a_name_match_is_a_question_when_the_fields_identifier_is_someone_elses(run):
    gained, row = run(f"$1{Q}", lcnaf=[person(LC)], wikidata=[person(Q, ANCESTOR)])
    assert (gained, row["status"], row["candidates"]) == ("", "review", LC)


def test_the_record_that_the_field_names_is_used_though_it_cites_another_cluster(run):
    gained, row = run(f"$0{LC}$1{OTHER_VIAF}", lcnaf=[person(LC, viaf="410", wikidata="Q41")])
    assert gained == f"$1{Q}"
    assert f"more than one viaf identifier ({VIAF})" in row["reasons"]


def test_of_two_records_with_the_fields_number_the_one_that_it_names_is_used(run):
    gained, _ = run(f"$0{LC}", lcnaf=[person(LC, viaf="410"), person(OTHER_LC, viaf="420", lccn="n99000041")])
    assert gained == f"$1{VIAF}"


def test_the_survivor_of_a_merger_is_trusted_as_the_fields_old_number_was(enriched, tmp_path):
    survivor = record_text(
        "=010  \\\\$an99000041$zn99000042",
        "=024  7\\$a410$2viaf",
        "=100  1\\$aSedge, Nora,$d1911-1990",
        leader=AUTHORITY,
    )
    wikidata = table(tmp_path / "items.csv", ("type", "uri", "name", *CITED), person(Q, ANCESTOR, lccn="n99000041"))
    field = f"{FIELD}$0(DLC)n  99000042"
    done = enriched(record_text(field), wikidata=wikidata, **saved(tmp_path, lcnaf=[survivor]))
    assert done.fields == [f"{field}$0{LC}$1{VIAF}"]


def test_a_link_that_is_there_gains_nothing_that_would_depend_on_where_one_starts(run):
    gained, row = run(
        f"$0{OURS}",
        ours=[person(OURS)],
        wikidata=[person(Q)],
        viaf=[person(VIAF, wikidata="Q42")],
    )
    assert (gained, row["status"], row["uri"]) == ("", "kept", OURS)
    assert "contradict each other" in row["reasons"]
