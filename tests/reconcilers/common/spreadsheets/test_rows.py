import csv
import datetime
import gzip
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.spreadsheets import read_rows

COLUMNS = {"name": ["姓名", "label"], "uri": [], "id": []}
REQUIRED = ["name", ("uri", "id")]


@pytest.fixture
def read(tmp_path):
    def rows(content, **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [(row.number, row["id"], row["name"]) for row in read_rows(path, COLUMNS, REQUIRED, **options)]

    return rows


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "number"),
    [
        ('id,name\n7,"Lin, Yutang"', 2),
        ("id;name\r\n7;Lin, Yutang\r\n", 2),
        ("id\tname\r7\tLin, Yutang\r", 2),
        ("id|name\n7|Lin, Yutang\n", 2),
        ("sep=~\nid~name\n7~Lin, Yutang\n", 3),
        ('Our names, 2026\n,,\n\nid,name,\n,,\n7,"Lin, Yutang",\n\n', 6),
        (' Name , note, ID\n"Lin, Yutang" , x, 7 \n', 2),
        ("ＩＤ;姓名 (必填)\n7;Lin, Yutang\n", 2),
        ("label;name;id\nwrong;Lin, Yutang;7\n", 2),
        ("\ufeffid;name\n\ufeffid;name\n7;Lin, Yutang\n", 3),
        ("id\tname\n7\tLin, Yutang\n".encode("utf-16"), 2),
        (gzip.compress(b"id;name\n7;Lin, Yutang\n", mtime=0), 2),
    ],
)
def test_tables_as_people_save_them(read, content, number):
    assert read(content) == [(number, "7", "Lin, Yutang")]


def test_a_broken_row_costs_only_itself(read):
    bad = []
    content = (
        'id,name\n1,"Unclosed\n2,Lin, Yutang\n3,"Weird Al" Yankovic\n4,"Two\nlines"\n5,曹雪芹\n6,林語堂\n'.encode()
    )
    rows = read(content + b"7,Bad \xff\n8,Last\n", on_bad_row=bad.append)
    assert [row[2] for row in rows] == ['"Weird Al" Yankovic', "Two\nlines", "曹雪芹", "林語堂", "Last"]
    assert [problem.split(":")[0] for problem in bad] == ["row 2", "row 3", "row 8"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,name\n2,Lin, Yutang\n", "row 2: it has 3 cells"),
        ("", "no rows"),
        ("name,address\nx,y\n", "'uri' or 'id'. Row 1 has: name, address"),
        ("id,name,Name\n1,a,b\n", "two columns for 'name'"),
        (b"\xd0\xcf\x11\xe0....", r"\.xls"),
        (b"PK\x03\x04 no more", "not a readable xlsx"),
        (gzip.compress(b"id,name\n" + b"1,a\n" * 50)[:-12], "cut off"),
        (gzip.compress(b"a" * 5_000_000), "a line is over"),
        (b"\n" * 1_100_000, "lines on end are empty"),
    ],
    ids=range(9),
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(MarcEnrichError, match=message):
        read(content)


def test_workbook_cells_become_the_text_that_was_typed(read):
    rows = [["Names"], [], ["id", "name"], [7.0, "a"], [42, "b"], [4051492940793805, datetime.datetime(1895, 10, 10)]]
    book = workbook([["Read me"]], rows, [["id", "name"], [9, "hidden"]], [["name", "id"], ["c", "x"]])
    book.worksheets[2]["A5"].number_format = "00000"
    book.worksheets[3].sheet_state = "hidden"
    assert read(saved(book)) == [(4, "7", "a"), (5, "00042", "b"), (6, "4.05149E+15", "1895-10-10"), (2, "x", "c")]


@pytest.mark.parametrize("as_workbook", [False, True])
def test_rows_that_a_sort_left_above_the_header_are_named(read, as_workbook):
    rows = [["Our names"], ["Exported:", "today"], ["1", "a"], ["id", "name"], ["x", "b"]]
    content, bad = saved(workbook(rows)) if as_workbook else "\n".join(map(",".join, rows)), []
    assert read(content, on_bad_row=bad.append) == [(5, "x", "b")]
    assert bad == ["row 3: it stands above the header, in row 4. Move the header to the top"]


def test_a_second_header_is_no_row_and_may_change_the_order(read):
    assert read("id,姓名\nID,name\n1,a\n姓名,id\nb,2\n") == [(3, "1", "a"), (5, "2", "b")]


def test_sheets_that_are_not_read_are_named(read):
    book, unread = workbook([["id", "name"], [1, "a"]], [[2, "b"]], [["id", "name"]]), []
    book.worksheets[3].sheet_state = "hidden"
    assert read(saved(book), on_unread_sheet=unread.append) == [(2, "1", "a")]
    assert [why.partition(": ")[2] for why in unread] == ["it has no header row", "it is hidden"]


@pytest.mark.parametrize(
    ("added", "limit"),
    [
        (b"<row>" + b"<c/>" * 230_000 + b"</row>", "200,000 tags"),
        (b"<row><c><v>" + b"1" * 9_000_000 + b"</v></c></row>", "8 MB"),
        (b"<a>" * 300 + b"</a>" * 300, "256 deep"),
        (b'<row r="2000000000"/>', "1,048,576 rows"),
    ],
    ids=range(4),
)
def test_a_workbook_past_a_limit_is_refused(read, added, limit):
    sound = zipfile.ZipFile(io.BytesIO(saved(workbook([["id", "name"], [1, "a"]]))))
    with zipfile.ZipFile(swollen := io.BytesIO(), "w") as archive:
        for name in sound.namelist():
            archive.writestr(name, sound.read(name).replace(b"</row></sheetData>", b"</row>" + added + b"</sheetData>"))
    with pytest.raises(MarcEnrichError, match=limit):
        read(swollen.getvalue())


@given(st.lists(st.text('ab ,;"|\t\n曹é').map(str.strip).filter(bool), min_size=1), st.sampled_from(",;\t|"))
def test_what_a_csv_writer_wrote_is_read_back(tmp_path_factory, names, separator):
    path = tmp_path_factory.mktemp("table") / "names.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows([("id", "name"), *enumerate(names)])
    assert [row["name"] for row in read_rows(path, COLUMNS, REQUIRED)] == names
