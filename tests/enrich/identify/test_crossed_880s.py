"""An 880 speaks only for a field that names the same, and rewording loses no word. All names here are made up."""

import pytest

from tests.enrich.identify.authority_file import NAMES, authority, book, mrk, saved
from tests.support import record_text

LCNAF = [
    authority("n91000001", "100 1#$aLin, Haiming,$d1921-", "400 1#$a林海明,$d1921-"),
    authority("n91000002", "100 1#$aLin, Haiming,$d1921-$tChun chao ji", "400 1#$a林海明,$d1921-$t春潮集"),
    authority("n91000003", "100 1#$a郭長樂,$d1902-1961"),
    authority("n91000004", "100 1#$a최영호,$d1944-"),
    authority("n91000005", "100 1#$aБелкин, Пётр,$d1901-1966"),
    authority("n91000006", "100 1#$a中田健,$d1915-1988"),
    authority("n91000007", "110 2#$aQing shi chu ban she", "410 2#$a青石出版社"),
    authority("n91000008", "110 2#$aInstitut botaniki Urala", "410 2#$aИнститут ботаники Урала"),
    authority("n91000009", "110 2#$a白河銀行"),
    authority("n91000010", "110 2#$a白河銀行.$b研究室"),
    authority("n91000011", "111 2#$a茶葉論壇"),
    authority("n91000012", "100 1#$aOrme, Al,$d1905-1975"),
    authority("n91000013", "100 1#$a郭長樂,$d1902-1961.$t山居記"),
]


@pytest.fixture
def run(enriched, tmp_path):
    files = saved(tmp_path, lcnaf=LCNAF)
    return lambda record: enriched(record, "--update-headings", **files).fields


def with_880(line, other):
    return f"{line[:6]}$6880-01{line[6:]}", f"880 {line[4:6]}$6{line[:3]}-01{other}"


@pytest.mark.parametrize(
    ("line", "other", "number"),
    [
        ("700 1#$aLin, Haiping.", "$a林海明,$d1921-", 0),
        ("700 12$aXu, Ke,$d1960-$tChun chao ji.", "$a林海明,$d1921-$t春潮集", 0),
        ("700 1#$aBarker, Susan.", "$a郭長樂,$d1902-1961", 0),
        ("700 1#$aGuo, Changle.", "$a郭長樂,$d1902-1961", 3),
        ("700 1#$aKuo, Ch'ang-le.", "$a郭長樂,$d1902-1961", 3),
        ("700 1#$aHan, Su-jin.", "$a최영호,$d1944-", 0),
        ("700 1#$aCh'oe, Yŏng-ho.", "$a최영호,$d1944-", 4),
        ("700 1#$aBelkina, Olga.", "$aБелкин, Пётр,$d1901-1966", 0),
        ("700 1#$aBelkin, Petr.", "$aБелкин, Пётр,$d1901-1966", 5),
        ("700 1#$aNakata, Ken,$d1915-1988.", "$a中田健,$d1915-1988", 6),
        ("710 2#$aHong ye chu ban she.", "$a青石出版社", 0),
        ("710 2#$aInstitut fiziki Urala.", "$aИнститут ботаники Урала", 0),
        ("710 2#$aBai he yin hang.", "$a白河銀行", 9),
        ("710 2#$aBai he yin hang yan jiu shi.", "$a白河銀行", 0),
        ("710 2#$aBai he yin hang.$bYan jiu shi.", "$a白河銀行研究室", 10),
        ("711 2#$aCha ye lun tan$n(2nd :$d2004 :$cHangzhou)", "$a茶葉論壇", 0),
        ("711 2#$aCha ye lun tan.", "$a茶葉論壇", 11),
    ],
)
def test_an_880_links_only_a_field_of_the_same_name(run, line, other, number):
    own, paired = with_880(line, other)
    assert mrk(own) + (f"$0{NAMES}n{91000000 + number}" if number else "") in run(book(own, paired))


@pytest.mark.parametrize(
    ("line", "is_the_person"),
    [
        ("700 1#$aOrme, Al,$d1905-1975 (Spirit)", False),
        ("700 1#$aOrme, Al,$d1905-1975. Io.", False),
        ("700 1#$a郭長樂,$d1902-1961. 賦", False),
        ("700 1#$a郭長樂$d(1902-)主編", True),
        ("700 1#$a郭長樂$c(譯),$d1902-", True),
        ("700 1#$aOrme, Al,$d1905- [from old catalog]", True),
    ],
)
def test_words_beside_the_dates_are_kept(run, line, is_the_person):
    (written,) = (field for field in run(book(line)) if field.startswith("=700"))
    assert written.partition("$0")[0] == mrk(line)
    assert ("$0" in written) == is_the_person


@pytest.mark.parametrize(
    ("creator", "title", "is_the_work"),
    [
        ("$aGuo, Changle.", "$aShan ju ji.", True),
        ("$aGuo, Changle.", "$aShan ju ji.$pBu yi.", False),
        ("$aTang, Mo.", "$aShan ju ji.", False),
    ],
)
def test_a_758_needs_the_creator_and_the_whole_title(run, creator, title, is_the_work):
    lines = (
        f"100 1#$6880-01{creator}",
        f"245 10$6880-02{title}",
        "880 1#$6100-01$a郭長樂,$d1902-1961",
        "880 10$6245-02$a山居記",
    )
    fields = run(record_text("=001  b1", *map(mrk, lines)))
    assert any(field.startswith("=758") and "n91000013" in field for field in fields) == is_the_work
