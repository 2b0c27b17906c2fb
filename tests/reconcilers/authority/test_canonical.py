"""The short cuts give what the long way does."""

from itertools import product

from reconcilers import identifiers
from reconcilers.authority.canonical import lccn_uri, scheme_and_uri

NUMBERS = [
    *("n79135306", "n  79135306 ", "N79135306", "n79-1353", "no2001049999", "n79135306-781", "sh85009792", "n", ""),
    *("gf2014026342", "sj96004703", "dg2015060001", "0", "007", "1234", "１２", "Q42", "q42", "Q042", "D000818"),
    *(
        "300012345",
        "500012345",
        "118540238",
        "4000001-X",
        "0000000121032683",
        "0000000121032684",
        "0000-0002-1825-0097",
    ),
    *("1234/", "1234.html", "1234\n", "12#it", "62a26d82-0000-4000-8000-0123456789ab"),
]


def test_uris():
    for scheme, number in product(identifiers.schemes().values(), NUMBERS):
        found = identifiers.parse(uri := scheme.uri.replace("{id}", number))
        assert scheme_and_uri(uri) == ((found.scheme, found.uri) if found else ("", ""))


def test_lccns():
    assert list(map(lccn_uri, NUMBERS)) == [identifiers.uri_of("lccn", number) for number in NUMBERS]
