import pytest

from tests.enrich.works.books import book
from tests.support import AUTHORITY, csv_rows, write


def authority(number, agency, *fields):
    return book(number, *fields, leader=AUTHORITY).replace(f"=001  {number}\n", f"=001  {number}\n=003  {agency}\n")


@pytest.fixture
def row(cli, tmp_path):
    """The report's first row for a record, against a name file of one record."""

    def run(record, *established):
        names = write(tmp_path / "names.mrk", authority("7", "NBI", *established))
        options = "--report", tmp_path / "report", "--profile", "ncl", "--authority", f"twnaf={names}"
        assert cli("run", write(tmp_path / "in.mrk", record), "-o", tmp_path / "out.mrk", *options).status == 0
        run.written = (tmp_path / "out.mrk").read_text(encoding="utf-8")
        return csv_rows(tmp_path / "report" / "links.csv")[0]

    return run


@pytest.mark.parametrize(
    ("written", "established", "is_linked"),
    [
        ("$a林安$c醫師", "$a林|安,$c(醫師)", True),
        ("$a林安$c(醫師)", "$a林安,$c醫師", True),
        ("$a林安$c醫師", "$a林安$c(記者)", False),
        ("$a林安$c醫師", "$a林安", False),
        ("$a林安$c(醫師)", "$a林安", False),
        ("$a班禪$bX,$d1938-1989", "$a班禪$b十世,$d1938-1989", True),
        ("$a班禪$b第十世,$d1938-1989", "$a班禪$bX,$d1938-1989", True),
        ("$a班禪$b10世", "$a班禪十世", True),
        ("$a班禪$bIX", "$a班禪$b十世", False),
        ("$a班禪$b九世", "$a班禪$bX", False),
        ("$a班禪$b十世,$d1938-1989", "$a班禪,$d1938-1989", False),
    ],
)
def test_a_numeral_or_qualifier_may_be_written_another_way(row, written, established, is_linked):
    found = row(book("b1", "245 00 $a書", f"700 0# {written}"), f"100 0# {established}")
    assert (found["status"] == "linked") == is_linked
    assert "$2twnaf" not in row.written


@pytest.mark.parametrize(
    ("listed", "agency", "is_linked"),
    [
        ("029 ## $aAC000000123", "ChTaNC", True),
        ("035 ## $a(CYT)AC000000123", "ChTaNC", True),
        ("029 ## $aChTaNC$bAC000000123", "CYT", True),
        ("029 ## $aAC000000123", "Elsewhere", False),
    ],
)
def test_the_national_librarys_number_serves_in_any_form(row, listed, agency, is_linked):
    record = authority("AC000000123", agency, "100 1# $a王明")
    assert (row(record, listed, "100 1# $a王明,$d1911-1992")["status"] == "linked") == is_linked
