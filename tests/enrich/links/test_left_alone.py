"""What a field must not gain, and the headings that --update-headings must not reword."""

import pytest

from enrich.links.subfields import link_subfields
from enrich.links.work_758 import work_field
from tests.enrich.links import builders
from tests.enrich.links.builders import heading, match, settings
from tests.support import AUTHORITY, record_text, table

LC = "http://id.loc.gov/authorities/names/n99000001"
TW = "https://ld.ncl.edu.tw/authority/7"
Q = "http://www.wikidata.org/entity/Q7"
COLUMNS = ("uri", "type", "name", "variants", "wikidata")
CURRENT, FORMER = "Quill, Ida, 1901-1980", "Reed, Ida, 1901-1980"
FIELD = "=100  1\\$aReed, Ida,$d1901-1980."


@pytest.fixture
def file(tmp_path):
    return lambda uri, name=CURRENT, variant=FORMER, item="": table(
        tmp_path / f"{uri[-2:].strip('/')}.csv", COLUMNS, (uri, "person", name, variant, item)
    )


@pytest.mark.parametrize(
    ("options", "written"), [((), FIELD), (("--update-headings",), FIELD.replace("Reed", "Quill"))]
)
def test_a_former_name_is_reworded_only_on_request(enriched, file, options, written):
    assert enriched(record_text(FIELD), *options, lcnaf=file(LC)).fields == [f"{written}$0{LC}"]


def test_a_thing_rewords_nothing(enriched, file):
    assert enriched(record_text(FIELD), "--update-headings", wikidata=file(Q)).fields == [f"{FIELD}$1{Q}"]


def test_a_question_rewords_nothing(enriched, file):
    field = "=100  1\\$aReed, Ida."
    assert enriched(record_text(field), "--update-headings", lcnaf=file(LC)).fields == [field]


def test_a_link_that_was_there_rewords_nothing(enriched, file):
    field = f"{FIELD}$0{LC}"
    assert enriched(record_text(field), "--update-headings", lcnaf=file(LC)).fields == [field]


def test_the_preferred_form_keeps_its_own_punctuation(enriched, file):
    field = "=100  1\\$a(清)曹雪芹"
    done = enriched(record_text(field), "--update-headings", twnaf=file(TW, "曹雪芹 (清)", ""))
    assert done.fields == [f"{field}$0{TW}"]


def test_an_authority_records_own_heading_is_neither_reworded_nor_linked(enriched, file):
    done = enriched(record_text(FIELD, leader=AUTHORITY), "--update-headings", lcnaf=file(LC))
    assert done.fields == [f"=024  7\\$an99000001$2lccn$0{LC}", FIELD]


def test_a_main_term_does_not_take_the_place_of_its_subdivisions(enriched, tmp_path):
    uri = "http://id.loc.gov/authorities/subjects/sh99000001"
    lcsh = table(tmp_path / "lcsh.csv", COLUMNS, (uri, "topic", "Tides", "Ebbs", ""))
    field = "=650  \\0$aEbbs$zWales."
    done = enriched(record_text(field), "--update-headings", "--set", "links.main_term=true", lcsh=lcsh)
    assert done.fields == [f"{field}$0{uri}"]


def test_an_authority_record_in_doubt_gains_no_024(enriched, file):
    field = "=100  1\\$aReed, Ida."
    assert enriched(record_text(field, leader=AUTHORITY), lcnaf=file(LC, item="Q7")).fields == [field]


def test_an_authority_records_see_also_gains_no_2_and_gives_it_no_024(enriched, file):
    fields = ["=100  1\\$aOrr, Tom", "=700  1\\$aQuill, Ida,$d1901-1980", "=500  1\\$aQuill, Ida,$d1901-1980"]
    done = enriched(record_text(*fields, leader=AUTHORITY), "--profile", "ncl", twnaf=file(TW))
    assert (len(done.fields), done.fields[-1]) == (3, f"{fields[-1]}$0{TW}")
    assert "$2" not in "".join(done.fields)


def test_a_heading_that_a_thing_led_to_gains_no_2_for_another_wording(enriched, file):
    field = f"{FIELD}$1{Q}"
    assert enriched(record_text(field), "--profile", "ncl", twnaf=file(TW, item="Q7")).fields == [f"{field}$0{TW}"]


def test_a_heading_is_not_reworded_to_the_label_of_the_thing_that_led_to_its_authority(enriched, file, tmp_path):
    columns = ("uri", "type", "name", "variants", "lccn")
    wikidata = table(tmp_path / "items.csv", columns, (Q, "person", "Orr, Ida, 1901-1980", FORMER, "n99000001"))
    done = enriched(record_text(FIELD), "--update-headings", lcnaf=file(LC, "奎爾, 1901-1980", ""), wikidata=wikidata)
    assert done.fields == [f"{FIELD}$0{LC}$1{Q}"]


def test_an_880_gains_nothing():
    assert link_subfields(heading("100 1#$aQuill, Ada"), match(LC, Q), settings())[0]
    paired = heading("100 1#$aQuill, Ada")._replace(field=builders.field("880 1#$6100-01$a奎爾$eauthor"))
    assert link_subfields(paired, match(LC, Q), settings())[0] == ()


def test_a_work_that_the_record_has_under_a_former_uri_gains_no_second_758():
    former = "http://id.loc.gov/authorities/names/n99000002"
    existing = [builders.field(f"758 ##$0{former}")]
    assert work_field(existing, match(LC), settings())
    assert work_field(existing, match(LC, former_uris=(former,)), settings()) is None


def test_dates_that_a_table_keeps_in_columns_are_not_dropped(enriched, tmp_path):
    names = table(tmp_path / "n.csv", ("uri", "name", "birth", "death"), (LC, "Reed, Ida", "1901", "1980"))
    result = enriched(record_text(FIELD), "--update-headings", lcnaf=names)
    assert result.fields == [f"{FIELD}$0{LC}"]
    assert "current form" not in result.rows[0]["reasons"]


def test_a_new_name_without_dates_is_reported_and_not_written(enriched, file):
    result = enriched(record_text(FIELD), "--update-headings", lcnaf=file(LC, name="Quill, Ida"))
    assert result.fields == [f"{FIELD}$0{LC}"]
    assert "current form" in result.rows[0]["reasons"]
