import pytest

from enrich.links.authority_024 import identifier_fields
from enrich.links.work_758 import resource_field, work_field
from enrich.model import Status
from reconcilers.model import Form, Standing
from tests.enrich.links.builders import (
    ISNI,
    LC,
    OTHER_LC,
    OWN,
    RDA,
    RWO,
    TWNAF,
    VIAF,
    WIKIDATA,
    field,
    match,
    settings,
    text,
)


def gained(found, *existing, own=(), **given):
    fields, remarks = identifier_fields([field(line) for line in existing], own, found, settings(**given))
    return [*map(text, fields), *(remark.key for remark in remarks)]


def test_one_024_for_each_source_in_order():
    assert gained(match(LC, OWN, WIKIDATA, VIAF, ISNI, TWNAF, RWO), limit_024=9, things="wikidata,viaf,isni,lcrwo") == [
        f"024 7#$a900001$2twnaf$0{TWNAF}",
        f"024 7#$a0000000000000001$2isni$1{ISNI}",
        f"024 7#$a900001$2viaf$1{VIAF}",
        f"024 7#$aQ900001$2wikidata$1{WIKIDATA}",
        f"024 7#$an2099000001$2lccn$0{LC}$1{RWO}",
        f"024 8#$0{OWN}",
    ]


def test_the_uri_form():
    assert gained(match(TWNAF, VIAF), identifier_024="uri") == [f"024 8#$0{TWNAF}", f"024 8#$1{VIAF}"]


def test_existing_fields_count_toward_the_limit():
    existing = [f"024 7#$a{number}$2local" for number in range(4)]
    assert gained(match("", WIKIDATA, VIAF), *existing) == [f"024 7#$a900001$2viaf$1{VIAF}", "links.no_room_024"]


@pytest.mark.parametrize(
    "existing",
    [
        "024 7#$aQ900001$2wikidata",
        "024 7#$ahttps://www.wikidata.org/wiki/Q900001$2uri",
        f"024 7#$a{WIKIDATA}$2wikidata",
        f"024 8#$0{WIKIDATA}",
    ],
)
def test_an_identifier_in_any_spelling_is_present(existing):
    assert gained(match("", WIKIDATA), existing) == []


@pytest.mark.parametrize(
    ("existing", "uri"),
    [("024 7#$aQ5$2wikidata", WIKIDATA), ("024 7#$a0000 0000 0000 0002$2isni", ISNI), (f"024 8#$0{OWN}1", OWN)],
)
def test_no_second_identifier_of_a_source(existing, uri):
    assert gained(match("", uri), existing) == ["links.other_identifier"]


def test_no_024_for_the_record_itself_or_another_of_its_file():
    assert gained(match(LC, RWO), own=[LC], things="lcrwo") == []
    assert gained(match(OTHER_LC), own=[LC]) == ["links.other_identifier"]


def test_no_024_in_doubt():
    assert gained(match(LC, VIAF, standing=Standing.UNDIFFERENTIATED)) == []
    assert gained(match(LC, VIAF, status=Status.REVIEW)) == []
    assert gained(match(LC, OTHER_LC)) == []


def test_758():
    work = match(LC, WIKIDATA, form=Form("Ink", creator="Quill, Ada"))
    assert (
        text(work_field([], work, settings())) == f"758 ##$4{RDA}m/P30135$iHas work manifested:$aInk$0{LC}$1{WIKIDATA}"
    )
    assert work_field([field("758 ##$1https://www.wikidata.org/wiki/Q900001")], work, settings()) is None
    assert work_field([field("758 ##$1http://www.wikidata.org/entity/Q5")], work, settings()) is not None
    assert work_field([], work._replace(status=Status.REVIEW), settings()) is None
    assert work_field([], match("", WIKIDATA), settings(things="viaf")) is None


def test_758_for_any_relationship():
    parody = resource_field(f"{RDA}w/P10197", "parody of (work)", "Ink", [OWN])
    assert text(parody) == f"758 ##$4{RDA}w/P10197$iParody of (work):$aInk$1{OWN}"
