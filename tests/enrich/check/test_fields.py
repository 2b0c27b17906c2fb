import pytest
from hypothesis import given
from hypothesis import strategies as st

from enrich.check.fields import field_faults
from enrich.marc.field import Field
from tests.enrich.links.builders import ISNI, LC, LCSH, ORCID, OTHER_LC, OWN, RDA, RELATOR, TWNAF, VIAF, WIKIDATA, field

TYPES = "http://id.loc.gov/vocabulary/contentTypes/"
NAME = "100 1#$aQuill, Ada"


def found(line, format="bibliographic"):
    """The kinds of fault, with `!` after an error."""
    faults = field_faults(field(line), format)
    assert all(reason.text("en") and reason.text("zh-TW") for _, reason in faults)
    return " ".join(reason.key.removeprefix("check.") + "!" * is_error for is_error, reason in faults)


@pytest.mark.parametrize(
    "line",
    [
        f"{NAME}$4aut$4{RELATOR}aut$4{RDA}w/P10061$2naf$0(DLC)n 2099000001$0{LC}$1{ISNI}$1{VIAF}$1{WIKIDATA}$1{ORCID}",
        f"{NAME}$0{LC.replace('http', 'https')}$0(viaf)900001$1{OWN}$1urn:uuid:1",
        f"{NAME}$1https://d-nb.info/gnd/123456789",
        f"651 #0$aZenda.$0{LC}",
        f"650 #1$aInk.$0{LCSH}",
        f"336 ##$atext$astill image$0{TYPES}txt$0{TYPES}sti",
        f"336 ##$a文字$atext$0{TYPES}txt",
        f"880 1#$6100-01$a林筆$0{TWNAF}",
        "830 #0$aInk papers.$0(DLC) 2099012345",
        "945 ##$0anything$1at all",
        "024 3#$a9780000000002",
    ],
)
def test_sound_fields(line):
    assert found(line) == ""


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (f"{NAME}$0{LC}.", "malformed_uri!"),
        (f"{NAME}$0{LC[7:]}", "malformed_uri!"),
        (f"{NAME}$0http:/id.loc.gov/authorities/names/n2099000001", "malformed_uri!"),
        (f"{NAME}$0{LC[:-10]} 2099000001", "malformed_uri!"),
        (f"{NAME}$0{LC[:-11]}{LC}", "malformed_uri!"),
        (f"{NAME}$0{LC}99", "malformed_identifier!"),
        (f"{NAME}$0(DLC)(DLC)n2099000001", "malformed_identifier!"),
        (f"{NAME}$1https://www.wikidata.org/wiki/Quill", "malformed_identifier!"),
        (f"{NAME}$1{ISNI[:-1]}2", "check_digit!"),
        (f"{NAME}$1{ORCID[:-1]}2", "check_digit!"),
        (f"{NAME}$0(isni)0000 0000 0000 0002", "check_digit!"),
        (f"{NAME}$1(viaf)900001", "not_a_uri!"),
        (f"{NAME}$0", "empty!"),
        (f"{NAME}$012345", "no_source"),
        (f"{NAME}$0(uri){LC}", "spelling"),
        (f"{NAME}$1https://www.wikidata.org/wiki/Q900001", "spelling"),
        (f"{NAME}$0{VIAF}", "thing_in_0!"),
        (f"{NAME}$1{LC}", "authority_in_1!"),
        (f"336 ##$atext$1{TYPES}txt", "authority_in_1!"),
        (f"{NAME}$0{LC}$0{LC.replace('http', 'https')}", "duplicate!"),
        (f"{NAME}$4{RELATOR}aut$4{RELATOR}aut", "duplicate!"),
        (f"{NAME}$0{LC}$0{OTHER_LC}", "two_of_a_source!"),
        (f"{NAME}$0(DLC)n2099000002$0{LC}", "two_of_a_source"),
        (f"{NAME}$0{LC}$0{TWNAF}", "two_authorities"),
        (f"{NAME}$2naf$2twnaf", "not_repeatable!"),
        (f"{NAME}$4xyz", "unknown_relator"),
        (f"{NAME}$4{RELATOR}xyz", "not_in_list"),
        (f"245 10$aInk$0{LC}", "undefined!"),
        (f"880 10$6245-01$a墨$1{VIAF}", "undefined!"),
        (f"655 #7$aInk$4{RDA}w/P10256", "undefined!"),
        ("852 ##$4Main library", "undefined"),
        ("650 #0$aInk.$0http://id.nlm.nih.gov/mesh/D000001", "other_vocabulary!"),
        (f"700 1#$aQuill, Ada.$0{LC}$tInk.", "before_title!"),
        (f"700 1#$aQuill, Ada.$tInk.$1{ISNI}", "author_on_work!"),
        (f"336 ##$atext$0{TYPES}sti", "other_term!"),
        (f"336 ##$atext$astill image$0{TYPES}txt", "several_terms"),
        ("043 ##$ae-fr---$0http://id.loc.gov/vocabulary/geographicAreas/e-fr---", "malformed_uri!"),
        (f"758 ##$4{RDA}m/P30135$aInk$1{WIKIDATA}", "no_designator"),
    ],
)
def test_faults(line, expected):
    assert found(line) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (f"024 7#$a900001$2twnaf$0{TWNAF}", ""),
        (f"024 8#$1{VIAF}", ""),
        (f"024 7#$1{VIAF}", "indicator_7!"),
        ("024 8#$a900001$2viaf", "indicator_not_7!"),
        (f"024 ##$1{VIAF}", "indicators!"),
        (f"024 80$1{VIAF}", "indicators!"),
        (f"024 8#$1{VIAF}$1{WIKIDATA}", "not_repeatable!"),
        ("024 7#$a0000 0000 0000 0002$2isni", "check_digit!"),
        (f"024 7#$a5$2viaf$1{VIAF}", "two_of_a_source!"),
        ("024 7#$a5$2ours", "unknown_source"),
        (f"100 1#$aQuill, Ada$0{LC}", "undefined!"),
        (f"500 1#$aQuill, Ada$2naf$0{LC}", "undefined!"),
    ],
)
def test_authority_fields(line, expected):
    assert found(line, "authority") == expected


@given(
    st.sampled_from(["024", "100", "240", "336", "650", "700", "758", "880", "LOC"]),
    st.sampled_from(["", "7 ", "10"]),
    st.lists(st.tuples(st.sampled_from(["", *"at01246"]), st.sampled_from([LC, VIAF, "isni"]) | st.text(max_size=9))),
    st.sampled_from(["bibliographic", "authority"]),
)
def test_any_field_can_be_checked(tag, indicators, subfields, format):
    assert all(fault.reason.text() for fault in field_faults(Field(tag, indicators, tuple(subfields)), format))
