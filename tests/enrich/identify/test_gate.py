"""Every route to a link passes one gate. All names and numbers here are made up."""

import pytest

from tests.enrich.identify.authority_file import NAMES, SUBJECTS, authority, book, mrk, saved
from tests.support import AUTHORITY, record_text, table

LCNAF = [
    authority("n90000001", "110 2#$aFenwick Rope Works", "024 7#$a7001$2viaf", "410 2#$aФенвикский завод"),
    authority("n90000002", "110 2#$aFenwick Rope Works.$bArchives"),
    authority("n90000003", "100 1#$aHalloran, Nessa,$d1911-1987", "024 7#$a7003$2viaf", "400 1#$aХэллоран, Несса"),
    authority("n90000004", "100 1#$aHalloran, Nessa,$d1911-1987.$tLow water", "024 7#$aQ7004$2wikidata"),
    authority("n90000005", "100 1#$aHalloran, Nessa,$d1911-1987.$tWorks.$kSelections"),
    authority("n90000006", "100 1#$aHalloran, Nessa,$d1911-1987.$tNocturnes,$mcello,$rB♭ major;$oarranged"),
    authority("n90000007", "130 #0$aCahiers du littoral"),
    authority("n90000008", "130 #0$aDirections"),
    authority("n90000009", "151 ##$aJersey"),
    authority("n90000010", "110 2#$aNet Makers' Union"),
    authority("n90000011", "110 2#$aNet Makers' Union (Wick, Scotland)"),
    authority("n90000012", "111 2#$aKnot Symposium"),
    authority("n90000013", "110 2#$aUniversity of Skerry--Northport"),
    authority("n90000014", "110 2#$aUniversity of Skerry"),
    authority("n90000015", "100 1#$aTamura, Kei,$d1930-", "100 1#$a田村圭,$d1930-"),
    authority("n90000016", "100 1#$a陸海生,$d1902-1961"),
    authority(
        "n90000017",
        "110 2#$aSkerry Light Trust",
        "410 2#$wr$iSuccessor:$aNorthern Beacons Agency",
        "410 2#$4vorg$aSkerry Lamp Committee",
        "410 2#$wr$iVariant name:$aTrust for the Skerry Light",
        "410 2#$aHarbour Lamp Fund",
        "510 2#$wa$aHarbour Lamp Fund",
    ),
]
LCSH = [
    authority("sh90000001", "150 ##$aRope"),
    authority("sh90000002", "150 ##$aRope$xTesting"),
    authority("sh90000003", "150 ##$aSweaters", "450 ##$aJersey"),
    authority("sh90000004", "150 ##$aBath"),
    authority("sh90000005", "150 ##$aBath$xHistory"),
    authority("sh90000006", "151 ##$aSkerry Sound", "451 ##$a斯克里海峽"),
    authority("sj90000007", "150 ##$aNaptime", thesaurus="b"),
    authority("gf2090000008", "040 ##$aXX$flcgft", "155 ##$aSea shanties", thesaurus="z"),
]


@pytest.fixture
def linked(enriched, tmp_path):
    """What the first field gains, and its row of the report."""
    files = saved(tmp_path, lcnaf=LCNAF, lcsh=LCSH)

    def run(line, *others, options=()):
        result = enriched(book(line, *others), *options, **files)
        (written,) = (field for field in result.fields if field[:4] == f"={line[:3]}")
        assert written.startswith(mrk(line))
        row = next(row for row in result.rows if row["tag"] == line[:3])
        return written.removeprefix(mrk(line)), row

    return run


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        # Text in a subfield that the heading has no place for.
        ("700 1#$aHalloran, Nessa,$d1911-1987.$nPart 2.", "skipped", "$n Part 2"),
        ("710 2#$aFenwick Rope Works.$BLibrary.", "skipped", "$B Library"),
        ("700 1#$aHalloran, Nessa,$e1850-1900.", "skipped", "$e 1850-1900"),
        ("651 #0$aSkerry Sound.$bCoast Guard.", "skipped", "$b Coast Guard"),
        ("380 ##$aSea shanties$xHistory$2lcgft", "skipped", "$x History"),
        ("700 1#$aHalloran, Nessa,$d1911-1987. Spring tide.", "unmatched", "Spring tide"),
        # The identifier is that of a part, of more than the heading, or of a sibling.
        ("710 2#$aFenwick Rope Works.$bLibrary.$0(DLC)n 90000001", "kept", "Library"),
        (f"710 2#$aFenwick Rope Works.$bLibrary.$0{NAMES}n90000001", "kept", "Library"),
        ("710 2#$aFenwick Rope Works.$bLibrary.$0n90000002", "kept", "Library"),
        ("710 2#$aFenwick Rope Works.$0(DLC)n 90000002", "kept", "Archives"),
        (f"700 12$aHalloran, Nessa,$d1911-1987.$tLow water.$lFrench.$0{NAMES}n90000004", "kept", "French"),
        ("700 12$aHalloran, Nessa,$d1911-1987.$tHigh water.$0(DLC)n 90000004", "kept", "High water"),
        ("700 12$aBrack, Ivo,$d1850-1900.$tLow water.$0(DLC)n 90000004", "kept", "Halloran"),
        ("711 2#$aKnot Symposium$n(4th :$d1999 :$cWick)$0(DLC)n 90000012", "kept", "1999"),
        ("650 #0$aRope$xHistory.$0(DLC)sh 90000002", "kept", "History"),
        ("650 #0$aRope$xTesting$vSources.$0(DLC)sh 90000002", "kept", "Sources"),
        # It stands before more of the heading.
        ("710 2#$aUnlisted Company.$0(DLC)n 99999999$bLibrary.", "kept", "only a part"),
        ("650 #0$aRope$0(DLC)sh 90000001$xTesting.", "kept", "Testing"),
        # It is another entity's, so the name's own record is not put beside it.
        ("710 2#$aNet Makers' Union.$1http://id.loc.gov/rwo/agents/n99999999", "unmatched", ""),
        ("710 2#$aNet Makers' Union.$1http://viaf.org/viaf/7003", "unmatched", "someone or something else"),
        # A name and a common noun.
        ("651 #0$aBath.", "review", "another kind"),
        ("651 #0$aBath$xHistory.", "review", "another kind"),
        ("610 20$aRope.", "review", "another kind"),
        ("650 #0$aSkerry Sound.", "review", "another kind"),
        # Another thesaurus in the same file.
        ("650 #0$aNaptime.", "unmatched", "lcshac"),
        ("655 #0$aSea shanties.", "unmatched", "lcgft"),
        ("700 1#$aHalloran, Nessa,$d1911-1987.$0(DLC)sh 99999999", "skipped", "not from the vocabulary"),
        # A see-reference that marks another entity.
        ("710 2#$aNorthern Beacons Agency.", "unmatched", ""),
        ("710 2#$aSkerry Lamp Committee.", "unmatched", ""),
        ("710 2#$aHarbour Lamp Fund.", "unmatched", ""),
        # A wrong count of characters that do not file.
        ("830 #4$aNew directions ;$v2.", "unmatched", ""),
    ],
)
def test_nothing_is_added(linked, line, status, said):
    gained, row = linked(line)
    assert (gained, row["status"]) == ("", status)
    assert said in row["reasons"]


@pytest.mark.parametrize(
    ("line", "uri"),
    [
        ("710 2#$aNet Makers' Union.$0n  90000011", f"{NAMES}n90000011"),
        ("710 2#$aNet Makers' Union.$0n90-11", f"{NAMES}n90000011"),
        ("710 2#$aNet Makers' Union.$1https://id.loc.gov/rwo/agents/n90000011.html", f"{NAMES}n90000011"),
        ("710 2#$aNet Makers' Union.$0http://id.loc.gov/rwo/agents/n90000011", f"{NAMES}n90000011"),
        ("710 2#$aNet Makers' Union.$0https://en.wikipedia.org/wiki/Net_Makers", f"{NAMES}n90000010"),
        ("710 2#$aNet Makers' Union.$0https://id.loc.gov/authorities/names", f"{NAMES}n90000010"),
        ("710 2#$aNet Makers' Union.$uWick$=^A1234$?UNAUTHORIZED", f"{NAMES}n90000010"),
        ("650 #0$aRope$0(DLC)sh 90000002$xTesting.", f"{SUBJECTS}sh90000002"),
        ("710 2#$aTrust for the Skerry Light.", f"{NAMES}n90000017"),
        ("651 #0$aJersey.", f"{NAMES}n90000009"),
        ("610 20$aUniversity of Skerry--Northport.", f"{NAMES}n90000013"),
        ("730 4#$aLes cahiers du littoral.$x1234-5679", f"{NAMES}n90000007"),
        ("830 #0$a<<Les>> cahiers du littoral ;$v9.", f"{NAMES}n90000007"),
        ("700 1#$a田村圭,$d1930-", f"{NAMES}n90000015"),
        ("700 12$aHalloran, Nessa,$d1911-1987.$tWorks.$kSelections.", f"{NAMES}n90000005"),
        ("700 12$aHalloran, Nessa,$d1911-1987.$tNocturnes,$mvioloncello,$rBb major;$oarr.", f"{NAMES}n90000006"),
        ("655 #7$aSea shanties.$2lcgft", "http://id.loc.gov/authorities/genreForms/gf2090000008"),
        ("650 #1$aNaptime.", "http://id.loc.gov/authorities/childrensSubjects/sj90000007"),
    ],
)
def test_it_is_linked(linked, line, uri):
    assert linked(line)[0] == f"$0{uri}"


def test_a_name_is_not_linked_unaided_beside_someone_elses_identifier(linked, tmp_path):
    items = table(tmp_path / "w.csv", ("id", "type", "name"), ("Q7050", "person", "Ivo Brack"))
    line = "710 2#$aNet Makers' Union.$1http://www.wikidata.org/entity/Q7050"
    gained, row = linked(line, options=[f"--authority=wikidata={items}"])
    assert (gained, row["status"]) == ("", "review")


def test_a_librarys_own_uri_still_blocks_a_second(linked):
    assert linked("710 2#$aNet Makers' Union.$0https://library.example/names/4")[0] == ""


@pytest.mark.parametrize(
    ("line", "paired", "status"),
    [
        ("710 2#$6880-01$aFenvikskiĭ zavod.$bBiblioteka.", "880 2#$6710-01$aФенвикский завод.", "unmatched"),
        ("651 #0$6880-01$aSkerry Sound$vMaps.", "880 #4$6651-01$a斯克里海峽", "unmatched"),
        ("700 12$6880-01$aKhelloran, Nessa.$tPriliv.", "880 1#$6700-01$aХэллоран, Несса.", "unmatched"),
        ("700 1#$6880-01$aOrlova, Vera.", "880 1#$6700-01$aХэллоран, Несса,$d1911-1987.", "review"),
        ("710 2#$6880-01$aNevskiĭ zavod.", "880 2#$6710-01$aФенвикский завод.", "review"),
        ("700 1#$6880-01$aZhang, Qiufeng.", "880 1#$6700-01$a陸海生,$d1902-1961.", "review"),
        ("700 1#$6880-01$aLu, Haisheng.", "880 1#$6700-01$a陸海生,$d1902-1961.", "linked"),
        ("700 1#$6880-01$aKhelloran, Nessa.", "880 1#$6700-01$aХэллоран, Несса,$d1911-1987.", "linked"),
    ],
)
def test_an_880_speaks_only_for_its_own_field_and_parts(linked, line, paired, status):
    gained, row = linked(line, paired)
    assert (row["status"], bool(gained)) == (status, status == "linked")


def test_the_main_term_keeps_its_open_date(enriched, tmp_path):
    people = table(
        tmp_path / "p.csv",
        ("uri", "type", "name"),
        (f"{NAMES}n90000021", "person", "Brack, Ivo, 1870-1961"),
        (f"{NAMES}n90000022", "person", "Brack, Ivo, 1961-"),
    )
    terms = table(tmp_path / "s.csv", ("uri", "name"), (f"{SUBJECTS}sh90000001", "Rope"))
    result = enriched(book("600 10$aBrack, Ivo,$d1961-$vInterviews."), "--target=folio", lcnaf=people, lcsh=terms)
    assert result.rows[0]["uri"] == f"{NAMES}n90000022"


def test_a_dash_in_a_title_is_no_subdivision(enriched, tmp_path):
    text = record_text(mrk("100 1#$aHalloran, Nessa,$d1911-1987."), mrk("245 10$aLow water--a reader's guide."))
    result = enriched(text, "--set=links.main_term=true", **saved(tmp_path, lcnaf=LCNAF))
    assert not any(field.startswith("=758") for field in result.fields)


@pytest.mark.parametrize("title", ["240 10$aLow water.$bSequel", "245 10$aLow water."])
def test_stray_text_keeps_a_work_from_its_758(enriched, tmp_path, title):
    creator = "100 1#$aHalloran, Nessa," + ("$D1801-1850." if title[:3] == "245" else "$d1911-1987.")
    result = enriched(record_text(mrk(creator), mrk(title)), **saved(tmp_path, lcnaf=LCNAF))
    assert not any("n90000004" in field or "Q7004" in field for field in result.fields)


@pytest.mark.parametrize("claim", [{"thesaurus": "c"}, {"thesaurus": "z", "lines": ["040 ##$aXX$fgsafd"]}])
def test_a_records_own_thesaurus_outranks_its_file(cli, enriched, tmp_path, claim):
    records = [
        authority("1", *claim.get("lines", ()), "150 ##$aTar", thesaurus=claim["thesaurus"]),
        authority("2", "150 ##$aPitch"),
    ]
    (file,) = saved(tmp_path, lcsh=records).values()
    assert cli("index", "add", "lcsh", file, "--uri-template", "https://library.example/s/{id}").status == 0
    result = enriched(book("650 #0$aTar.", "650 #0$aPitch."))
    assert [row["uri"] for row in result.rows] == ["", "https://library.example/s/2"]


def test_an_untyped_list_does_not_give_a_place_a_common_noun(enriched, tmp_path):
    terms = table(
        tmp_path / "s.csv",
        ("uri", "name"),
        (f"{SUBJECTS}sh90000004", "Bath"),
        (f"{SUBJECTS}sh90000006", "Skerry Sound"),
    )
    result = enriched(book("651 #0$aBath.", "651 #0$aSkerry Sound.", "650 #0$aBath."), lcsh=terms)
    assert [row["status"] for row in result.rows] == ["review", "linked", "linked"]


def test_a_heading_does_not_take_the_identifiers_of_its_own_5xx(enriched, tmp_path):
    files = saved(
        tmp_path,
        lcnaf=[
            authority(
                "n90000031", "024 7#$a7031$2viaf", "100 1#$aMoor, Jon,$d1900-1970", "400 1#$aGrey, Pilot,$d1900-1970"
            )
        ],
    )
    lines = ("100 1#$aGrey, Pilot,$d1900-1970", "500 1#$wr$iReal identity:$aMoor, Jon,$d1900-")
    result = enriched(record_text("=001  a1", *map(mrk, lines), leader=AUTHORITY), **files)
    assert [row["status"] for row in result.rows] == ["unmatched", "linked"]


def test_two_1xx_in_one_record_give_each_024_once(enriched, tmp_path):
    lines = ("100 1#$aHalloran, Nessa,$d1911-1987", "100 1#$aХэллоран, Несса,$d1911-1987")
    result = enriched(record_text("=001  a1", *map(mrk, lines), leader=AUTHORITY), **saved(tmp_path, lcnaf=LCNAF))
    assert sum("viaf/7003" in field for field in result.fields) == 1


def decide(cli, tmp_path, answer):
    report = tmp_path / "first-report"
    sheet = (report / "review.csv").read_text(encoding="utf-8-sig").splitlines()
    heading = next(iter(sheet[1].split(",,")))
    (tmp_path / "sheet.csv").write_text(f"heading,decision\n{heading},{answer}\n", encoding="utf-8")
    return cli("review", report, "--import", tmp_path / "sheet.csv")


def test_a_cataloguer_may_link_what_the_gate_doubts(cli, linked, tmp_path):
    assert linked("651 #0$aBath.")[0] == ""
    assert decide(cli, tmp_path, 1).status == 0
    assert linked("651 #0$aBath.")[0] == f"$0{SUBJECTS}sh90000004"
    assert cli("check", tmp_path / "first.mrk", "--offline", f"--authority=lcsh={tmp_path / 'lcsh.mrk'}").status == 0
    assert linked("651 #0$aBath.$bPolice.")[0] == ""


def test_a_cataloguer_may_not_link_another_vocabulary(cli, linked, tmp_path):
    linked("651 #0$aBath.")
    assert decide(cli, tmp_path, "sj90000007").status == 3
    assert linked("651 #0$aBath.")[0] == ""


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        (f"710 2#$aFenwick Rope Works.$bLibrary.$0{NAMES}n90000001", "someone_else"),
        (f"700 12$aHalloran, Nessa,$d1911-1987.$tHigh water.$0{NAMES}n90000004", "someone_else"),
        (f"650 #0$aRope$xHistory.$0{SUBJECTS}sh90000001", "part_of_heading"),
        ("650 #0$aNaptime.$0sj 90000007", "other_vocabulary"),
    ],
)
def test_check_holds_existing_links_to_the_gate(cli, tmp_path, line, kind):
    files = saved(tmp_path, lcnaf=LCNAF, lcsh=LCSH, books=[book(line)])
    books = files.pop("books")
    ending = cli("check", books, "--offline", *(f"--authority={name}={file}" for name, file in files.items()))
    assert ending.status == 1
    assert f"error    {kind}" in ending.out
