import pytest

from enrich.marc.writing import OutputFormat, TooLong
from tests.marc_files import book, iso, only, read, shown

MRC = OutputFormat("mrc")
WHOLE = book(2, "Émma 紅樓夢")


def counted_in_characters():
    return book(2, "Émma 紅樓夢".replace("紅樓夢", "XYZ").replace("É", "Q")).replace(
        b"Qmma XYZ", "Émma 紅樓夢".encode()
    )


@pytest.mark.parametrize("fill", [b"\n", b"\r\n", b"\0\0 ", b"\x1a", b"\x1d", b"\xef\xbb\xbf"])
def test_fill_around_records_is_no_record(tmp_path, fill):
    found, aside = read(tmp_path, fill + book(1) + fill + book(2) + fill)
    assert ([MRC.encode(record) for record in found], aside) == ([book(1), book(2)], [])


@pytest.mark.parametrize(
    ("damaged", "warning"),
    [
        (b"00031" + WHOLE[5:], "lengths in its leader"),
        (b"99999" + WHOLE[5:], "lengths in its leader"),
        (b"     " + WHOLE[5:], "lengths in its leader"),
        (WHOLE[:12] + b"00000" + WHOLE[17:], "lengths in its leader"),
        (counted_in_characters(), "lengths in its directory"),
        (WHOLE[:-1], "terminator was missing"),
        (WHOLE[:-1] + b"  \x1d", "padding"),
    ],
    ids=range(7),
)
def test_wrong_lengths_are_mended_with_a_warning(tmp_path, damaged, warning):
    found, _ = read(tmp_path, book(1) + damaged + book(3))
    assert [MRC.encode(record) for record in found] == [book(1), WHOLE, book(3)]
    assert warning in found[1].warnings[0]


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (WHOLE[:-12], "cut off"),
        (WHOLE[:30], "cut off"),
        (b"Export finished.\r\n", "not a MARC record"),
        (WHOLE.replace(b"Jane", b"Ja\x1ee"), "lists 3 fields, but it holds 4"),
        (WHOLE.replace(b"Jane", b"Ja\x1de"), "terminator in the middle"),
        (WHOLE[:29] + b"x" + WHOLE[30:], "directory is damaged"),
        (book(2, order=[2, 1, 0]).replace(b"Emma", b"Emma!"), "does not agree"),
        (iso(("245", b"10\x1fa$1!2H!?5(B")), "lost its MARC-8 escape"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_safely_is_handed_over_untouched(tmp_path, damaged, cause):
    found, aside = read(tmp_path, book(1) + damaged + book(3))
    assert [record.control("001") for record in found] == ["b1", "b3"]
    assert [(data, cause in found_cause) for data, found_cause in aside] == [(damaged, True)]


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (book(1, leader=" " * 24), "leader"),
        (iso(("001", "x"), ("0 2", "  $ax")), "malformed tag"),
        (iso(("001", "x"), ("245", "$aNo indicators")), "indicators"),
        (iso(("001", "x"), ("245", "10stray$aText")), "indicators"),
        (iso(("001", "x"), ("245", "10$aText$")), "no code"),
        (
            iso(("001", "x"), ("245", "10$aéé紅".replace("$", "\x1f").encode() + b"\xff")),
            "245: some bytes are not UTF-8",
        ),
        (iso(("001", "x"), ("245", "10$arÃ¶mische")), "twice"),
    ],
    ids=range(7),
)
def test_oddities_are_reported_and_kept(tmp_path, data, warning):
    record = only(tmp_path, data)
    assert warning in " ".join(record.warnings)
    assert MRC.encode(record) == data


def test_a_sound_record_has_no_warning_even_with_its_data_out_of_order(tmp_path):
    record = only(tmp_path, book(1, order=[2, 0, 1]))
    assert (record.warnings, shown(record)) == ((), shown(only(tmp_path, book(1))))
    assert MRC.encode(record) == book(1, order=[2, 0, 1])


@pytest.mark.parametrize("count, size", [(30, 4000), (1, 12_000)])
def test_an_oversize_record_is_read_and_goes_only_into_a_format_that_holds_it(tmp_path, count, size):
    fields = [("001", "big"), *[("505", "0 $a" + "x" * size)] * count, ("650", " 0$aCats")]
    (big, after), _ = read(tmp_path, iso(*fields) + book(2))
    assert (shown(big), after.control("001")) == (fields, "b2")
    assert shown(only(tmp_path, OutputFormat("xml").encode(big))) == fields
    with pytest.raises(TooLong):
        MRC.encode(big)
