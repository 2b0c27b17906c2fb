"""Every cell is understood, or its row is named."""

import csv
import datetime

import openpyxl
import pytest

from reconcilers.authority.table_remarks import Remark
from reconcilers.authority.tables import table_entities
from reconcilers.common.errors import MarcEnrichError

OURS = "https://example.org/n/{id}"


def loaded(path, source="ours", template=OURS, encoding=None):
    said = []
    found = [entity for _, entity in table_entities(path, source, template, encoding, lambda it, _: said.append(it))]
    return found, [it for it in said if not isinstance(it, Remark)]


@pytest.fixture
def load(tmp_path):
    def entities(*rows, encoding="utf-8", **options):
        with (path := tmp_path / "names.csv").open("w", encoding=encoding, errors="replace", newline="") as file:
            csv.DictWriter(file, rows[0]).writerows([{header: header for header in rows[0]}, *rows])
        return loaded(path, encoding=encoding, **options)

    return entities


def row(**cells):
    return {"id": "7", "name": "周夢蝶", **cells}


@pytest.mark.parametrize(
    ("typed", "year"),
    [
        *[(typed, "1921") for typed in ("1921/2", "1921.02", "1921.10", "1921-2", "2/1921", "Feb-1921", "1921 Feb. 6")],
        *[(typed, "1921") for typed in ("1921年2月", "19210206", "6th February 1921", "Sunday, February 6, 1921")],
        *[(typed, "1921") for typed in ("2/6/1921 12:00:00 AM", "1921/2/6 上午 12:00:00", "'1921", "1921-2014")],
        *[(typed, "1921") for typed in ("民國10年", "民10.2.6", "民國10/2/6", "中華民國十年二月六日", "民國10-02-06")],
        ("+1921-02-06T00:00:00Z", "1921"),
        ("光緒十七年", "1891"),
        ("民前3年", "1909"),
        ("701/2/28", "701"),
        ("ca. 1921/2", "ca. 1921"),
        ("1921/2/6 (農曆)", "1921 (農曆)"),
        ("1920年代", "192X"),
        ("1090/91", "1090/1091"),
        *[
            (typed, typed)
            for typed in ("1921-02-06", "-551", "前551", "551 B.C.", "0061", "61 A.D.", "ca. 1340", "19XX")
        ],
        *[(typed, typed) for typed in ("1921?", "[1920,1921]", "1920..1925", "12th cent.", "約1715")],
    ],
)
def test_a_date_that_shows_its_year_is_read(load, typed, year):
    (found,), problems = load(row(birth=typed))
    assert (found.birth, problems) == (year, [])


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        *[(typed, "century") for typed in ("6-Feb-21", "2/6/21", "Feb-21", "10/2/6", "103/5/1", "21", "103", "10年")],
        *[(typed, "century") for typed in ("貞觀19年", "0103/5/1", "2/6/21 0:00", "2921-02-06")],
        *[(typed, "count of days") for typed in ("7708", "41760", "41760.5", "7,708", "41,760.00")],
        *[(typed, "empty date") for typed in ("0", "1899-12-30", "1/0/1900")],
        *[
            (typed, "not understood")
            for typed in ("0100206", "100206", "early", "2月6日", "00:00:00", "紹興21年(1151)")
        ],
        ("1905/4/4", "the year 1921"),
    ],
)
def test_any_other_date_is_left_out_and_named(load, typed, cause):
    (found,), (problem,) = load(row(death=typed))
    assert found.death == ""
    assert problem.startswith(f"row 2 (周夢蝶): death '{typed}' was left out")
    assert cause in problem


@pytest.mark.parametrize(
    ("birth", "death", "read"),
    [
        ("61", "140", ("61", "140")),
        ("-4", "65", ("-4", "65")),
        ("10", "103", ("", "")),
        ("10", "2014", ("", "2014")),
        ("2021-02-06", "2014-05-01", ("", "")),
        ("1905-04-04", "1980-01-02", ("1905-04-04", "1980-01-02")),
    ],
)
def test_one_year_of_a_row_is_read_by_the_other(load, birth, death, read):
    (found,), problems = load(row(birth=birth, death=death))
    assert ((found.birth, found.death), bool(problems)) == (read, "" in read)


@pytest.mark.parametrize("column", ["birth", "dates"])
@pytest.mark.parametrize(
    "style",
    ["%d-%b-%y", "%b-%y", "%y-%b", "%d %B %y", "%b %d, %y", "%m/%d/%y", "%d.%m.%y", "%y-%m-%d", "%y%m%d", "%d-%b"],
)
def test_no_date_without_its_century_is_ever_read(load, column, style):
    days = [datetime.date(1900, 1, 1) + datetime.timedelta(count) for count in range(0, 45_000, 773)]
    found, problems = load(*[row(**{column: day.strftime(style)}) for day in days])
    assert [entity for entity in found if entity.birth or entity.preferred.dates] == []
    assert len(problems) == len(days)


@pytest.mark.parametrize(
    "style", ["%d-%b-%Y", "%b %Y", "%Y/%m", "%Y.%m.%d", "%d/%m/%Y %H:%M", "%Y%m%d", "%A, %B %d, %Y", "%Y年%m月%d日"]
)
def test_every_date_with_its_century_is_read(load, style):
    days = [datetime.date(1906, 1, 1) + datetime.timedelta(count) for count in range(0, 40_000, 773)]
    found, problems = load(*[row(birth=day.strftime(style)) for day in days])
    assert ([entity.birth for entity in found], problems) == ([str(day.year) for day in days], [])


def test_a_header_may_say_that_years_are_the_republics(load):
    (found,), problems = load(row(**{"生年(民國)": "10/2/6", "卒年（民國）": "103"}))
    assert (found.birth, found.death, problems) == ("1921", "2014", [])


def test_a_workbooks_dates(tmp_path):
    book = openpyxl.Workbook()
    for cells in (
        ["id", "name", "birth"],
        [7, "a", datetime.datetime(1921, 2, 6, 9, 30)],
        [8, "b", 1921.1],
        [9, "c", 1921],
    ):
        book.active.append(cells)
    book.active["C4"].number_format = "yyyy/m/d"
    book.save(tmp_path / "names.xlsx")
    found, (problem,) = loaded(tmp_path / "names.xlsx")
    assert [entity.birth for entity in found] == ["1921-02-06", "1921", ""]
    assert "the year 1921" in problem


@pytest.mark.parametrize(
    ("typed", "dates"),
    [
        *[(typed, typed) for typed in ("1921-2014", "1921-", "?-762", "民10-103", "(清)", "551-479 B.C.", "1921-95")],
        *[(typed, "1921-2014") for typed in ("1921/2-2014/5", "1921.2.6～2014.5.1", "1921-02-06 - 2014-05-01")],
        ("1921/2/6-", "1921-"),
        ("約1921/2-2014/5", "約1921-2014"),
        *[(typed, "") for typed in ("10-103", "Feb-21", "7708", "41760", "1921/2/6", "1921?2014", "2014-1921")],
    ],
)
def test_a_span_of_years(load, typed, dates):
    (found,), problems = load(row(dates=typed))
    assert (found.preferred.dates, len(problems)) == (dates, 0 if dates else 1)


@pytest.mark.parametrize(
    ("name", "kind", "encoding"),
    [
        ("王建煊堃, 1938-", "", "cp950"),
        ("游錫堃", "", "cp950"),
        ("Zoë", "work", "cp950"),
        ("Dvořák, Antonín", "", "cp1252"),
        ("周夢蝶", "", "cp1252"),
        *[(name, "", "utf-8") for name in ("游錫?", "游?堃", "Gide, Andr?", "Bront?, Anne", "?mile", "Poe, 1809?1849")],
        *[(name, "", "utf-8") for name in ("游錫□", "游錫〓", "游錫\ue000")],
        ("Ren?", "person", "utf-8"),
    ],
)
def test_a_name_that_lost_a_character_costs_its_row(load, name, kind, encoding):
    found, (problem,) = load(row(name=name, type=kind), encoding=encoding)
    assert found == []
    assert "lost" in problem


@pytest.mark.parametrize(
    ("name", "kind", "encoding"),
    [
        *[(name, "person", "cp950") for name in ("李白, 701?-762?", "Roger, ?-1195", "Ann, 14??-1560", "寒山(唐?)")],
        *[(name, "person", "cp950") for name in ("Dares, active 6th century?", "李白, 701-?")],
        ("Quo vadis? (Motion picture)", "", "utf-8"),
        ("你是誰?", "work", "utf-8"),
        ("你是誰？", "work", "cp950"),
    ],
)
def test_a_real_question_mark_stays(load, name, kind, encoding):
    (found,), problems = load(row(name=name, type=kind), encoding=encoding)
    assert (found.preferred.text, problems) == (name, [])


def test_a_variant_or_title_that_lost_a_character_costs_only_itself(load):
    (found,), problems = load(row(variants="周起述|周堃", titles="還魂草|堃集"), encoding="cp950")
    assert ([form.text for form in found.variants], found.titles, len(problems)) == (["周起述"], ("還魂草",), 2)


@pytest.mark.parametrize(
    ("cell", "kind", "variants", "warned"),
    [
        *[(f"周起述{mark}周公", "", ["周起述", "周公"], False) for mark in ("、", "；", "; ", "，", ",", "／", " ")],
        ("周起述、周公|Zhou, Mengdie", "", ["周起述", "周公", "Zhou, Mengdie"], False),
        ("Zhou, Mengdie; Chou, Meng-tieh", "", ["Zhou, Mengdie", "Chou, Meng-tieh"], False),
        ("起述，夢蝶，孤峰", "person", ["起述", "夢蝶", "孤峰"], False),
        *[(cell, "person", [cell], False) for cell in ("周，起述", "周起述，1921-2014", "周起述(詩人、書商)")],
        ("起述，孤峰", "person", ["起述，孤峰"], True),
        ("科學、技術與社會", "topic", ["科學、技術與社會"], True),
    ],
)
def test_a_list_of_variants(load, cell, kind, variants, warned):
    (found,), problems = load(row(variants=cell, type=kind))
    assert ([form.text for form in found.variants], bool(problems)) == (variants, warned)


def test_lists_of_titles_and_dynasties(load):
    (one, other), (problem,) = load(row(titles="孤獨國、還魂草", dynasty="清、火星"), row(titles="《風、雨》《約會》"))
    assert {"孤獨國", "還魂草"} <= set(one.titles)
    assert other.titles == ("《風、雨》", "《約會》")
    assert "dynasty '火星'" in problem


@pytest.mark.parametrize("number", ["2-Jan", "Mar-27", "1月2日", "2026-01-02", "?12"])
def test_an_id_that_a_spreadsheet_changed_costs_its_row(load, number):
    found, (problem,) = load(row(id=number))
    assert found == []
    assert f"id '{number}'" in problem


@pytest.mark.parametrize("header", ["網址", "URL", "link"])
def test_a_home_page_gives_way_to_an_id(load, header):
    page = {header: "https://blog.example/zhou"}
    found, (problem,) = load(row(**page), row(id="", **page))
    assert [entity.uri for entity in found] == ["https://example.org/n/7"]
    assert "no uri or id" in problem
    (found,), _ = load(row(id="Q42", **page), source="wikidata", template="")
    assert found.uri == "http://www.wikidata.org/entity/Q42"


def test_addresses_alone_are_uris_only_if_they_are_on_one_site(load):
    rows = [row(url=f"https://{host}.example/{number}") for number, host in enumerate(("names", "names", "blog"))]
    assert [entity.uri for entity in load(*rows[:2], template="")[0]] == [it["url"] for it in rows[:2]]
    with pytest.raises(MarcEnrichError, match=r"'url' has addresses on several sites.*call the column 'uri'"):
        load(*rows, template="")


def test_a_uri_column_that_outranks_the_template_is_mentioned(load):
    (found,), (problem,) = load(row(uri="https://names.example/1"))
    assert found.uri == "https://names.example/1"
    assert "--uri-template is not used" in problem


def test_a_load_shows_how_the_columns_were_read(cli, tmp_path):
    (path := tmp_path / "names.csv").write_bytes(
        "編號;姓名;生年;網址;備註\n7;周夢蝶;1921/2;http://a.example/;詩人\n".encode("big5")
    )
    ending = cli("index", "add", "ours", path, "--uri-template", OURS)
    assert ending.err.splitlines() == [
        "names.csv: cp950 text with semicolons. Columns read: 編號 as id, 姓名 as name, 生年 as birth.",
        "  Not read: 網址, 備註.",
        "  For example: name 周夢蝶; birth 1921; URI https://example.org/n/7",
    ]
