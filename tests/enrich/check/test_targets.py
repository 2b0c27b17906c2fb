"""`check --target`, on files as the systems export them."""

import pytest

from tests.enrich.links.builders import LC, RELATOR
from tests.marc_files import LEGACY, iso, saved
from tests.support import AUTHORITY, csv_rows, record_text, write

UUID = "0a1b2c3d-0000-4000-8000-0123456789ab"
FAST = "http://id.worldcat.org/fast/"
NAME = "=700  1\\$aQuill, Ada"
NUMBERS = {
    "evergreen": "=901  \\\\$c{}",
    "koha": "=999  \\\\$c{}",
    "folio": "=999  ff$i{}",
    "alma": "=001  {}",
    "sierra": "=907  \\\\$a.b{}",
}


@pytest.fixture
def findings(cli, tmp_path):
    def check(target, *records, options=()):
        file = saved(tmp_path, records[0]) if isinstance(records[0], bytes) else write(tmp_path / "in.mrk", *records)
        cli("check", file, "--target", target, "--csv", tmp_path / "findings.csv", *options)
        return csv_rows(tmp_path / "findings.csv")

    return check


def kinds(rows):
    return " ".join(row["kind"] + "!" * (row["severity"] == "error") for row in rows)


@pytest.mark.parametrize(
    ("target", "line", "expected"),
    [
        ("evergreen", f"{NAME}$0{LC}$0(INK)4", ""),
        ("evergreen", f"{NAME}$0(INK)4$tNibs.", ""),
        ("evergreen", f"{NAME}$0(INK)4$0{LC}", "evergreen_last_0!"),
        ("evergreen", f"{NAME}$0(OCoLC)4", "evergreen_0!"),
        ("evergreen", f"{NAME}$04", "evergreen_0!"),
        ("evergreen", f"{NAME}$0(PEN)4", "evergreen_other_0"),
        ("evergreen", f"{NAME}$eauthor.$4{RELATOR}aut", "evergreen_4_uri"),
        ("koha", f"{NAME}$912$4aut", ""),
        ("koha", f"{NAME}$9local", "koha_9"),
        ("koha", f"{NAME}$4{RELATOR}aut", "koha_4"),
        ("koha", f"{NAME}$eauthor.$4{RELATOR}aut", ""),
        ("folio", f"{NAME}$0{LC.removeprefix('http://')}$9{UUID}", ""),
        ("folio", f"{NAME}$0ink12$9{UUID}", ""),
        ("folio", f"{NAME}$0(DLC)n 2099000001$0{LC}", ""),
        ("folio", f"=650  \\7$aInk.$2fast$0{FAST}fst00004321", ""),
        ("folio", f"=650  \\7$aInk.$2fast$0{FAST}4321", "folio_fast"),
        ("alma", f"=650  \\7$aInk.$2fast$0{FAST}fst00004321", "spelling"),
    ],
)
def test_a_field_of_an_export(findings, target, line, expected):
    assert kinds(findings(target, record_text("=003  INK", line, NUMBERS[target].format(1)))) == expected


def test_folio_is_never_advised_a_spelling_that_it_cannot_link(findings):
    rows = findings("folio", record_text(f"=650  \\7$aInk.$2fast$0{FAST}00004321", NUMBERS["folio"].format(1)))
    assert {row["message"].split()[-1] for row in rows} == {f"{FAST}fst00004321"}


@pytest.mark.parametrize(("link", "expected"), [("(INK)4", ""), (LC, "evergreen_related_0!")])
def test_a_see_also_reference_in_evergreen(findings, link, expected):
    lines = ("=003  INK", "=100  1\\$aNib, Otto", f"=500  1\\$aQuill, Ada$0{link}", "=901  \\\\$c1")
    assert kinds(findings("evergreen", record_text(*lines, leader=AUTHORITY))) == expected


def test_a_blank_type_of_record_in_folio(findings):
    blank = record_text("=245  00$aInk", NUMBERS["folio"].format(1), leader="=LDR  00000n m a2200000 i 4500")
    assert kinds(findings("folio", blank)) == "record_type!"


@pytest.mark.parametrize("target", NUMBERS)
def test_a_number_that_is_missing_or_shared(findings, target):
    numbers = [[NUMBERS[target].format(number)] if number else [] for number in (0, 0, 7, 8, 7, 0)]
    rows = findings(target, *(record_text("=245  00$aInk", *lines) for lines in numbers))
    assert [row["record_number"] for row in rows] == ["1", "2", "5", "6"]
    assert kinds(rows) == "no_overlay_number no_overlay_number shared_overlay_number no_overlay_number"
    assert "record 3 also has" in rows[2]["message"]


@pytest.mark.parametrize("language", ["en", "zh-TW"])
def test_a_finding_about_the_whole_file_is_one_line(findings, language):
    plain, accented = (iso(("245", b"00\x1fa" + title), leader=LEGACY) for title in (b"Ink", b"\xe2Et\xe2e"))
    rows = findings("evergreen", plain + accented * 60, options=["--language", language])
    assert kinds(rows) == "no_overlay_number not_utf8"
    assert [row["record_number"] for row in rows] == ["", ""]
    assert "61" in rows[0]["message"]
    assert "60" in rows[1]["message"]


def test_9s_that_may_be_another_kohas(findings):
    records = [record_text(f"{NAME}$9{number}", f"{NAME}$91{number}") for number in range(3)]
    rows = findings("koha", *records)
    assert kinds(rows) == "no_overlay_number koha_other_9"
    assert "3 records" in rows[1]["message"]
