"""`--update-headings` against MARC authority records, whose subfields it copies."""

import pytest

from tests.enrich.identify.authority_file import authority, book, mrk, saved

LCNAF = [
    authority("n90000101", "100 0#$aAldith$bII,$cQueen of Skerry,$d1201-1260", "400 1#$aSkerry, Aldith,$d1201-1260"),
    authority("n90000102", "100 1#$aBrack, Bill$q(William),$d1900-1970", "400 1#$aBrack, William,$d1900-1970"),
    authority("n90000103", "110 1#$aSkerry.$bOffice of St. Ola Lights", "410 2#$aSt. Ola Lights Office"),
    authority("n90000104", "130 #0$aTide book.$nPart 2,$pNeaps", "430 #0$aNeap tides (Wick)"),
    authority("n90000105", "130 #0$aCahiers du littoral"),
    authority("n90000106", "100 1#$a陸海生,$d1902-1961"),
    authority("n90000107", "151 ##$aNorthport (Skerry)", "451 ##$aNorth Port (Skerry)"),
]
LCSH = [authority("sh90000101", "150 ##$aRope$xHistory$y20th century", "450 ##$aModern cordage")]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("700 1#$aSkerry, Aldith,$d1201-1260,$5XX", "700 0#$aAldith$bII,$cQueen of Skerry,$d1201-1260,$5XX"),
        ("600 10$aBrack, William,$d1900-1970.", "600 10$aBrack, Bill$q(William),$d1900-1970."),
        ("710 2#$aSt. Ola Lights Office.", "710 1#$aSkerry.$bOffice of St. Ola Lights."),
        ("710 1#$aNorth Port (Skerry)", "710 1#$aNorthport (Skerry)"),
        ("830 #0$aNeap tides (Wick) ;$v4.", "830 #0$aTide book.$nPart 2,$pNeaps ;$v4."),
        ("730 4#$aLes cahiers du littoral.", "730 0#$aCahiers du littoral."),
        ("650 #0$aModern cordage.", "650 #0$aRope$xHistory$y20th century."),
        # Each of these has a word that is no part of the heading, and would lose it.
        ("700 1#$aBrack, William,$d1900-1970, translator.", None),
        ("700 1#$aBrack, William,$cillustrator,$d1900-1970.", None),
        ("700 1#$a陸海生著,$d1902-1961", None),
    ],
)
def test_the_established_subfields_are_copied(enriched, tmp_path, line, expected):
    result = enriched(book(line), "--update-headings", **saved(tmp_path, lcnaf=LCNAF, lcsh=LCSH))
    assert result.rows[0]["status"] == "linked"
    assert result.fields[-1].partition("$0")[0] == mrk(expected or line)
