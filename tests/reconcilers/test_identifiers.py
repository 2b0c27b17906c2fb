import pytest

from reconcilers.identifiers import canonical, claimed_scheme, comparable, control_number, find_isbns, from_code, parse

LC_NAME = "http://id.loc.gov/authorities/names/n79135306"


@pytest.mark.parametrize(
    ("spelling", "uri"),
    [
        ("https://id.loc.gov/authorities/names/n79135306.html", LC_NAME),
        ("http://id.loc.gov/authorities/names/n79135306.", LC_NAME),
        ("(uri) https://id.loc.gov/authorities/n79135306", LC_NAME),
        ("(DLC)n  79135306", LC_NAME),
        ("(DLC)n79-1234", "http://id.loc.gov/authorities/names/n79001234"),
        ("(DLC)sh 85008988 ", "http://id.loc.gov/authorities/subjects/sh85008988"),
        ("(OCoLC)fst01919741", "http://id.worldcat.org/fast/1919741"),
        ("https://www.wikidata.org/wiki/Q42", "http://www.wikidata.org/entity/Q42"),
        ("https://www.viaf.org/en/viaf/46138926/", "http://viaf.org/viaf/46138926"),
        ("(isni)0000 0001 2144 2244", "https://isni.org/isni/0000000121442244"),
        ("http://orcid.org/0000000218250097", "https://orcid.org/0000-0002-1825-0097"),
        ("https://example.org/names/1", "https://example.org/names/1"),
    ],
)
def test_every_spelling_has_one_canonical_uri(spelling, uri):
    assert canonical(spelling) == uri
    assert comparable(spelling) == comparable(uri)


@pytest.mark.parametrize(
    "text",
    [
        "https://isni.org/isni/0000000121442245",
        "http://viaf.org/viaf/sourceID/LC%7Cn79135306",
        "(DLC)   2001012345",
        "(OCoLC)1508978",
        "(DLC)(DLC)n79135306",
        "http://www.wikidata.org/entity/Q",
    ],
)
def test_a_malformed_or_foreign_number_is_no_identifier(text):
    assert parse(text) is None


def test_a_malformed_uri_still_claims_its_scheme():
    assert claimed_scheme("https://isni.org/isni/123") == "isni"
    assert claimed_scheme("https://example.org/1") == ""


def test_a_source_code_says_how_to_read_a_bare_number():
    assert from_code("lccn", "n 79135306").uri == LC_NAME
    assert from_code("viaf.", "46138926").scheme == "viaf"
    assert from_code("viaf", LC_NAME) is None
    assert from_code("", "46138926") is None


def test_a_control_number_needs_its_organization():
    assert control_number("(cyt) AC000207896") == control_number("AC 000207896", "CYT") == "(CYT)AC000207896"
    assert control_number("AC000207896") == ""


@pytest.mark.parametrize(
    ("text", "in_note", "expected"),
    [
        ("0-306-40615-2 (pbk.)", False, [("0306406152", "9780306406157")]),
        ("978-0-306-40615-7平裝", False, [("9780306406157", "9780306406157")]),
        ("080442957x", False, [("080442957X", "9780804429573")]),
        ("979-10-90636-07-1", False, [("9791090636071", "9791090636071")]),
        ("0306406153", False, []),
        ("10306406152", False, []),
        ("03064061521", False, []),
        ("phone call, 0306406152", True, []),
        ("t.p. (ISBN-10: 0306406152)", True, [("0306406152", "9780306406157")]),
        ("cover (9780306406157)", True, [("9780306406157", "9780306406157")]),
    ],
)
def test_isbns_are_found_and_checked(text, in_note, expected):
    assert list(find_isbns(text, in_note=in_note)) == expected
