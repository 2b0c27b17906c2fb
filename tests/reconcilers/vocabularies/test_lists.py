import csv

import pytest

from reconcilers.common.config import rule_table
from reconcilers.model import Kind
from reconcilers.vocabularies import code_list, element_label, find_element, is_subject_source

RDA = "http://rdaregistry.info/Elements/"


@pytest.mark.parametrize(
    ("designator", "named", "described", "element"),
    [
        ("Container of (work):", "work", "work", "w/P10147"),
        ("Contains (work):", "work", "work", "w/P10147"),
        ("has part work", "work", "work", "w/P10147"),
        ("container of(expression)", "work", "work", "e/P20145"),
        ("Container of:", "work", "work", "u/P60249"),
        ("Parody of (work):", "work", "work", "w/P10197"),
        ("Is parody of work:", "work", "work", "w/P10197"),
        ("译自：", "work", "work", "e/P20141"),
        ("Founder:", "person", "unknown", "a/P50029"),
        ("Founder:", "organization", "unknown", "a/P50007"),
        ("Successor:", "organization", "organization", "a/P50016"),
        ("Founder:", "work", "unknown", ""),
        ("Founder:", "person", "person", ""),
        ("Successor:", "person", "unknown", ""),
        ("Container of (work):", "person", "work", ""),
        ("See also:", "person", "unknown", ""),
    ],
)
def test_a_designator_depends_on_what_it_relates(designator, named, described, element):
    assert find_element(designator, Kind(named), Kind(described)).removeprefix(RDA) == element


def test_every_other_wording_leads_to_an_element():
    for wording in rule_table("vocabularies/role-words")["designators"]:
        assert any(find_element(wording, kind, Kind.UNKNOWN) for kind in Kind), wording


def test_labels_and_codes_are_found_from_uris():
    assert element_label(f"{RDA}m/P30135") == "work manifested"
    assert code_list("languages").code_in("https://id.loc.gov/vocabulary/languages/chi") == "chi"
    assert code_list("languages").code_in("http://id.loc.gov/vocabulary/relators/aut") == ""
    assert code_list("languages").codes("Chinese.") == {"chi"}


def test_subject_sources():
    assert all(map(is_subject_source, ("lcsh", "lcgft", "lcstt", "csht", "fast", "mesh")))
    assert not any(map(is_subject_source, ("own", "local", "twnaf", "lcnaf", "viaf")))


@pytest.mark.parametrize(
    ("name", "file"), [("relators", "relators"), ("languages", "languages"), ("areas", "geographic-areas")]
)
def test_lists_agree_with_the_published_ones(shared, name, file):
    with (shared / "standards" / "vocab" / f"{file}.tsv").open(encoding="utf-8", newline="") as table:
        current = {row["uri"] for row in csv.DictReader(table, delimiter="\t") if row["deprecated"] == "no"}
    assert set(map(code_list(name).uri, code_list(name).terms)) == current
