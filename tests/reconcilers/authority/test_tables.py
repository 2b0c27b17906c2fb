import pytest

from reconcilers.authority.table_remarks import Remark
from reconcilers.authority.tables import table_entities
from reconcilers.model import Entity, Form, Kind

URI = "https://example.org/n/1"
OURS = "https://example.org/n/{id}"


@pytest.fixture
def load(tmp_path):
    def entities(*lines, source="ours", template=""):
        path, problems = tmp_path / "names.csv", []
        path.write_text("\n".join(lines), encoding="utf-8")
        found = table_entities(path, source, template, None, lambda *problem: problems.append(problem))
        return [entity for _, entity in found], [it for it in problems if not isinstance(it[0], Remark)]

    return entities


def test_a_table_with_chinese_headers(load):
    found, problems = load(
        "網址;類型;姓名;別名;著作;生年;卒年;朝代;VIAF;Wikidata;LCCN;ISNI",
        f"{URI};個人;曹雪芹;曹霑｜曹芹溪|;紅樓夢;4/6/1717;不詳;(清);46138926.0;q182874;n  79000001;#N/A",
    )
    identifiers = (
        "viaf.org/viaf/46138926",
        "www.wikidata.org/entity/Q182874",
        "id.loc.gov/authorities/names/n79000001",
    )
    assert problems == []
    assert found == [
        Entity(
            "ours", URI, Kind.PERSON, Form("曹雪芹"), (Form("曹霑"), Form("曹芹溪")), "1717", "", ("清",), ("紅樓夢",)
        )._replace(identifiers=tuple(f"http://{address}" for address in identifiers))
    ]


@pytest.mark.parametrize(
    "typed", ["1,816", "１８１６", "1816.0", "21.04.1816", "Apr 21, 1816", "1816/4/21", "1816年4月21日"]
)
def test_a_year_as_a_spreadsheet_shows_it(load, typed):
    (found,), _ = load("uri;name;type;birth", f"{URI};Brontë;Ｐerson.;{typed}")
    assert (found.kind, found.birth) == (Kind.PERSON, "1816")


def test_a_row_with_a_creator_is_a_work_and_subdivisions_are_closed_up(load):
    (work, subject), _ = load("uri;name;creator;variants", f"{URI};紅樓夢;曹雪芹;石頭記", f"{URI}2;Cats -- Fiction.;;")
    assert work[2:5] == (Kind.WORK, Form("紅樓夢", creator="曹雪芹"), (Form("石頭記", creator="曹雪芹"),))
    assert subject[2:4] == (Kind.UNKNOWN, Form("Cats--Fiction"))


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("isni", "1.21E+15", "rounded"),
        ("viaf", "4,05149E+20", "rounded"),
        ("viaf", "405149294079380000000", "rounded"),
        ("isni", "121442244", "leading zeros"),
        ("isni", "0000000121442245", "check digit"),
        ("orcid", "0000-0002-1825-0098", "check digit"),
        ("wikidata", "182874", "no wikidata identifier"),
    ],
)
def test_a_damaged_co_identifier_is_named_and_left_out(load, column, value, cause):
    (found,), ((problem, skipped),) = load(f"uri;name;{column}", f"{URI};Lin;{value}")
    assert (found.identifiers, skipped) == ((), False)
    assert problem.startswith(f"row 2 (Lin): {column} '{value}'")
    assert cause in problem


@pytest.mark.parametrize(
    ("source", "template", "number", "uri"),
    [
        ("ours", OURS, '"=""007"""', "https://example.org/n/007"),
        ("ours", "", URI, URI),
        ("lcnaf", "", "n  79000001", "http://id.loc.gov/authorities/names/n79000001"),
        ("wikidata", "", "Q42", "http://www.wikidata.org/entity/Q42"),
        ("fast", "", "1919741", "http://id.worldcat.org/fast/1919741"),
        ("twnaf", "https://ld.ncl.edu.tw/authority/{id}", "114743", "https://ld.ncl.edu.tw/authority/114743"),
    ],
)
def test_an_id_becomes_a_uri(load, source, template, number, uri):
    (found,), _ = load("id;name", f"{number};Lin", source=source, template=template)
    assert found.uri == uri


def test_the_sources_own_column_outranks_row_numbers(load):
    (found,), _ = load("id;name;viaf", "1;Lin;66481926", source="viaf")
    assert (found.uri, found.identifiers) == ("http://viaf.org/viaf/66481926", ())


@pytest.mark.parametrize(
    ("source", "template", "row", "cause"),
    [
        ("ours", OURS, ";9.81E+17;Lin", "rounded"),
        ("ours", OURS, ";1,234,567;Lin", "quantity"),
        ("ours", "", "https://example.org/n/9.81E+17;;Lin", "rounded"),
        ("ours", "", ";7;Lin", "--uri-template"),
        ("twnaf", "", ";114743;Lin", "--uri-template 'https://ld.ncl.edu.tw/authority/{id}'"),
        ("viaf", "", ";1;Lin", "--uri-template"),
        ("twnaf", "", "https://ld.ncl.edu.tw/authority/AC000207896;;Lin", "not a well-formed twnaf URI"),
        ("ours", "", "javascript:alert(1)//;;Lin", "not an http or https URI"),
        ("ours", "", ";;Lin", "no uri or id"),
        ("ours", "", f"{URI};;", "no name"),
        ("ours", "", f"{URI};;{'x' * 10_000}", "over 9,999"),
    ],
    ids=range(11),
)
def test_a_row_without_a_sure_uri_or_a_name_is_skipped(load, source, template, row, cause):
    found, ((problem, skipped),) = load("uri;id;name", row, source=source, template=template)
    assert (found, skipped) == ([], True)
    assert cause in problem
