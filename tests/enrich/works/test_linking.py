"""Works that a source knows, what is written for them, and the options."""

import json

import pytest

from enrich.marc.reading import records
from enrich.works.relations import Relation, hub_links
from tests.enrich.works.books import AUSTEN, CAO, CAO_NAMES, TABLE, book
from tests.support import summary, write

LC = "http://id.loc.gov/authorities/names/"
WIKIDATA = "http://www.wikidata.org/entity/"
RDA = "http://rdaregistry.info/Elements/"
LC_WORKS = f"""{TABLE}{LC}n2000000001,work,Persuasion,,"Austen, Jane, 1775-1817"
{LC}n2000000002,work,Persuasion. German,Überredung,"Austen, Jane, 1775-1817"
{LC}n2000000003,work,Poems,,"Austen, Jane, 1775-1817"
{LC}n2000000004,work,Hong lou meng,紅樓夢|石頭記,"Cao, Xueqin, approximately 1717-1763"
"""
WIKIDATA_WORKS = f"{TABLE}{WIKIDATA}Q1,work,Persuasion,,Jane Austen\n"
PERSUASION = book("a", AUSTEN, "245 10 $aPersuasion")
MANIFESTED = f"=758  \\\\$4{RDA}m/P30135$iHas work manifested:"


@pytest.mark.parametrize(
    "fields",
    [
        [AUSTEN, "245 10 $aPersuasion /"],
        [AUSTEN, "240 10 $aPersuasion", "245 14 $aThe annotated Persuasion"],
        [AUSTEN, "240 10 $aPersuasion.$lGerman", "245 10 $aAnne Elliot"],
        [AUSTEN, "245 10 $aÜberredung"],
        [AUSTEN, "245 10 $aAnne Elliot", "246 3# $aPersuasion"],
        ["245 00 $aPersuasion", "700 1# $aAusten, Jane,$d1775-1817,$eauthor."],
    ],
)
def test_758_names_the_original_work(run, fields):
    result = run(book("a", *fields), base="", lcnaf=LC_WORKS)
    assert result.lines("758") == [f"{MANIFESTED}$aPersuasion$0{LC}n2000000001"]
    again = run(result.output, base="", lcnaf=LC_WORKS)
    assert again.output.read_bytes() == result.output.read_bytes()
    assert [row["status"] for run in (result, again) for row in run.rows("758")] == ["linked", "kept"]


@pytest.mark.parametrize(
    "fields",
    [
        ["245 00 $aPersuasion"],
        [AUSTEN, "245 10 $aPoems"],
        [AUSTEN, "240 10 $aPoems", "245 10 $aA few verses"],
        [AUSTEN, "240 10 $aPersuasion.$kSelections", "245 10 $aScenes at Lyme"],
        ["100 1# $aWest, Clare.", "245 10 $aPersuasion", "700 1# $aAusten, Jane,$d1775-1817."],
    ],
)
def test_758_is_not_written_for(run, fields):
    assert not run(book("a", *fields), base="", lcnaf=LC_WORKS, wikidata=WIKIDATA_WORKS).lines("758")


def test_a_work_is_found_under_its_creators_other_names(run):
    text = book("a", "100 1# $a曹霑$d(清)", "245 10 $a石頭記", "700 12 $a曹霑$d(清)$t紅樓夢")
    result = run(text, base="", twnaf=CAO_NAMES, lcnaf=LC_WORKS)
    assert [line.rpartition("$0")[2] for tag in ("700", "758") for line in result.lines(tag)] == [
        f"{LC}n2000000004"
    ] * 2


@pytest.mark.parametrize("first", [{"base": ""}, {"wikidata": TABLE + f"{WIKIDATA}Q2,work,Emma,,Jane Austen\n"}])
def test_the_hub_and_the_sources_share_one_758_whichever_came_first(run, first):
    before = run(PERSUASION, **{"wikidata": WIKIDATA_WORKS} | first)
    after = run(before.output, wikidata=WIKIDATA_WORKS)
    assert len(after.lines("758")) == 1
    assert after.links["a"][0].same_as == (f"{WIKIDATA}Q1",)
    assert after.hubs == run(PERSUASION).hubs


def test_the_hub_goes_before_other_758s(run, cli, tmp_path):
    text = book("a", AUSTEN, "245 10 $aPersuasion", "758 ## $iRelated:$aBath$1http://example.org/bath")
    result = run(text)
    assert [line.startswith(MANIFESTED) for line in result.lines("758")] == [True, False]
    assert cli("undo", result.output, "--report", result.report, "-o", tmp_path / "back.mrk").status == 0
    assert (tmp_path / "back.mrk").read_text(encoding="utf-8") == text


def test_a_subdivided_subject_has_its_hub_in_a_758(run):
    study = book("b", "100 1# $aTanner, Tony.", "245 10 $aIn between", "600 10 $aAusten, Jane.$tPersuasion$xCriticism.")
    result = run(PERSUASION, study)
    assert "$1" not in result.lines("600")[0]
    assert result.links["b"][1][:2] == (Relation.ABOUT, result.hubs["a"])


@pytest.mark.parametrize(
    ("field", "languages"),
    [
        ("041 1# $afin$h(eng)", ("fin",)),
        ("041 1# $achieng$heng", ("chi", "eng")),
        ("041 1# $aeng$heng", ()),
        ("041 0# $aengjpn", ()),
        ("240 10 $aPersuasion.$lEspañol.", ("spa",)),
        ("240 10 $aPersuasion.$lChinese & English", ("chi", "eng")),
    ],
)
def test_the_language_hub(run, field, languages):
    (link,) = run(book("a", AUSTEN, field, "245 10 $aPersuasion")).links["a"]
    assert (link.languages, link.relation is Relation.TRANSLATION) == (languages, bool(languages))


def test_a_stated_relation_is_repeated_only_when_asked(run):
    parody = book(
        "a",
        "245 00 $aDissuasion",
        "700 1# $iParody of (work):$aAusten, Jane,$d1775-1817.$tPersuasion.",
        "700 1# $iParody of (work):$aNobody, A.$tUnknown novel.",
    )
    assert not run(parody, base="", lcnaf=LC_WORKS).lines("758")
    asked = {"base": "", "lcnaf": LC_WORKS, "settings": ["works.relations=true"]}
    result = run(parody, **asked)
    label = "Austen, Jane, 1775-1817. Persuasion"
    assert result.lines("758") == [f"=758  \\\\$4{RDA}w/P10197$iParody of (work):$a{label}$0{LC}n2000000001"]
    assert run(result.output, **asked).output.read_bytes() == result.output.read_bytes()


@pytest.mark.parametrize(
    ("numbers", "found"),
    [
        ("$a(OCoLC)ocm00012345$z(OCoLC)99", ["12345"]),
        ("$a(OCoLC)12345$a(OCoLC)ocn000012345", ["12345"]),
        ("$a(OCoLC)12345$a(OCoLC)678", []),
        ("$a(DLC)12345", []),
    ],
)
def test_the_manifestation(run, numbers, found):
    asked = {"base": "", "settings": ["works.manifestation=true"]}
    result = run(run(book("a", f"035 ## {numbers}", "245 00 $aPersuasion /"), **asked).output, **asked)
    start = f"=758  \\\\$4{RDA}m/P30048$iHas related manifestation of manifestation:$aPersuasion"
    assert result.lines("758") == [f"{start}$1http://worldcat.org/oclc/{number}" for number in found]


def test_the_publisher(run):
    fields = [
        "260 ## $a臺北市 :$b聯經出版事業公司,$c1977",
        "264 #2 $b聯經出版事業公司",
        "264 #1 $b聯經出版事業公司 :$b桂冠",
    ]
    uri = "https://ld.ncl.edu.tw/authority/7"
    asked = {
        "base": "",
        "settings": ["works.publisher_subfield=9"],
        "twnaf": f"{TABLE}{uri},organization,聯經出版事業公司,,\n",
    }
    result = run(run(book("a", "245 00 $a紅樓夢稿", *fields), **asked).output, **asked)
    assert [line.partition("$9")[2] for line in result.lines("26")] == [uri, "", ""]
    assert [row["status"] for row in result.rows("260") + result.rows("264")] == ["kept", "skipped"]


def test_the_summary_has_the_largest_works(run):
    result = run(
        book("a", CAO, "245 10 $a紅樓夢"),
        book("b", CAO, "240 10 $a紅樓夢$l英文", "245 10 $aDream of the red chamber"),
        book("c", "100 1# $a朱嘉雯", "245 10 $a紅學十講", "600 14 $a曹雪芹$t紅樓夢"),
    )
    works = summary(result.report)["works"]
    counts = {"editions": 1, "translations": 1, "about": 1, "related": 0}
    assert works["largest"][0] == {"hub": result.hubs["a"], "label": "曹雪芹 (清). 紅樓夢", **counts}
    assert works["hubs"] == 2


def test_an_authors_uri_in_240_is_not_taken_for_the_work(run):
    result = run(book("a", AUSTEN, f"240 10 $aEmma$0{LC}n79032879", "245 10 $aEmma"), lcnaf=LC_WORKS)
    assert result.links["a"][0].same_as == ()


def test_a_work_whose_creator_is_identified_as_a_namesake_is_a_question(run, tmp_path):
    people = f'uri,type,name,wikidata\n{LC}n79032879,person,"Austen, Jane, 1775-1817",Q36322\n'
    items = [
        {
            "id": number,
            "type": "item",
            "labels": {"en": {"language": "en", "value": label}},
            "claims": {
                name: [{"rank": "normal", "mainsnak": {"snaktype": "value", "datavalue": {"value": {"id": value}}}}]
                for name, value in claims.items()
            },
        }
        for number, label, claims in (
            ("Q1", "Persuasion", {"P31": "Q7725634", "P50": "Q2"}),
            ("Q2", "Jane Austen", {"P31": "Q5"}),
        )
    ]
    dump = write(tmp_path / "wikidata.json", "\n".join(map(json.dumps, items)))
    result = run(PERSUASION, base="", lcnaf=people, options=["--authority", f"wikidata={dump}"])
    assert not result.lines("758")
    assert "someone else" in result.rows("758")[0]["reasons"]


def test_marc8_records_take_their_hubs(cli, shared, tmp_path):
    once, twice = tmp_path / "once.mrc", tmp_path / "twice.mrc"
    for source, output in ((shared / "corpus/chinese/marc21-eacc.mrc", once), (once, twice)):
        assert cli("run", source, "-o", output, "--offline", "--set", "works.hub_base=http://example.org/").status == 0
    assert any(map(hub_links, records(once)))
    assert twice.read_bytes() == once.read_bytes()
