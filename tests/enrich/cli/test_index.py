import gzip
import re
from pathlib import Path

import openpyxl
import pytest

from tests.support import AUTHORITY, csv_rows, field_lines, record_text, write

TABLE = "uri;name\nhttps://example.org/n/1;Lin, Yutang, 1895-1976\n"
MARCXML = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nz  a2200000n  4500</leader>
<controlfield tag="001">n  79000001</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Lin, Yutang</subfield></datafield></record>"""
TURTLE = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
<https://example.org/s/1> a skos:Concept ; skos:prefLabel "Cats" ."""


def listed_in(text):
    return Path(re.search("All are listed in (.+)", text)[1])


def test_add_list_and_remove(cli, tmp_path):
    path = write(tmp_path / "names.csv", TABLE)
    assert cli("index", "add", "ours", path)[:2] == (0, "Loaded 1 record as ours.\n")
    assert re.fullmatch(rf"ours: 1 record, .*\n  {re.escape(str(path))}\n", cli("index", "list").out)
    assert cli("index", "remove", "ours").status == 0
    assert "Nothing is loaded" in cli("index", "list").out
    assert cli("index", "remove", "ours").status == 1


@pytest.mark.parametrize("content", [TABLE, MARCXML, TURTLE], ids=["table", "marcxml", "turtle"])
def test_a_file_is_recognised_by_its_content(cli, tmp_path, content):
    (path := tmp_path / "download.mrc").write_bytes(gzip.compress(content.encode()))
    assert cli("index", "add", "ours", path)[:2] == (0, "Loaded 1 record as ours.\n")


def test_a_workbook(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in (["編號", "姓名"], [7, "林語堂"]):
        book.active.append(row)
    book.save(tmp_path / "names.xlsx")
    ending = cli("index", "add", "ours", tmp_path / "names.xlsx", "--uri-template", "https://example.org/{id}")
    assert ending.out == "Loaded 1 record as ours.\n"


def test_a_few_bad_rows_are_shown_and_all_are_listed(cli, tmp_path):
    ending = cli("index", "add", "ours", write(tmp_path / "names.csv", TABLE, "nonsense;\x1b[31mRed\n" * 8))
    assert (ending.status, ending.err.count("is not a URI")) == (0, 5)
    assert "8 skipped" in ending.err
    assert "\x1b" not in ending.err
    assert "names.csv: row 10" in listed_in(ending.err).read_text(encoding="utf-8-sig").splitlines()[7]


def test_twins_are_reported_and_namesakes_are_not(cli, tmp_path):
    rows = [
        ("Tull, Ann, 1900-", ""),
        ("Tull, Ann, 1900-1980", ""),
        ("Tull, Ann, 1850-1920", ""),
        ("Vane, Jo A., 1950-", ""),
        ("Vane, Jo B., 1950-", ""),
        ("=周樹人, 1881-1936", "29537230"),
        ("魯迅, 1881-1936", "29537230"),
    ]
    lines = (f"https://example.org/{number};{name};{viaf}\n" for number, (name, viaf) in enumerate(rows))
    ending = cli("index", "add", "ours", write(tmp_path / "names.csv", "uri;name;viaf\n", *lines))
    assert "2 pairs" in ending.err
    assert [(row["heading"], row["other_heading"]) for row in csv_rows(listed_in(ending.err))] == [
        ("'=周樹人, 1881-1936", "魯迅, 1881-1936"),
        ("Tull, Ann, 1900-", "Tull, Ann, 1900-1980"),
    ]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["ours", "absent.csv"], 1, "absent.csv: there is no such file"),
        (["ours", "."], 1, "folder"),
        (["names.csv", "names.csv"], 2, "comes before its files"),
        (["ours", "names.csv", "--uri-template", "https://example.org/"], 2, "{id}"),
        (["ours", "names.csv", "--encoding", "klingon"], 2, "klingon"),
    ],
)
def test_mistakes(cli, tmp_path, monkeypatch, arguments, status, message):
    monkeypatch.chdir(write(tmp_path / "names.csv", TABLE).parent)
    ending = cli("index", "add", *arguments)
    assert ending.status == status
    assert message in ending.err


def test_a_class_number_gains_its_uri(cli, tmp_path):
    leader = AUTHORITY.replace("nz", "nw")
    schedule = write(
        tmp_path / "classes.mrk", record_text("=001  38", "=003  NBI", "=153  \\\\$a857.49", leader=leader)
    )
    numbers = [f"=084  \\\\$a{number}$2ncsclt" for number in ("857.49", "857.4")]
    books = write(tmp_path / "books.mrk", record_text(*numbers, "=245  00$a紅樓夢"))
    assert cli("run", books, "-o", tmp_path / "out.mrk", "--offline", "--authority", f"ncsclt={schedule}").status == 0
    linked = f"{numbers[0]}$0https://ld.ncl.edu.tw/classification/38"
    assert field_lines(tmp_path / "out.mrk")[:2] == [linked, numbers[1]]
