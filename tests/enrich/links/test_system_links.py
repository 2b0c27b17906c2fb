"""A run for a library system that has links of its own."""

import pytest

from enrich.links.system_links import system_links
from enrich.marc.field import Changes
from tests.enrich.links.builders import LC, LCSH, RELATOR, VIAF, record, text
from tests.support import AUTHORITY, csv_rows, record_text, write

QUILL = "=700  1\\$aQuill, Ada,$d1901-1990"
FAST = "http://id.worldcat.org/fast/"


@pytest.fixture
def run(cli, tmp_path):
    """Gives the last field of one record, and its row of links.csv, having seen that a second run changes nothing."""
    tables = {
        "lcnaf": f'uri,type,name,variants,viaf\n{LC},person,"Quill, Ada, 1901-1990","Pen, Ada, 1901-1990",900001\n',
        "lcsh": f"uri,type,name\n{LCSH},topic,Ink--History\n",
        "fast": f"uri,type,name\n{FAST}4321,topic,Ink\n",
    }
    sources = [f"--authority={name}={write(tmp_path / f'{name}.csv', table)}" for name, table in tables.items()]

    def run(target, *lines, options=(), **leader):
        files = [write(tmp_path / "0.mrk", record_text(*lines, **leader)), tmp_path / "1.mrk", tmp_path / "2.mrk"]
        for at in (0, 1):
            arguments = ("-o", files[at + 1], "--report", tmp_path / f"report{at}", "--target", target, "--offline")
            assert cli("run", files[at], *arguments, *sources, *options).status == 0
        assert files[1].read_bytes() == files[2].read_bytes()
        last = [line for line in files[1].read_text("utf-8").splitlines() if line.startswith(lines[-1][:4])][-1]
        return last, csv_rows(tmp_path / "report0" / "links.csv")[-1]

    return run


@pytest.mark.parametrize(
    ("target", "before", "after"),
    [
        ("evergreen", "$0(INK)4", f"$0{LC}$1{VIAF}$0(INK)4"),
        ("evergreen", ",$eauthor.$0(INK)4$0(INK)5$5XxU", f",$eauthor.$0{LC}$1{VIAF}$0(INK)4$0(INK)5$5XxU"),
        ("evergreen", f"$0(INK)4$0{LC}", f"$0(INK)4$0{LC}$1{VIAF}"),
        ("evergreen", "$0(DLC)n 2099000001$0(DLC)4", f"$0(DLC)n 2099000001$0{LC}$1{VIAF}$0(DLC)4"),
        ("koha", "$4aut$912", f"$4aut$912$0{LC}$1{VIAF}"),
        ("alma", "$0(INK)4$4aut", f"$0(INK)4$4aut$4{RELATOR}aut$0{LC}$1{VIAF}"),
    ],
)
def test_where_additions_go(run, target, before, after):
    assert run(target, QUILL + before)[0] == QUILL + after


@pytest.mark.parametrize("target", ["evergreen", "koha"])
def test_a_4_that_is_asked_for_is_written(run, target):
    assert f"$4{RELATOR}aut" in run(target, f"{QUILL},$eauthor.", options=["--set", "links.relationships=relators"])[0]


@pytest.mark.parametrize("provenance", ["false", "true"])
def test_a_reworded_heading_keeps_the_link_last(run, provenance):
    options = ["--update-headings", "--set", f"links.provenance={provenance}"]
    line, _ = run("evergreen", "=700  1\\$aPen, Ada,$d1901-1990$0(INK)4", options=options)
    assert line.endswith(f"$aQuill, Ada,$d1901-1990$0{LC}$1{VIAF}$0(INK)4")


def test_a_link_inside_the_heading_leaves_no_place_for_a_0(run):
    line, row = run("evergreen", "=650  \\0$aInk$0(INK)4$xHistory.")
    assert (line, row["status"]) == ("=650  \\0$aInk$0(INK)4$xHistory.", "skipped")
    assert "middle of the heading" in row["reasons"]


def test_an_own_link_is_not_another_files_control_number(run, tmp_path):
    fields = ("=001  n2099000007", "=003  DLC", "=035  \\\\$a(DLC)4", "=100  1\\$aQuill, A.")
    namesake = write(tmp_path / "other.mrk", record_text(*fields, leader=AUTHORITY))
    line, row = run("evergreen", f"{QUILL}$0(DLC)4", options=["--authority", f"other={namesake}"])
    assert line == f"{QUILL}$0{LC}$1{VIAF}$0(DLC)4"
    assert "n2099000007" not in str(row)


@pytest.mark.parametrize("start", ["=500  1\\", "=700  10"])
def test_an_authority_record_gains_no_0_for_evergreen(run, start):
    line, row = run("evergreen", "=100  1\\$aNib, Otto", f"{start}$aQuill, Ada,$d1901-1990", leader=AUTHORITY)
    assert line == f"{start}$aQuill, Ada,$d1901-1990$1{VIAF}"
    assert f"{LC} was not added" in row["reasons"]


@pytest.mark.parametrize("before", ["", "$0(OCoLC)fst00004321"])
def test_folio_gets_the_fast_number_that_it_can_link(run, before):
    line = f"=650  \\7$aInk.$2fast{before}"
    assert run("folio", line)[0] == f"{line}$0{FAST}fst00004321"
    assert run("koha", line)[0] == f"{line}$0{FAST}4321"


def test_a_link_that_is_itself_added_goes_after_the_other_additions():
    changes = Changes({0: (("0", "(INK)4"), ("0", LC))}, placing=system_links("evergreen").place)
    assert text(record("700 1#$aQuill").changed(changes).field(0)) == f"700 1#$aQuill$0{LC}$0(INK)4"
