import pymarc
import pytest

from reconcilers.authority.marc import UnusableRecord, entity_from_record
from reconcilers.model import Entity, Form, Kind, Standing

LC = "http://id.loc.gov/authorities/names/"
TWNAF = "https://ld.ncl.edu.tw/authority/"
OURS = "https://example.org/n/{id}"
NAME = "100 1 $aLin, Yutang,$d1895-1976"


def entity(*lines, source="lcnaf", template="", status="n", type="z"):
    """From lines such as `100 1 $aLin`: the tag, a blank, then two indicators or a control field's value."""
    record = pymarc.Record(leader=f"00000{status}{type}  a2200000n  4500")
    for line in lines:
        subfields = [pymarc.Subfield(part[0], part[1:]) for part in line.split("$")[1:]]
        field = (
            pymarc.Field(line[:3], list(line[4:6]), subfields) if subfields else pymarc.Field(line[:3], data=line[4:])
        )
        record.add_field(field)
    return entity_from_record(record, source, template)


def coded(position, value):
    return "008 " + (" " * position + value).ljust(40)


def test_a_full_record():
    assert entity(
        "001 n  79000001 ",
        "003 DLC",
        "010   $an  79000001 //r85$zn  50000002",
        "024 7 $a0000 0001 2144 2244$2isni",
        "024 7 $a0000 0001 2144 2245$2isni",
        "024 8 $1https://www.wikidata.org/wiki/Q334086",
        "024 7 $anm0000001$2imdb",
        "029   $aCYT$bAC000000001",
        "035   $a(OCoLC)oca00000001",
        "046   $f18951010$g1976$s1920",
        "368   $c清$cSaint",
        "372   $aEssay",
        "373   $aXiamen da xue",
        "374   $aNovelists$2lcsh",
        NAME,
        "400 1 $a林語堂,$d1895-1976",
        "400 1 $aLin, Yutang,$d1895-1976.$tEssays",
        "500 1 $aLin, Adet",
        "670   $aMy country and my people, 1935:$bt.p. (ISBN 0-306-40615-2; ISBN 0306406153)",
        "672  0$aMoment in Peking$f1939",
        "700 17$aLin, Yü-t'ang$0(viaf)66481926",
        "700 17$aLin, Other$4RM$0(viaf)5",
        "880 1 $6400-01$a林语堂",
    ) == Entity(
        "lcnaf",
        f"{LC}n79000001",
        Kind.PERSON,
        Form("Lin, Yutang", "1895-1976"),
        (Form("林語堂", "1895-1976"), Form("林语堂"), Form("Lin, Yü-t'ang")),
        birth="1895-10-10",
        death="1976",
        dynasties=("清",),
        titles=("Moment in Peking", "My country and my people, 1935"),
        isbns=("9780306406157",),
        occupations=("Novelists",),
        associates=("Lin, Adet",),
        identifiers=(
            "https://isni.org/isni/0000000121442244",
            "http://www.wikidata.org/entity/Q334086",
            "http://viaf.org/viaf/66481926",
        ),
        control_numbers=("(DLC)n79000001", "(OCOLC)oca00000001", "(CYT)AC000000001"),
        former_uris=(f"{LC}n50000002",),
        coding=(("100", "1 "), ("a", "Lin, Yutang,"), ("d", "1895-1976")),
        activities=("Essay",),
        affiliations=("Xiamen da xue",),
        notes=("t.p. (ISBN 0-306-40615-2; ISBN 0306406153)",),
    )


@pytest.mark.parametrize(
    ("source", "template", "lines", "uri"),
    [
        ("twnaf", "", ["001 19716", "003 NBI"], f"{TWNAF}19716"),
        ("twnaf", "", ["001 5", "003 NBI", "024 7 $a114743$2twnaf"], f"{TWNAF}114743"),
        ("twnaf", TWNAF + "{id}", ["001 5", f"024 8 $0{TWNAF}114743"], f"{TWNAF}114743"),
        ("twnaf", TWNAF + "{id}", ["001 19716"], f"{TWNAF}19716"),
        ("lcnaf", "", ["001 123", "010   $an  79-1"], f"{LC}n79000001"),
        ("lcnaf", "", ["001 no2001000001"], f"{LC}no2001000001"),
        ("fast", "", ["001 fst00000042", "010   $an  79000001"], "http://id.worldcat.org/fast/42"),
        ("copies", "", ["001 n  79000001", "003 DLC", "024 7 $ahttps://else.example/1$2uri"], f"{LC}n79000001"),
        ("ours", "", ["001 7", "010   $an  79000001", "024 8 $0https://example.org/n/7"], "https://example.org/n/7"),
        ("ours", OURS, ["001 A 7#"], "https://example.org/n/A7%23"),
    ],
)
def test_where_the_uri_comes_from(source, template, lines, uri):
    assert entity(*lines, NAME, source=source, template=template).uri == uri


def test_numbers_copied_into_a_librarys_own_record_are_co_identifiers():
    lines = ["001 7", "010   $an  79000001$zn  50000002", "024 7 $a114743$2twnaf", NAME]
    found = entity(*lines, source="ours", template=OURS)
    assert found.uri == "https://example.org/n/7"
    assert (found.identifiers, found.former_uris) == ((f"{LC}n79000001", f"{TWNAF}114743"), ())


@pytest.mark.parametrize(
    ("options", "lines", "cause"),
    [
        ({"source": "twnaf"}, ["001 19716", "003 CYT", NAME], "not LDT@Library's own number"),
        ({"source": "twnaf", "template": TWNAF + "{id}"}, ["001 AC000207896", NAME], "not a well-formed twnaf URI"),
        ({"source": "twnaf"}, ["001 n  79000001", "003 DLC", NAME], "no twnaf URI"),
        ({"source": "ours"}, ["001 7", "010   $an  79000001", "024 7 $ahttp://a.example/1$2uri", NAME], "uri-template"),
        ({"source": "ours", "template": OURS}, [NAME], "no 001"),
        ({"type": "a"}, ["001 n  79000001", NAME], "leader/06 is 'a'"),
        ({}, ["001 n  79000001"], "no heading"),
        ({}, ["001 n  79000001", coded(9, "c"), NAME], "a reference"),
    ],
)
def test_a_record_that_gives_no_entity_says_why(options, lines, cause):
    with pytest.raises(UnusableRecord, match=cause):
        entity(*lines, **options)


@pytest.mark.parametrize(
    ("status", "lines", "standing", "successors"),
    [
        ("c", [coded(32, "b"), NAME], Standing.UNDIFFERENTIATED, ()),
        ("n", [coded(9, "d"), "150   $aArt"], Standing.SUBDIVISION, ()),
        ("n", ["180   $xArt"], Standing.SUBDIVISION, ()),
        ("n", [coded(9, "f"), "150   $aArt"], Standing.ESTABLISHED, ()),
        ("d", [], Standing.DELETED, ()),
        ("x", [NAME, f"682   $0{LC}n79000002"], Standing.REPLACED, (f"{LC}n79000002",)),
        ("d", [NAME, "682   $iCovered by another (DLC)n  79000002."], Standing.REPLACED, (f"{LC}n79000002",)),
    ],
)
def test_standing(status, lines, standing, successors):
    found = entity("001 n  79000001", *lines, status=status)
    assert (found.standing, found.replaced_by) == (standing, successors)


def test_a_broader_term_and_another_thesaurus_give_no_variants():
    lines = ["150   $aCats", "450   $aHouse cats", "450   $wg$aAnimals", "750  2$aFelis$0(DNLM)D000001"]
    found = entity("001 sh85000001", *lines, source="lcsh")
    assert (found.variants, found.identifiers) == ((Form("House cats"),), ())


def test_a_work_keeps_its_creator():
    found = entity("001 n  79000009", f"{NAME}.$tMoment in Peking", f"500 1 $iAuthor:$aLin, Yutang$0{LC}n79000001")
    assert found.preferred == Form("Moment in Peking", creator="Lin, Yutang, 1895-1976")
    assert (found.kind, found.creator_uris) == (Kind.WORK, (f"{LC}n79000001",))


@pytest.mark.parametrize(
    ("subfields", "text"), [("$a857.49$j小說", "857.49"), ("$a850$c859", "850-859"), ("$z1$a01", "T1--01")]
)
def test_a_classification_record(subfields, text):
    found = entity("001 384863", "003 NBI", f"153   {subfields}", source="ncsclt", type="w")
    assert found[1:4] == ("https://ld.ncl.edu.tw/classification/384863", Kind.CLASS, Form(text))
