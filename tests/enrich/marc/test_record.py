import pymarc
import pytest

from enrich.marc.diff import diff_lines
from enrich.marc.field import Changes, Field
from enrich.marc.pymarc_records import from_pymarc, to_pymarc
from enrich.marc.record import Unwritable
from enrich.marc.writing import OutputFormat
from tests.marc_files import LEGACY, book, iso, only, shown

MRC = OutputFormat("mrc")
LINK = (("0", "http://x/1"),)
CODED = ("100", "  $a19990827d1993    m  y0chiy09      e")


@pytest.mark.parametrize(
    ("codes", "fields", "kind", "deleted"),
    [
        ("na", [("245", "10$aEmma")], "bibliographic", False),
        ("da", [("245", "10$aEmma")], "bibliographic", True),
        ("  ", [("245", "10$aEmma")], "bibliographic", False),
        ("  ", [("100", "1 $aAusten")], "bibliographic", False),
        ("  ", [("100", "1 $aAusten"), ("670", "  $aEmma")], "authority", False),
        ("  ", [("852", "  $aMain")], "holdings", False),
        ("nz", [("100", "1 $aAusten")], "authority", False),
        ("xz", [("100", "1 $aAusten")], "authority", True),
        ("nx", [("852", "  $aMain")], "holdings", False),
        ("nw", [("153", "  $a823")], "classification", False),
        ("nq", [("245", "10$aA club")], "other", False),
        ("na", [CODED, ("200", "1 $a紅樓夢")], "unimarc", False),
        ("na", [("200", "1 $a紅樓夢")], "unimarc", False),
        ("nx", [("210", "02$a國家圖書館")], "unimarc", False),
    ],
)
def test_kind(tmp_path, codes, fields, kind, deleted):
    record = only(tmp_path, iso(*fields, leader=f"00000{codes}m a2200000   4500"))
    assert (record.kind, record.deleted) == (kind, deleted)


def test_a_change_leaves_every_other_byte_and_the_record_itself(tmp_path):
    record = only(tmp_path, book(1, order=[2, 0, 1]))
    after = record.changed(Changes({1: LINK}, [Field("024", "8 ", LINK)]))
    fields = ("001", "b1"), ("024", "8 $0http://x/1"), ("100", "1 $aAusten, Jane$0http://x/1"), ("245", "10$aEmma")
    assert MRC.encode(after) == iso(*fields, order=[3, 0, 2, 1])
    assert MRC.encode(record) == book(1, order=[2, 0, 1])


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("001 245 700 830", "001 245 700 NEW 830"),
        ("001 906 010 245 700 830 CAT", "001 906 010 245 700 NEW 830 CAT"),
        ("001 245 700 830 856 900 049", "001 245 700 NEW 830 856 900 049"),
        ("001 758 245 758 830", "001 758 245 758 NEW 830"),
        ("830", "NEW 830"),
    ],
)
def test_a_new_field_goes_in_tag_order_despite_local_fields(tmp_path, tags, expected):
    record = only(tmp_path, iso(*[(tag, "  $ax") for tag in tags.split()]))
    after = record.changed(Changes(inserted=[Field("758", "  ", LINK)]))
    assert ["NEW" if "$0" in text else tag for tag, text in shown(after)] == expected.split()


def test_new_fields_can_go_ahead_of_those_with_their_tag(tmp_path):
    record = only(tmp_path, iso(("245", "10$ax"), ("758", "  $aold")))
    new = [Field("758", "  ", (("a", name),)) for name in ("last", "first", "second")]
    after = record.changed(Changes(inserted=new, ahead={1, 2}))
    assert [field.first("a") for field in after.find("758")] == ["first", "second", "old", "last"]


@pytest.mark.parametrize(
    ("ending", "closing"), [(b"\x1b$1!0R", b"\x1b(B"), (b"\x1bp2", b"\x1bs"), (b"\x1b)N\xed", b"\x1b)E"), (b"x", b"")]
)
def test_an_open_marc8_escape_is_closed_before_an_addition(tmp_path, ending, closing):
    record = only(tmp_path, iso(("100", b"1 \x1fa" + ending), leader=LEGACY))
    assert record.changed(Changes({0: LINK})).fields[0][1] == b"1 \x1fa" + ending + closing + b"\x1f0http://x/1"


@pytest.mark.parametrize(
    ("encoding", "added"), [("marc-8", b"\xe2e&#x7D05;&#x7EA2;"), ("big5", b"&#x00E9;\xac\xf5&#x7EA2;")]
)
def test_what_the_encoding_lacks_is_added_as_a_character_reference(tmp_path, encoding, added):
    record = only(tmp_path, book(1, leader=LEGACY), encoding)
    assert record.changed(Changes({2: (("b", "é紅红"),)})).fields[2][1] == b"10\x1faEmma\x1fb" + added


@pytest.mark.parametrize("value", ["a\x1fb", "a\x1eb", "a\x1d", "\ud800"])
def test_an_addition_cannot_break_the_record(tmp_path, value):
    with pytest.raises(Unwritable):
        only(tmp_path, book(1)).changed(Changes({1: (("0", value),)}))


def test_diff(tmp_path):
    record = only(tmp_path, book(1))
    after = record.changed(Changes({1: LINK}, [Field("024", "8 ", (("a", "$5"),))]))
    assert sorted(diff_lines(record, after)) == [
        "+=024  8\\$a{dollar}5",
        "+=100  1\\$aAusten, Jane$0http://x/1",
        "-=100  1\\$aAusten, Jane",
    ]
    assert [line[:5] for line in diff_lines(record, after)] == ["+=024", "-=100", "+=100"]
    assert diff_lines(record, record) == []


def test_pymarc_both_ways(tmp_path):
    data = book(1, "紅樓夢")
    assert to_pymarc(only(tmp_path, data)).as_marc() == data
    assert MRC.encode(from_pymarc(pymarc.Record(data))) == data
    assert MRC.encode(from_pymarc(pymarc.Record(data, to_unicode=False))) == data
    local = only(tmp_path, iso(("FMT", "BK"), ("001", "1"), ("CAT", "  $aME")))
    assert from_pymarc(to_pymarc(local)).fields == local.fields
