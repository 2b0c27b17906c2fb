"""A heading's own identifier is not believed when its record is a parent's or a sibling's. All names are made up."""

import pytest

from tests.enrich.identify.authority_file import NAMES, SUBJECTS, authority, book, mrk, saved
from tests.support import table


@pytest.fixture
def gained(enriched, tmp_path):
    """What a field gains from its control number, given the heading of the record with that number."""

    def run(line, established, number="n90000001"):
        source = "lcsh" if number.startswith("sh") else "lcnaf"
        line = f"{line}$0(DLC){number}"
        result = enriched(book(line), **saved(tmp_path, **{source: [authority(number, established)]}))
        (written,) = (field for field in result.fields if field[:4] == f"={line[:3]}")
        return written.removeprefix(mrk(line))

    return run


@pytest.mark.parametrize(
    ("line", "established"),
    [
        ("710 2#$aSkerry College.$bSchool of Music.$bLibrary.", "110 2#$aSkerry College.$bLibrary"),
        ("710 2#$aSkerry College.$bLibrary.", "110 2#$aWick College.$bLibrary"),
        ("710 2#$aSkerry College.$bSchool of Physics.", "110 2#$aSkerry College.$bSchool of Physiology"),
        ("710 2#$aSkerry College.$bIran Centre.", "110 2#$aSkerry College.$bIraq Centre"),
        ("710 2#$aSkerry College Library.", "110 2#$aSkerry College"),
        ("710 2#$a石港大學圖書館", "110 2#$a國立石港大學"),
        ("710 2#$a石港大學", "110 2#$a石港大學出版社"),
        ("710 2#$a石港大學出版社", "110 2#$aShi gang da xue"),
        ("710 2#$aФенвикский завод.$bАрхив.", "110 2#$aFenvikskiĭ zavod"),
        ("730 0#$aTide times (Wick, Scotland)", "130 #0$aTide times (Ayr, Scotland)"),
        ("711 2#$aKnot Symposium$n(2nd :$d1999)", "111 2#$aKnot Symposium$n(1st :$d1999)"),
        ("711 2#$aKnot Symposium.", "111 2#$aKnot Symposium$n(1st :$d1999)"),
        ("710 2#$aNet Union.$bCongress$d(1950)", "110 2#$aNet Union.$bCongress"),
    ],
)
def test_the_number_of_another_body_or_work_gives_no_uri(gained, line, established):
    assert gained(line, established) == ""


@pytest.mark.parametrize(
    ("line", "established"),
    [
        ("710 2#$aSkerry College.$bLabour Centre.", "110 2#$aSkerry College.$bLabor Center"),
        ("710 2#$aSkerry College.$bDept. of Rope.", "110 2#$aSkerry College.$bDepartment of Rope"),
        ("710 2#$aCollege of Skerry.$bLibrary.", "110 2#$aSkerry College.$bLibrary"),
        ("710 2#$aSkerry Museum.", "110 2#$aSkerry Museum of Rope"),
        ("710 2#$a石港書局股份有限公司", "110 2#$a石港書局"),
        ("710 2#$aShi gang da xue.$bTu shu guan.", "110 2#$a石港大學圖書館"),
        ("730 0#$aTide times (Wick)", "130 #0$aTide times (Wick, Scotland)"),
        ("711 2#$aKnot Symposium$d(1999)", "111 2#$aKnot Symposium$n(1st :$d1999 :$cWick)"),
        ("730 0#$aBible.$pN.T.$pJude.", "130 #0$aBible.$pJude"),
    ],
)
def test_the_number_of_a_reworded_heading_gives_its_uri(gained, line, established):
    assert gained(line, established) == f"$0{NAMES}n90000001"


@pytest.mark.parametrize(("period", "is_linked"), [("1800-", True), ("1800-1899", False)])
def test_only_an_open_period_may_have_been_closed(gained, period, is_linked):
    found = gained(f"651 #0$aSkerry$xHistory$y{period}", "151 ##$aSkerry$xHistory$y1800-1815", "sh90000001")
    assert bool(found) is is_linked


@pytest.mark.parametrize(
    "line",
    [
        "710 2#$aCollege of Skerry.$bLibrary.$0(DLC)n 90000001",
        "710 2#$a石港學院$b圖書館$0(DLC)n 90000001",
        "710 2#$aSkerry College.$tAnnual report.$0(DLC)n 90000001",
    ],
)
def test_wikidata_can_show_that_a_number_is_the_parents(enriched, tmp_path, line):
    rows = ("id", "type", "name", "lccn"), ("Q7050", "organization", "Skerry College", "n90000001")
    assert mrk(line) in enriched(book(line), wikidata=table(tmp_path / "items.csv", *rows)).fields


def test_a_number_on_a_name_and_on_its_work_is_the_names(enriched):
    name, work = "100 1#$aBrack, Ivo.$0(DLC)n 90000001", "700 12$aBrack, Ivo.$tEbb.$0(DLC)n 90000001"
    fields = enriched(book(name, work)).fields
    assert f"{mrk(name)}$0{NAMES}n90000001" in fields
    assert mrk(work) in fields


def test_an_authority_record_takes_nothing_from_the_record_that_its_5xx_names(enriched, tmp_path):
    later = authority("n90000001", "110 2#$a石港大學", "410 2#$a石港學院", "024 7#$a7001$2viaf")
    earlier = authority("a1", "110 2#$a石港學院", f"510 2#$wb$aShi gang da xue$0{NAMES}n90000001")
    fields = enriched(earlier, **saved(tmp_path, lcnaf=[later])).fields
    assert not [field for field in fields if field.startswith("=024")]


def test_a_meeting_is_not_a_common_noun(enriched, tmp_path):
    result = enriched(book("611 20$aTruce."), **saved(tmp_path, lcsh=[authority("sh90000001", "150 ##$aTruce")]))
    assert [row["status"] for row in result.rows if row["tag"] == "611"] == ["review"]


def test_a_place_is_not_offered_a_subject_that_ends_in_it(enriched, tmp_path):
    subject = authority("sh90000001", "151 ##$aSkerry$xRelations$zNorland")
    result = enriched(book("651 #0$aNorland."), **saved(tmp_path, lcsh=[subject]))
    assert [row["status"] for row in result.rows if row["tag"] == "651"] == ["unmatched"]


def test_check_accepts_a_subject_records_link_to_a_subdivided_name(enriched, cli, tmp_path):
    name = "00$aOrla,$cSaint$xCult"
    shrine = authority("sh90000002", "150 ##$aOrla's Well", f"500 {name}").replace("nnaabn", "nnbabn")
    result = enriched(shrine, **saved(tmp_path, lcsh=[authority("sh90000001", f"100 {name}")]))
    assert f"{mrk(f'500 {name}')}$0{SUBJECTS}sh90000001" in result.fields
    assert "other_vocabulary" not in cli("check", tmp_path / "first.mrk").out
