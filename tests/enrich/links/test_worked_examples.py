"""Whole runs on MarcEdit text in which «…» marks what must be added."""

import re
import shlex

import pytest

from tests.enrich.links.builders import ISNI, LC, LCSH, OTHER_LC, OWN, RDA, RELATOR, TWNAF, VIAF, WIKIDATA
from tests.support import AUTHORITY, BOOK, field_lines, write

WORK = "http://www.wikidata.org/entity/Q900002"
TABLES = {
    "lcnaf": f'uri,type,name,variants,viaf\n{LC},person,"Quill, Ada, 1901-1990","Pennant, Adela, 1901-1990",900001\n'
    f"{OTHER_LC},organization,Strelsau Ink Works,,\n",
    "lcsh": f"uri,name\n{LCSH},Ink--History\n{LCSH[:-1]}2,Scribes\n",
    "twnaf": f'uri,type,name,variants,isni\n{TWNAF},person,"林筆耕, 1701-1760",林墨農,{ISNI}\n',
    "own": f'uri,type,name\n{OWN},person,"周硯秋, 1931-2001"\n',
    "wikidata": f"uri,type,name,birth,death,creator,viaf\n{WIKIDATA},person,Ada Quill,1901,1990,,900001\n"
    f"{WORK},work,The Zenda inkwell,,,Ada Quill,\n",
}
QUILL = f"$0{LC}$1{VIAF}$1{WIKIDATA}"
EXAMPLES = {
    "": rf"""{BOOK}
=043  \\$aa-ch---«$0http://id.loc.gov/vocabulary/geographicAreas/a-ch»
=100  1\$aQuill, Ada,$d1901-$eauthor.«$4{RELATOR}aut{QUILL}»
=245  14$aThe Zenda inkwell.
=336  \\$atext$2rdacontent«$0http://id.loc.gov/vocabulary/contentTypes/txt»
=600  10$aQuill, Ada,$d1901-1990$xDiaries.
=650  \0$aInk$xHistory.«$0{LCSH}»
=650  \0$aScribes$zRuritania.
=650  \2$aScribes.
=700  12$iContainer of (work):$aQuill, Ada,$d1901-1990,$eauthor.$tBlots.«$4{RDA}w/P10147»
=710  2\$aStrelsau Ink Works,$eissuing body.$0(DLC)n 2099000002«$4{RELATOR}isb$0{OTHER_LC}»
«=758  \\$4{RDA}m/P30135$iHas work manifested:$aThe Zenda inkwell$1{WORK}»
=773  0\$iContained in (work):$tInk papers
""",
    "--profile ncl": rf"""{BOOK}
=100  1\$a林筆耕,$d1701-1760$e撰«$4{RELATOR}aut$2twnaf$0{TWNAF}$1{ISNI}»
=245  10$a墨譜
=338  \\$a成冊$2rdacarrier«$0http://id.loc.gov/vocabulary/carriers/nc»
=700  1\$a林墨农,$d(清)«$0{TWNAF}$1{ISNI}»
=700  1\$a周硯秋,$d1931-$e編譯«$4{RELATOR}edt$4{RELATOR}trl$0{OWN}»
""",
    "--set links.relationships=rda": rf"""{BOOK}
=245  00$aBlots.
=650  \0$aScribes.«$4{RDA}w/P10256$0{LCSH[:-1]}2»
=700  1\$aQuill, Ada,$d1901-1990,$etr.«$4{RDA}e/P20037{QUILL}»
""",
    "--target folio": rf"""{BOOK}
=245  00$aBlots.
=650  \0$aScribes$zRuritania.«$0{LCSH[:-1]}2»
""",
    "--set links.limit_024=3": rf"""{AUTHORITY}
=001  a1
=024  7\$aA1$2local
«=024  7\$a900001$2viaf$1{VIAF}»
«=024  7\$aQ900001$2wikidata$1{WIKIDATA}»
=100  1\$aQuill, Ada,$d1901-1990
=374  \\$aScribes$2lcsh«$0{LCSH[:-1]}2»
=510  2\$wr$iEmployer:$aStrelsau Ink Works«$4{RDA}a/P50096$0{OTHER_LC}»
""",
}


@pytest.fixture
def sources(tmp_path):
    files = {name: write(tmp_path / f"{name}.csv", table) for name, table in TABLES.items()}
    return [f"--authority={name}={path}" for name, path in files.items()]


def assert_holds(cli, folder, example, options):
    """The additions are as marked, a second run makes none, and the result passes the check."""
    source = write(folder / "input.mrk", re.sub(r"(?m)^«.*»\n|«.*?»", "", example))
    expected = field_lines(write(folder / "expected.mrk", re.sub("[«»]", "", example)))
    for output in (folder / "first.mrk", folder / "second.mrk"):
        assert cli("run", source, "-o", output, "--offline", *options).status == 0
        assert field_lines(output) == expected
        source = output
    ending = cli("check", source, "--offline", *options)
    assert ending.status == 0, ending.out


@pytest.mark.parametrize("options", EXAMPLES)
def test_our_examples(cli, tmp_path, sources, options):
    assert_holds(cli, tmp_path, EXAMPLES[options], [*options.split(), *sources])


def test_the_reference_examples(cli, tmp_path, shared, monkeypatch):
    monkeypatch.chdir(shared / "cases")
    cases = sorted((shared / "cases").glob("*.case"))
    assert cases
    for case in cases:
        options, _, example = case.read_text(encoding="utf-8").partition("\n")
        assert_holds(cli, tmp_path, re.sub(r"(?m)^#.*\n", "", example).lstrip(), shlex.split(options[1:]))


def test_updating_and_stamping_happen_once_and_can_be_undone(cli, tmp_path, sources):
    lines = ["=040  \\\\$aAA", "=245  00$aBlots.", "=700  1\\$aPennant, Adela,$d1901-1990,$eeditor."]
    source = write(tmp_path / "input.mrk", "\n".join([BOOK, *lines, "\n"]))
    options = ["--update-headings", "--set=agency=XX", "--set=links.provenance=true", *sources]
    first, second, undone = (tmp_path / f"{name}.mrk" for name in ("first", "second", "undone"))
    assert cli("run", source, "-o", first, "--report", tmp_path / "report", *options).status == 0
    stamp, agency, _, name, note = field_lines(first)
    assert re.fullmatch(r"=005  \d{14}\.\d", stamp)
    assert agency == "=040  \\\\$aAA$dXX"
    assert name.replace("{bsol}", "\\") == f"=700  1\\$81\\p$aQuill, Ada,$d1901-1990,$eeditor.$4{RELATOR}edt{QUILL}"
    assert re.fullmatch(r"=883  1\\\$81.+p\$amarc-enrich\$c[01]\.\d\d\$d\d{8}\$qXX", note)
    assert cli("run", first, "-o", second, *options).status == 0
    assert second.read_bytes() == first.read_bytes()
    assert cli("check", first, *sources).status == 0
    assert cli("undo", first, "--report", tmp_path / "report", "-o", undone).status == 0
    assert field_lines(undone) == lines
