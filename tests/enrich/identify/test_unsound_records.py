"""Records that an identifier or a name leads to, but that must give a heading nothing."""

import pytest

from tests.support import AUTHORITY, record_text, table, write

LC, OTHER_LC = (f"http://id.loc.gov/authorities/names/n9900000{number}" for number in (1, 2))
OURS = "https://example.org/names/1"
Q = "http://www.wikidata.org/entity/Q7"
VIAF = "http://viaf.org/viaf/77"
NAME, FIELD = "Quill, Ida, 1901-1980", "=100  1\\$aQuill, Ida,$d1901-1980."
RARE = "Quillerton, Idabelle"
CITES_VIAF = "=024  7\\$a77$2viaf"
UNDIFFERENTIATED = "=008  " + "n" * 9 + "a" * 23 + "b" + "a" * 7
DELETED = AUTHORITY.replace("00000nz", "00000dz")


@pytest.fixture
def people(tmp_path):
    def make(*rows):
        columns = ("uri", "name", "viaf", "wikidata", "lccn", "birth", "titles")
        path = tmp_path / f"{len(list(tmp_path.glob('*.csv')))}.csv"
        return table(path, ("type", *columns), *(("person", *(row.get(name, "") for name in columns)) for row in rows))

    return make


def person(uri, name=NAME, **facts):
    return {"uri": uri, "name": name, **facts}


@pytest.mark.parametrize(
    ("fixed", "leader", "gained"),
    [((), AUTHORITY, f"$0{LC}$1{VIAF}"), ((UNDIFFERENTIATED,), AUTHORITY, ""), ((), DELETED, "")],
    ids=["sound", "undifferentiated", "deleted"],
)
def test_a_text_identifier_gains_uris_only_from_a_sound_record(enriched, tmp_path, fixed, leader, gained):
    lcnaf = write(tmp_path / "lc.mrk", record_text(*fixed, "=010  \\\\$an 99000001", CITES_VIAF, FIELD, leader=leader))
    field = f"{FIELD}$0(DLC)n  99000001"
    assert enriched(record_text(field), lcnaf=lcnaf).fields == [field + gained]


@pytest.mark.parametrize("given", ["", "$1" + VIAF])
def test_a_name_that_several_people_share_gains_no_thing_from_elsewhere(enriched, people, tmp_path, given):
    shared = record_text(UNDIFFERENTIATED, "=010  \\\\$an 99000001", CITES_VIAF, FIELD, leader=AUTHORITY)
    done = enriched(record_text(FIELD + given), lcnaf=write(tmp_path / "lc.mrk", shared), wikidata=people(person(Q)))
    assert done.fields == [FIELD + given]


def test_a_merged_number_gains_the_uri_that_is_current(enriched, tmp_path):
    lcnaf = write(tmp_path / "lc.mrk", record_text("=010  \\\\$an 99000001$zn 99000002", FIELD, leader=AUTHORITY))
    field = f"{FIELD}$0(DLC)n  99000002"
    assert enriched(record_text(field), lcnaf=lcnaf).fields == [f"{field}$0{LC}"]


@pytest.mark.parametrize("given", ["$0(DLC)n  99000001$0(DLC)n  99000002", "$0(DLC)n  99000002"])
def test_text_identifiers_that_disagree_or_name_another_gain_nothing(enriched, people, given):
    lcnaf = people(person(LC, viaf="77"), person(OTHER_LC, "Reed, Tom, 1720-1790", viaf="78"))
    assert enriched(record_text(FIELD + given), lcnaf=lcnaf).fields == [FIELD + given]


def test_a_thing_that_two_name_records_claim_leads_to_neither(enriched, people):
    lcnaf = people(*(person(uri, "奎爾, 1901-1980", viaf="77") for uri in (LC, OTHER_LC)))
    assert enriched(record_text(f"{FIELD}$1{VIAF}"), lcnaf=lcnaf).fields == [f"{FIELD}$1{VIAF}"]


def test_an_identifier_that_someone_elses_record_claims_too_is_left_out(enriched, people):
    lcnaf, wikidata = people(person(LC, viaf="77")), people(person(Q, "Reed, Tom, 1720-1790", viaf="77"))
    assert enriched(record_text(FIELD), lcnaf=lcnaf, wikidata=wikidata).fields == [f"{FIELD}$0{LC}"]


def test_a_crossed_record_must_have_the_dates_of_the_first_when_the_heading_has_none(enriched, people):
    lcnaf = people(person(LC, f"{RARE}, 1901-1980"))
    wikidata = people(person(Q, f"{RARE}, 1801-1870", lccn="n99000001"))
    field = f"=100  1\\$a{RARE}.$0{LC}"
    assert enriched(record_text(field), lcnaf=lcnaf, wikidata=wikidata).fields == [field]


def test_a_crossed_record_that_ties_itself_to_another_authority_gives_nothing(enriched, people):
    lcnaf, wikidata = people(person(LC, viaf="77")), people(person(Q, viaf="77", lccn="n99000002"))
    assert Q not in enriched(record_text(FIELD), lcnaf=lcnaf, wikidata=wikidata).fields[0]


def test_a_bare_name_alone_does_not_tie_two_sources_together(enriched, people):
    field = f"=100  1\\$a{RARE}."
    done = enriched(record_text(field), lcnaf=people(person(LC, RARE)), wikidata=people(person(Q, RARE)))
    assert done.fields == [f"{field}$0{LC}"]


@pytest.mark.parametrize(("birth", "gained"), [("1901", f"$1{Q}"), ("1801", "")])
def test_the_years_in_the_first_record_tell_whether_a_second_is_the_same_person(enriched, people, birth, gained):
    field = f"=100  1\\$a{RARE}."
    lcnaf, wikidata = people(person(LC, RARE, birth="1901")), people(person(Q, RARE, birth=birth))
    assert enriched(record_text(field), lcnaf=lcnaf, wikidata=wikidata).fields == [f"{field}$0{LC}{gained}"]


def test_a_doubtful_candidate_in_a_second_source_gives_nothing(enriched, people):
    done = enriched(record_text(FIELD), lcnaf=people(person(LC)), wikidata=people(person(Q, "Quill, Ida")))
    assert done.fields == [f"{FIELD}$0{LC}"]


def test_a_see_also_reference_links_to_another_record(enriched, people):
    see_also = "=500  1\\$aReed, Tom,$d1720-1790"
    lcnaf = people(person(LC), person(OTHER_LC, "Reed, Tom, 1720-1790"))
    assert enriched(record_text(FIELD, see_also, leader=AUTHORITY), lcnaf=lcnaf).fields[-1] == f"{see_also}$0{OTHER_LC}"


@pytest.mark.parametrize(
    ("title", "links"), [("=730  0\\$aSalt chronicle.", True), ("=245  00$aSalt chronicle.", False)]
)
def test_a_title_alone_identifies_a_work_only_in_a_controlled_field(enriched, tmp_path, title, links):
    lcnaf = table(tmp_path / "lc.csv", ("uri", "type", "name"), (LC, "work", "Salt chronicle"))
    assert (LC in "".join(enriched(record_text(title), lcnaf=lcnaf).fields)) == links


def test_the_main_term_never_displaces_the_whole_heading_or_a_question_about_it(enriched, tmp_path):
    stem = "http://id.loc.gov/authorities/subjects/sh9900000"
    labels = "Tides", "Tides--Wales", "Tides--Table", "Mercury (Planet)"
    lcsh = table(tmp_path / "lcsh.csv", ("uri", "name"), *((f"{stem}{at}", name) for at, name in enumerate(labels)))
    fields = ["=650  \\0$aTides$zWales.", "=650  \\0$aTides$vTables.", "=650  \\0$aMercury$xHistory."]
    done = enriched(record_text(*fields), "--set", "links.main_term=true", lcsh=lcsh)
    assert done.fields == [f"{fields[0]}$0{stem}1", *fields[1:]]


def test_a_subdivided_names_main_term_gains_no_thing(enriched, people):
    field = "=600  10$aQuill, Ida,$d1901-1980$xHomes."
    sources = {"lcnaf": people(person(LC, viaf="77")), "lcsh": people(person(OURS, "Reed, Tom"))}
    done = enriched(record_text(field), "--set", "links.main_term=true", **sources)
    assert done.fields == [f"{field}$0{LC}"]


def test_a_link_that_names_someone_else_keeps_the_name_from_being_searched(enriched, people):
    field = f"{FIELD}$0{OTHER_LC}"
    lcnaf = people(person(OTHER_LC, "Reed, Tom, 1720-1790"))
    assert enriched(record_text(field), lcnaf=lcnaf, wikidata=people(person(Q))).fields == [field]


def test_a_number_of_another_vocabulary_stands_in_the_way_of_a_match_by_name(enriched, tmp_path):
    lcsh = table(tmp_path / "lcsh.csv", ("uri", "name"), ("http://id.loc.gov/authorities/subjects/sh99000001", "Tides"))
    field = "=650  \\0$aTides.$0(DNLM)D000001"
    assert enriched(record_text(field), lcsh=lcsh).fields == [field]


def test_a_name_is_not_searched_in_a_file_where_the_thing_led_to_someone_else(enriched, people):
    lcnaf = people(person(LC), person(OTHER_LC, "Reed, Tom, 1720-1790"))
    field = f"{FIELD}$1{Q}"
    assert enriched(record_text(field), lcnaf=lcnaf, wikidata=people(person(Q, lccn="n99000002"))).fields == [field]


def test_a_thing_that_two_of_a_librarys_own_records_claim_leads_to_neither(enriched, people):
    ours = people(*(person(uri, "奎爾, 1901-1980", viaf="77") for uri in (OURS, f"{OURS}0")))
    assert enriched(record_text(f"{FIELD}$1{VIAF}"), ours=ours).fields == [f"{FIELD}$1{VIAF}"]


def test_a_subdivided_subjects_link_to_the_name_alone_gains_none_of_the_names_things(enriched, people):
    field = f"=600  10$aQuill, Ida,$d1901-1980$xHomes.$0{LC}"
    assert enriched(record_text(field), lcnaf=people(person(LC, viaf="77"))).fields == [field]


def test_a_title_under_a_creator_is_not_given_the_anonymous_work_of_that_title(enriched, tmp_path):
    lcnaf = table(tmp_path / "lc.csv", ("uri", "type", "name"), (LC, "work", "Salt chronicle"))
    field = "=700  12$aQuill, Ida.$tSalt chronicle."
    assert enriched(record_text(field), lcnaf=lcnaf).fields == [field]


def test_a_common_name_is_established_only_in_the_file_that_its_field_names(enriched, people):
    fields = ["=600  10$aSmith, John.", "=700  1\\$aSmith, John."]
    sources = {"lcnaf": people(person(LC, "Smith, John")), "wikidata": people(person(Q, "Smith, John"))}
    done = enriched("".join(map(record_text, fields)), **sources)
    assert done.fields == [f"{fields[0]}$0{LC}", fields[1]]
