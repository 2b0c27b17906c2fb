"""Which source gives $0, and what crossing from one identifier to the others may add."""

import pytest

from tests.support import AUTHORITY, record_text, table, write

LC = "http://id.loc.gov/authorities/names/n99000001"
OTHER_LC = "http://id.loc.gov/authorities/names/n99000002"
TW = "https://ld.ncl.edu.tw/authority/7"
OURS = "https://example.org/names/1"
Q = "http://www.wikidata.org/entity/Q7"
VIAF = "http://viaf.org/viaf/77"
NAME = "Quill, Ida, 1901-1980"
FIELD = "=100  1\\$aQuill, Ida,$d1901-1980."
COLUMNS = ("uri", "name", "viaf", "wikidata", "lccn", "titles")


@pytest.fixture
def source(tmp_path):
    def make(*entities):
        rows = [("person", *(entity.get(column, "") for column in COLUMNS)) for entity in entities]
        return table(tmp_path / f"{len(list(tmp_path.glob('*.csv')))}.csv", ("type", *COLUMNS), *rows)

    return make


def person(uri, name=NAME, **cited):
    return {"uri": uri, "name": name, **cited}


@pytest.mark.parametrize(
    ("profile", "loaded", "added"),
    [
        ("pcc", ("lcnaf", "twnaf", "ours"), f"$0{LC}"),
        ("pcc", ("twnaf", "ours"), f"$0{TW}"),
        ("pcc", ("ours",), f"$0{OURS}"),
        ("ncl", ("lcnaf", "twnaf", "ours"), f"$2twnaf$0{TW}"),
        ("ncl", ("lcnaf", "ours"), f"$0{OURS}"),
    ],
)
def test_the_profiles_first_source_gives_the_only_authority_uri(enriched, source, profile, loaded, added):
    uris = {"lcnaf": LC, "twnaf": TW, "ours": OURS}
    done = enriched(record_text(FIELD), "--profile", profile, **{name: source(person(uris[name])) for name in loaded})
    assert done.fields == [FIELD + added]


def test_a_subject_links_only_in_the_vocabulary_that_it_names(enriched, source):
    lines = [f"=600  1{second}$aQuill, Ida,$d1901-1980.{code}" for second, code in ("0 ", "4 ", ("7", "$2fast"))]
    lines = [line.strip() for line in lines]
    done = enriched(record_text(*lines), ours=source(person(OURS)))
    assert done.fields == [lines[0], f"{lines[1]}$0{OURS}", lines[2]]
    assert done.summary["vocabularies_without_source"] == {"fast": 1, "lcnaf": 1}


def test_a_subject_vocabulary_is_no_name_file(enriched, source):
    assert enriched(record_text(FIELD), fast=source(person("http://id.worldcat.org/fast/1"))).fields == [FIELD]


def test_identifiers_cross_to_a_source_that_spells_the_name_otherwise(enriched, source):
    wikidata = source(person(Q, "奎爾, 1901-1980", viaf="77", lccn="n99000001"))
    assert enriched(record_text(FIELD), lcnaf=source(person(LC)), wikidata=wikidata).fields == [
        f"{FIELD}$0{LC}$1{VIAF}$1{Q}"
    ]


def test_a_thing_leads_back_to_the_name_file(enriched, source):
    lcnaf = source(person(LC, "奎爾, 1901-1980"))
    done = enriched(record_text(FIELD), lcnaf=lcnaf, wikidata=source(person(Q, lccn="n99000001")))
    assert done.fields == [f"{FIELD}$0{LC}$1{Q}"]


def test_two_identifiers_of_one_scheme_are_both_left_out(enriched, source):
    lcnaf = source(person(LC, viaf="77", wikidata="Q7"))
    done = enriched(record_text(FIELD), lcnaf=lcnaf, wikidata=source(person(Q, viaf="78")))
    assert done.fields == [f"{FIELD}$0{LC}$1{Q}"]
    assert "more than one viaf identifier" in done.rows[0]["reasons"]


def test_two_items_that_claim_one_authority_are_both_left_out(enriched, source):
    wikidata = source(person(Q, lccn="n99000001", viaf="77"), person(Q + "0", lccn="n99000001"))
    assert enriched(record_text(FIELD), lcnaf=source(person(LC)), wikidata=wikidata).fields == [f"{FIELD}$0{LC}"]


def test_a_crossed_record_of_someone_else_gives_nothing(enriched, source):
    father = source(person(Q, "Quill, Ida, 1840-1899", viaf="77"))
    done = enriched(record_text(FIELD), lcnaf=source(person(LC, wikidata="Q7")), wikidata=father)
    assert done.fields == [f"{FIELD}$0{LC}"]
    assert "names someone or something else" in done.rows[0]["reasons"]


def test_a_namesake_that_cites_another_authority_gives_nothing(enriched, source):
    done = enriched(record_text(FIELD), lcnaf=source(person(LC)), wikidata=source(person(Q, lccn="n99000002")))
    assert done.fields == [f"{FIELD}$0{LC}"]


def test_a_link_that_is_there_leads_on_and_is_not_repeated(enriched, source):
    field = f"{FIELD}$0{LC.replace('http', 'https')}$1https://www.wikidata.org/wiki/Q7"
    done = enriched(record_text(field), lcnaf=source(person(LC, viaf="77", wikidata="Q7")))
    assert (done.fields, done.rows[0]["status"]) == ([f"{field}$1{VIAF}"], "kept")


def test_a_link_that_names_someone_else_leads_nowhere(enriched, source):
    field = f"{FIELD}$0{OTHER_LC}"
    lcnaf = source(person(LC), person(OTHER_LC, "Reed, Tom, 1720-1790", viaf="77"))
    done = enriched(record_text(field), lcnaf=lcnaf)
    assert done.fields == [field]
    assert "names someone or something else" in done.rows[0]["reasons"]


def test_a_name_match_that_disagrees_with_the_fields_own_identifier_is_a_question(enriched, source):
    field = f"{FIELD}$1http://viaf.org/viaf/78"
    done = enriched(record_text(field), lcnaf=source(person(LC, viaf="77")))
    assert (done.fields, done.rows[0]["status"]) == ([field], "review")


def test_a_text_identifier_gains_its_uri_with_no_source_at_all(enriched):
    lines = [f"{FIELD}$0(DLC)n  99000001", "=650  \\7$aTides.$2fast$0(OCoLC)fst00000123"]
    done = enriched(record_text(*lines))
    assert done.fields == [f"{lines[0]}$0{LC}", f"{lines[1]}$0http://id.worldcat.org/fast/123"]


def test_a_text_identifier_of_another_vocabulary_gains_nothing(enriched):
    field = "=650  \\0$aTides.$0(DNLM)D000001"
    done = enriched(record_text(field))
    assert (done.fields, done.rows[0]["status"]) == ([field], "skipped")


def test_a_names_link_on_a_subdivided_subject_leads_to_no_thing(enriched, source):
    field = f"=600  10$aQuill, Ida,$d1901-1980$xHomes.$0{LC}"
    assert enriched(record_text(field), wikidata=source(person(Q, lccn="n99000001"))).fields == [field]


def test_one_bare_name_is_two_people_in_two_records(enriched, source):
    ours = source(
        person(OURS, "王明, 1904-1974", titles="潮汐的故事"), person(OURS + "0", "王明, 1911-1992", titles="山中歲月記")
    )
    books = [record_text("=100  1\\$a王明", f"=245  10$a{title}") for title in ("潮汐的故事", "山中歲月記", "其他")]
    rows = enriched("".join(books), ours=ours).rows
    assert [(row["status"], row["uri"]) for row in rows] == [("linked", OURS), ("linked", OURS + "0"), ("review", "")]


def test_a_bare_name_with_several_bearers_in_one_file_is_not_sure_in_the_next(enriched, source):
    field = "=100  1\\$aQuillerton, Idabelle Zenobia."
    name = "Quillerton, Idabelle Zenobia"
    ours = source(person(OURS, name))
    assert enriched(record_text(field), ours=ours).fields == [f"{field}$0{OURS}"]
    lcnaf = source(person(LC, f"{name}, 1801-1850"), person(OTHER_LC, f"{name}, 1901-1980"))
    done = enriched(record_text(field), lcnaf=lcnaf, ours=ours)
    assert (done.fields, done.rows[0]["status"]) == ([field], "review")
    assert set(done.rows[0]["candidates"].split()) == {LC, OTHER_LC, OURS}


def test_the_main_term_alone_is_linked_only_on_request(enriched, tmp_path):
    uri = "http://id.loc.gov/authorities/subjects/sh99000001"
    lcsh = table(tmp_path / "lcsh.csv", ("uri", "name", "wikidata"), (uri, "Tides", "Q7"))
    field = "=650  \\0$aTides$zWales."
    assert enriched(record_text(field), lcsh=lcsh).fields == [field]
    assert enriched(record_text(field), "--set", "links.main_term=true", lcsh=lcsh).fields == [f"{field}$0{uri}"]


def test_a_librarys_own_record_finds_twnaf_by_control_number_before_any_name(enriched, tmp_path):
    bearers = [
        record_text(f"=001  {number}", "=003  NBI", f"=035  \\\\$a(Ours)A{number}", "=100  1\\$a王明", leader=AUTHORITY)
        for number in (6, 7)
    ]
    own = record_text("=001  A7", "=003  Ours", "=100  1\\$a王明", leader=AUTHORITY)
    done = enriched(own, twnaf=write(tmp_path / "twnaf.mrk", *bearers))
    assert done.fields[2] == f"=024  7\\$a7$2twnaf$0{TW}"
    assert done.rows[0]["reasons"] == "identified by (OURS)A7"


def test_an_authority_record_gains_an_024_for_each_name_file_but_its_own(enriched, source):
    record = record_text("=010  \\\\$an 99000001", FIELD, leader=AUTHORITY)
    done = enriched(record, lcnaf=source(person(LC)), twnaf=source(person(TW)), ours=source(person(OURS)))
    assert done.fields[1:-1] == [f"=024  7\\$a7$2twnaf$0{TW}", f"=024  8\\$0{OURS}"]


def test_a_record_gains_no_024_for_itself_when_another_file_comes_first(enriched, source, tmp_path):
    record = record_text("=001  7", "=003  NBI", FIELD, leader=AUTHORITY)
    done = enriched(record, lcnaf=source(person(LC)), twnaf=write(tmp_path / "twnaf.mrk", record))
    assert done.fields[2:-1] == [f"=024  7\\$an99000001$2lccn$0{LC}"]


def test_an_undifferentiated_record_gains_no_024(enriched, source):
    record = record_text("=008  " + "n" * 9 + "a" * 23 + "b" + "a" * 7, FIELD, leader=AUTHORITY)
    done = enriched(record, wikidata=source(person(Q)))
    assert (len(done.fields), done.rows[0]["status"]) == (2, "skipped")


def test_a_see_also_reference_never_leads_to_its_own_record(enriched, tmp_path):
    lcnaf = table(
        tmp_path / "lc.csv", ("uri", "type", "name", "variants"), (LC, "organization", "Tide Trust", "Tide Fund")
    )
    done = enriched(record_text("=110  2\\$aTide Trust", "=510  2\\$aTide Fund", leader=AUTHORITY), lcnaf=lcnaf)
    assert done.rows[1]["status"] == "unmatched"


def test_a_link_that_would_depend_on_where_one_starts_is_a_question(enriched, source):
    lcnaf = source(person(LC, "奎爾, 1901-1980", viaf="77"))
    wikidata = source(person(Q, lccn="n99000001"))
    done = enriched(record_text(FIELD), lcnaf=lcnaf, ours=source(person(OURS, viaf="78")), wikidata=wikidata)
    assert (done.fields, done.rows[0]["status"]) == ([FIELD], "review")
    assert "contradict each other" in done.rows[0]["reasons"]
