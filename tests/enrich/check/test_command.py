import pytest

from tests.enrich.links.builders import LC, LCSH, OTHER_LC, VIAF, WIKIDATA
from tests.support import AUTHORITY, csv_rows, record_text, write

NAMES = "http://id.loc.gov/authorities/names/"
FIXED = "=008  " + "\\" * 9 + "a" + "\\" * 22


def authority(number, *lines, status="n", shared_by_several=False):
    fixed = FIXED + ("b" if shared_by_several else "a") + "\\" * 7
    leader = AUTHORITY[:11] + status + AUTHORITY[12:]
    return record_text(f"=001  n{number}", "=003  DLC", fixed, *lines, leader=leader)


@pytest.fixture
def check(cli, tmp_path):
    """Checks one record against a small name file, and gives the exit status and the kinds of finding."""
    names = write(
        tmp_path / "names.mrk",
        authority(
            2099000001,
            "=010  \\\\$an 2099000001$zn 2099000009",
            "=024  7\\$a900001$2viaf",
            "=100  1\\$aQuill, Ada,$d1901-1990",
        ),
        authority(2099000002, "=100  1\\$aNib, Otto,$d1700-1750"),
        authority(2099000003, "=100  1\\$aBlot, Ivo", status="d"),
        authority(2099000004, "=100  1\\$aReed, Sam", shared_by_several=True),
    )

    def run(*lines, options=(), **leader):
        records = write(tmp_path / "records.mrk", record_text("=001  r1", *lines, **leader))
        table = tmp_path / "findings.csv"
        ending = cli("check", records, "--authority", f"lcnaf={names}", "--csv", table, *options)
        return ending.status, " ".join(row["kind"] for row in csv_rows(table))

    return run


@pytest.mark.parametrize(
    ("line", "status", "kinds"),
    [
        (f"=100  1\\$aQuill, Ada,$d1901-$0{LC}$1{VIAF}", 0, ""),
        (f"=100  1\\$aQuill, Ada,$d1901-1990$0{OTHER_LC}", 1, "someone_else"),
        (f"=100  1\\$aNib, Otto,$d1700-1750$1{VIAF}", 1, "someone_else"),
        (f"=100  1\\$aQuill, Ada$0{LC}$1{VIAF}9", 0, "identifiers_disagree"),
        (f"=100  1\\$aQuill, Ada$0{NAMES}n2099000009", 1, "replaced"),
        (f"=100  1\\$aQuill, Ada$0(DLC)n 2099000009$0{LC}", 0, "two_of_a_source replaced"),
        (f"=100  1\\$aBlot, Ivo$0{NAMES}n2099000003", 1, "deleted"),
        (f"=100  1\\$aReed, Sam$0{NAMES}n2099000004$1{WIKIDATA}", 1, "undifferentiated"),
        (f"=700  1\\$aQuill, Ada,$d1901-1990.$tInk.$0{LC}", 1, "author_on_work"),
        (f"=758  \\\\$iHas work manifested:$aInk$1{VIAF}", 1, "author_on_work"),
        (f"=600  10$aQuill, Ada,$d1901-1990$xDiaries.$0{LC}", 1, "part_of_heading"),
        (f"=600  10$aPen, Al$xDiaries.$0{NAMES}n2099000077", 0, "name_on_subdivided"),
        (f"=650  \\0$aInk.$0{LCSH}", 0, ""),
    ],
)
def test_what_a_source_can_say(check, line, status, kinds):
    assert check(line) == (status, kinds)


def test_a_main_term_link_is_sound_where_it_is_the_practice(check):
    lines = (f"=600  10$aQuill, Ada,$d1901-1990$xDiaries.$0{LC}", "=999  ff$i1")
    assert check(*lines, options=["--target", "folio"]) == (0, "")


def test_an_authors_uri_on_a_work_shows_without_a_source(check):
    link = f"$0{NAMES}n2099000077"
    assert check(f"=100  1\\$aPen, Al{link}", f"=240  10$aInk{link}") == (1, "author_on_work")


def test_024s(check):
    heading, local = "=100  1\\$aNib, Otto,$d1700-1750", [f"=024  7\\$a{number}$2local" for number in range(6)]
    assert check(*local[:5], heading, leader=AUTHORITY) == (0, "")
    assert check(*local, heading, leader=AUTHORITY) == (1, "too_many_024")
    assert check(*local, "=245  00$aInk") == (0, "")
    assert check(f"=024  8\\$1{VIAF}", heading, leader=AUTHORITY) == (1, "someone_else")
    assert check(*[f"=024  8\\$1{WIKIDATA}"] * 2, heading, leader=AUTHORITY) == (1, "duplicate_field")
    assert check(FIXED + "b", local[0], heading, leader=AUTHORITY) == (1, "undifferentiated")


def test_sizes(check):
    assert check("=505  0\\$a" + "x" * 9994) == (0, "")
    assert check("=505  0\\$a" + "x" * 9995) == (1, "field_length")
    assert check(*["=505  0\\$a" + "墨" * 3000] * 12) == (1, "record_length")


def test_a_target_adds_its_rules(check):
    line = "=100  1\\$aPen, Al$0(DE-588)123456789"
    assert check(line) == (0, "")
    assert check(line, "=901  \\\\$c1", options=["--target", "evergreen"]) == (1, "evergreen_0")


def test_a_finding_names_the_record_the_field_and_the_cause(cli, tmp_path):
    lines = ("=001  =r2", "=700  1\\$aNib, Otto", f"=700  1\\$aQuill, Ada$0{VIAF}$1\x07")
    records = write(tmp_path / "in.mrk", record_text("=001  r1"), record_text(*lines))
    ending = cli("check", records, "--csv", tmp_path / "out.csv")
    assert f"record 2 (=r2), 700 no. 2: error: {VIAF} names the thing itself" in ending.out
    assert "\x07" not in ending.out
    assert "Checked 2 records: 2 errors" in ending.out
    assert csv_rows(tmp_path / "out.csv")[-1]["record_id"] == "'=r2"


def test_a_long_list_is_cut_short_unless_all_is_asked_for(cli, tmp_path):
    records = write(tmp_path / "in.mrk", record_text(f"=100  1\\$aQuill, Ada$0{VIAF}") * 60)
    assert cli("check", records).out.count(": error: ") == 50
    assert cli("check", records, "--all").out.count(": error: ") == 60


def test_an_unreadable_record_is_an_error_and_the_rest_are_checked(cli, tmp_path):
    assert (
        cli("run", write(tmp_path / "in.mrk", record_text("=245  00$aInk") * 2), "-o", tmp_path / "a.mrc").status == 0
    )
    (tmp_path / "b.mrc").write_bytes((tmp_path / "a.mrc").read_bytes()[:-4])
    ending = cli("check", tmp_path / "b.mrc")
    assert ending.status == 1
    assert "record 2: error: the record cannot be read" in ending.out


def test_refusals(cli, tmp_path):
    records = write(tmp_path / "in.mrk", record_text("=001  r1"))
    assert cli("check", records, "--csv", records).status == 2
    assert cli("check", records, "--target", "cards").status == 2
    assert cli("check", tmp_path / "absent.mrc").status == 1
