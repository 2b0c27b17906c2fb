import pytest
from hypothesis import given
from hypothesis import strategies as st

from enrich.check.fields import field_faults
from enrich.links.subfields import link_subfields
from enrich.model import Status
from reconcilers.model import Standing
from tests.enrich.links.builders import (
    ISNI,
    LC,
    LCSH,
    ORCID,
    OTHER_LC,
    RDA,
    RELATOR,
    RWO,
    TWNAF,
    UNMATCHED,
    VIAF,
    WIKIDATA,
    heading,
    match,
    settings,
    spelt,
)
from tests.support import record_text, table

BIBFRAME = "http://id.loc.gov/ontologies/bibframe/"


def added(line, found=UNMATCHED, format="bibliographic", **given):
    return spelt(link_subfields(heading(line, format), found, settings(**given))[0])


def test_order():
    found = match(TWNAF, WIKIDATA, ORCID, VIAF, LC, ISNI, source="twnaf", preferred=True)
    assert added("700 1#$a林筆,$d清$e譯", found, source_codes=["twnaf"]) == (
        f"$4{RELATOR}trl$2twnaf$0{TWNAF}$1{ISNI}$1{VIAF}$1{WIKIDATA}"
    )


def test_orcid_and_lc_agents_are_opt_in():
    found = match(LC, ORCID, RWO, VIAF)
    assert added("100 1#$aQuill, Ada", found) == f"$0{LC}$1{VIAF}"
    assert added("100 1#$aQuill, Ada", found, things=["lcrwo", "orcid"]) == f"$0{LC}$1{RWO}$1{ORCID}"


@pytest.mark.parametrize(
    ("present", "expected"),
    [
        (f"$0{LC.replace('http', 'https')}", f"$1{WIKIDATA}"),
        (f"$0{TWNAF}", f"$1{WIKIDATA}"),
        ("$0http://id.loc.gov/authorities/names/damaged", f"$1{WIKIDATA}"),
        ("$0(DLC)n 2099000001", f"$0{LC}$1{WIKIDATA}"),
        ("$0(wikidata)Q900001", f"$0{LC}$1{WIKIDATA}"),
        ("$1https://www.wikidata.org/wiki/Q900001", f"$0{LC}"),
        (f"$0{WIKIDATA}", f"$0{LC}"),
        (f"$1{LC}", f"$1{WIKIDATA}"),
        (f"$1{OTHER_LC}", f"$1{WIKIDATA}"),
        ("$1http://www.wikidata.org/entity/Q5", f"$0{LC}"),
    ],
)
def test_what_is_there_is_not_repeated_or_contradicted(present, expected):
    assert added(f"100 1#$aQuill, Ada{present}", match(LC, WIKIDATA)) == expected


def test_a_rival_identifier_is_reported():
    _, remarks = link_subfields(heading("100 1#$aQuill, Ada$1http://viaf.org/viaf/5"), match(LC, VIAF), settings())
    assert [remark.key for remark in remarks] == ["links.other_identifier"]


def test_no_1_from_contradicting_identifiers_or_an_undifferentiated_name():
    assert added("100 1#$aQuill, Ada", match(LC, VIAF, "http://viaf.org/viaf/5", ISNI)) == f"$0{LC}$1{ISNI}"
    assert added("100 1#$aQuill, Ada", match(LC, VIAF, standing=Standing.UNDIFFERENTIATED)) == f"$0{LC}"


def test_a_question_gains_only_its_role():
    assert added("700 1#$aQuill, Ada,$eed.", match(LC, VIAF, status=Status.REVIEW)) == f"$4{RELATOR}edt"


@pytest.mark.parametrize(
    ("line", "preferred", "gains"),
    [
        ("100 1#$a林筆", True, True),
        ("800 1#$a林筆$t文集", True, True),
        ("600 17$a林筆", True, True),
        ("600 14$a林筆", True, False),
        ("710 2#$a筆會", True, False),
        ("100 1#$a林筆$2local", True, False),
        (f"100 1#$a林筆$0{LC}", True, False),
        ("100 1#$a林筆", False, False),
    ],
)
def test_2_names_the_source_of_the_wording(line, preferred, gains):
    found = match(TWNAF, source="twnaf", preferred=preferred)
    assert ("$2twnaf" in added(line, found, source_codes=["twnaf"])) is gains
    assert "$2" not in added(line, found)


def test_2_is_never_added_for_a_1():
    found = match("", VIAF, source="viaf", preferred=True)
    assert added("100 1#$aQuill, Ada", found, source_codes=["viaf"]) == f"$1{VIAF}"
    assert added("110 2#$aQuill Club", match(LC, preferred=True), source_codes=["lcnaf"]) == f"$2naf$0{LC}"


@pytest.mark.parametrize(
    ("line", "relators", "rda", "bibframe"),
    [
        ("100 1#$aQuill, Ada,$eauthor.$4aut", "aut", "w/P10061", "agent"),
        ("700 1#$aQuill, Ada,$eed. and tr.", "edt trl", "e/P20330 e/P20037", "agent"),
        ("700 1#$a林筆$4著", "aut", "w/P10061", "agent"),
        ("700 1#$a林筆$e校注", "ann", "ann", "agent"),
        ("711 2#$aQuill Congress.$eEditor$jauthor.", "aut", "w/P10061", "agent"),
        ("710 1#$aRuritania,$eparticipant in treaty.", "w/P10292", "w/P10292", "agent"),
        ("751 ##$aStrelsau$epublication place", "pup", "pup", "pup"),
        ("700 12$iContainer of (work):$aQuill, Ada,$eauthor.$tInk.$4aut", "w/P10147", "w/P10147", "w/P10147"),
        ("730 0#$iParody of (work):$aInk.", "w/P10197", "w/P10197", "w/P10197"),
        ("800 1#$aQuill, Ada,$eauthor.$tInk series ;$v2.", "", "", ""),
        ("100 1#$aQuill, Ada,$jFollower of.", "", "", ""),
        ("700 1#$aQuill, Ada.$4clb", "", "", ""),
        (f"100 1#$aQuill, Ada.$4{RELATOR}aut", "", "", ""),
        ("650 #0$aInk.", "", "", ""),
    ],
)
def test_relationships_in_each_style(line, relators, rda, bibframe):
    for style, expected in {"relators": relators, "rda": rda, "bibframe": bibframe, "none": ""}.items():
        written = added(line, relationships=style)
        for base in (RELATOR, RDA, BIBFRAME):
            written = written.replace(f"$4{base}", " ")
        assert written.strip() == expected, style


def test_linked_subjects_are_marked_where_marc_has_4():
    assert added("650 #0$aInk.", match(LCSH)) == f"$0{LCSH}"
    assert added("650 #0$aInk.", match(LCSH), relationships="rda") == f"$4{RDA}w/P10256$0{LCSH}"
    kept = match(LCSH, status=Status.KEPT)
    assert added(f"650 #0$aInk.$0{LCSH}", kept, relationships="bibframe") == f"$4{BIBFRAME}subject"
    assert added("655 #0$aInk.", match(LCSH), relationships="rda") == f"$0{LCSH}"


def test_an_authority_records_own_heading_takes_nothing():
    assert added("100 1#$aQuill, Ada,$eauthor", match(LC, VIAF), "authority") == ""
    assert added("510 2#$wr$iEmployer:$aQuill Club", match(LC), "authority") == f"$4{RDA}a/P50096$0{LC}"


def test_unread_wording_is_reported():
    _, remarks = link_subfields(heading("700 1#$iPal:$aQuill, Ada,$etea-maker$4voc"), UNMATCHED, settings())
    assert [remark.values[0] for remark in remarks] == ["Pal", "tea-maker", "voc"]


def test_evergreen_gets_no_4_in_800():
    assert added("800 1#$aQuill, Ada,$eauthor.") == f"$4{RELATOR}aut"
    assert added("800 1#$aQuill, Ada,$eauthor.", target="evergreen") == ""


@given(
    st.sampled_from(["100 1#", "600 17", "600 14", "700 1#", "711 2#", "800 1#", "730 0#"]),
    st.lists(
        st.sampled_from(["$eed. and tr.", "$4cre", "$ecreator", "$jauthor", f"$1{VIAF}", "$0(twnaf)900001"]),
        unique=True,
    ),
    st.sampled_from(["relators", "rda", "bibframe"]),
    st.lists(st.sampled_from([VIAF, WIKIDATA, LC]), unique=True),
)
def test_a_second_pass_adds_nothing_and_the_first_adds_no_fault(start, extras, style, things):
    line = f"{start}$a林筆{''.join(extras)}"
    found = match(TWNAF, *things, source="twnaf", preferred=True)
    options = {"relationships": style, "source_codes": ["twnaf"]}
    once = line + added(line, found, **options)
    assert TWNAF in once
    assert added(once, found._replace(status=Status.KEPT), **options) == ""
    before, after = (field_faults(heading(text).field, "bibliographic") for text in (line, once))
    assert after == before


@pytest.mark.parametrize(("own", "element"), [("100 1#$aQuill, Ada", f"$4{RDA}a/P50096"), ("130 #0$aTide tables", "")])
def test_a_designator_must_suit_the_authority_records_own_heading(own, element):
    related = heading("510 2#$iEmployer:$aTide Trust", "authority")._replace(described=heading(own, "authority").query)
    assert spelt(link_subfields(related, UNMATCHED, settings())[0]) == element


@pytest.mark.parametrize(
    ("given", "gained"),
    [
        (f"$a林青霜,$d清$1{VIAF}", f"$2twnaf$0{TWNAF}"),
        (f"$a林青霜,$d(清)$0{TWNAF}", f"$2twnaf$1{VIAF}"),
        (f"$a林霜,$d清$1{VIAF}", f"$0{TWNAF}"),
    ],
)
def test_a_preferred_form_gains_its_source_code_when_an_identifier_made_the_match(enriched, tmp_path, given, gained):
    rows = [("uri", "name", "dynasty", "variants", "viaf"), (TWNAF, "林青霜, 清", "清", "林霜", VIAF)]
    line = f"=700  1\\{given}"
    done = enriched(record_text(line), "--profile=ncl", twnaf=table(tmp_path / "names.csv", *rows))
    assert done.fields == [line + gained]
