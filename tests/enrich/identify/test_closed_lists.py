import pytest

from enrich.identify.closed_lists import closed_list_match
from tests.enrich.links.builders import field

BASE = "http://id.loc.gov/vocabulary/"


@pytest.mark.parametrize(
    ("line", "path"),
    [
        ("336 ##$astill image$bsti$2rdacontent", "contentTypes/sti"),
        ("336 ##$aSpoken word.$2rdacontent.", "contentTypes/spw"),
        ("336 ##$a靜態影像$2rdacontent", "contentTypes/sti"),
        ("336 ##$a静态图像$2rdacontent/chi", "contentTypes/sti"),
        ("336 ##$a文字$atext$btxt$2rdacontent", "contentTypes/txt"),
        ("337 ##$bv$2rdamedia$3DVD", "mediaTypes/v"),
        ("337 ##$a無媒介", "mediaTypes/n"),
        ("338 ##$a卷$bnc$2rdacarrier", "carriers/nc"),
        ("338 ##$aBand$bnc$2rdacarrier", "carriers/nc"),
        ("338 ##$aother$bvz$2rdacarrier", "carriers/vz"),
        ("043 ##$aa-ch---", "geographicAreas/a-ch"),
        ("043 ##$an-us-ny", "geographicAreas/n-us-ny"),
        ("043 ##$ae------", "geographicAreas/e"),
        ("377 ##$achi$lChinese", "languages/chi"),
        ("377 ##$lWelsh", "languages/wel"),
    ],
)
def test_linked(line, path):
    found = closed_list_match(field(line), "bibliographic")
    assert (found.status, found.authority, found.chosen.entity.uri) == ("linked", BASE + path, BASE + path)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("336 ##$atext$astill image$2rdacontent", "skipped", "several terms"),
        ("336 ##$btxt$bsti$2rdacontent", "skipped", "several terms"),
        ("043 ##$an-us---$ae-fr---", "skipped", "several terms"),
        ("043 ##$as-bl---$bs-bl-ba$2local", "skipped", "several terms"),
        ("336 ##$atext$bsti$2rdacontent", "skipped", "disagree"),
        ("336 ##$atext$btext$2rdacontent", "skipped", "disagree"),
        ("377 ##$achi$lCantonese", "skipped", "narrower"),
        ("338 ##$avolume$2rdamedia", "skipped", "a 338 takes its term from rdacarrier"),
        ("337 ##$aother$2rdamt", "unmatched", "not in rdamt"),
        ("336 ##$2rdacontent", "skipped", "no term"),
        ("336 ##$aprose$2rdacontent", "unmatched", "not in rdacontent"),
        ("338 ##$a卷$2rdacarrier", "unmatched", "several codes"),
        ("043 ##$aa-hk---", "unmatched", "discontinued"),
        ("377 ##$ascr", "unmatched", "discontinued"),
    ],
)
def test_declined_with_the_reason(line, status, words):
    found = closed_list_match(field(line), "bibliographic")
    assert (found.status, found.authority) == (status, "")
    assert words in found.reasons[0].text()


@pytest.mark.parametrize(
    ("line", "path"),
    [
        ("336 ##$atext$2rdaco", "RDAContentType/1020"),
        ("337 ##$a無媒介$2rdamt", "RDAMediaType/1007"),
        ("338 ##$aaudio disc$bsd$2rdact", "RDACarrierType/1004"),
    ],
)
def test_a_field_that_names_the_rda_registry_gets_its_uri(line, path):
    assert closed_list_match(field(line), "bibliographic").authority == f"http://rdaregistry.info/termList/{path}"


def test_a_link_that_is_there_is_kept():
    line = "336 ##$atext$2rdacontent$0https://id.loc.gov/vocabulary/contentTypes/txt"
    assert closed_list_match(field(line), "bibliographic").status == "kept"


@pytest.mark.parametrize(
    ("line", "format"),
    [
        ("336 ##$atext$2isbdcontent", "bibliographic"),
        ("377 #7$azh$2iso639-1", "authority"),
        ("377 #7$achi", "authority"),
        ("338 ##$avolume$2rdacarrier", "authority"),
        ("380 ##$aPlay", "bibliographic"),
    ],
)
def test_not_served(line, format):
    assert closed_list_match(field(line), format) is None
