import pytest

from enrich.links.updating import updated_field
from enrich.model import Status
from reconcilers.model import Form, Kind
from tests.enrich.links.builders import LC, WIKIDATA, heading, match, text


def updated(line, *form, **facts):
    old = heading(line)
    facts = {"kind": Kind.UNKNOWN, "matched": old.query.forms[0], **facts}
    new = updated_field(old, match(LC, form=Form(*form), **facts))
    return new and text(new)


@pytest.mark.parametrize(
    ("line", "form", "expected"),
    [
        ("100 1#$aQuill, Ada,$d1901-", ["Quill, Ada", "1901-1990"], "$aQuill, Ada,$d1901-1990."),
        ("100 1#$aQuill, Ada,$d1901-$eauthor.", ["Quill, Ada, 1901-1990"], "$aQuill, Ada,$d1901-1990,$eauthor."),
        ("700 1#$aQuill, A.,$eed.$4edt$5XX", ["Quill, Ada", "1901-"], "$aQuill, Ada,$d1901-$eed.$4edt$5XX"),
        ("700 1#$6880-02$aQuill, Ada", ["Quill, A. B. (Ada Bea)"], "$6880-02$aQuill, A. B.$q(Ada Bea)"),
        ("700 1#$aQuill, Ada.", ["Quill, Ada (Calligrapher)"], "$aQuill, Ada$c(Calligrapher)"),
        ("700 1#$aQuill, Al.", ["Quill, Alan, Sir", "1801-1880"], "$aQuill, Alan,$cSir,$d1801-1880."),
        ("600 00$aOtho,$cKing of Ruritania.", ["Otho II, King of Ruritania"], "$aOtho$bII,$cKing of Ruritania."),
        ("700 1#$a林墨,$d(清)$e撰", ["林|筆", "清"], "$a林筆,$d清$e撰"),
        ("710 2#$aQuill Soc.,$eauthor.", ["Quill Society (Strelsau)"], "$aQuill Society (Strelsau),$eauthor."),
        ("710 1#$aRuritania.$bInk Dept.", ["Ruritania. Office of Ink"], "$aRuritania.$bOffice of Ink."),
        ("711 2#$aInk Meeting.", ["Ink Forum (2nd : 1990 : Zenda)"], "$aInk Forum$n(2nd :$d1990 :$cZenda)"),
        ("650 #7$aInks.$2fast", ["Writing ink"], "$aWriting ink.$2fast"),
        ("650 #0$aInks$zRuritania$vMaps.", ["Writing ink--Ruritania--Maps"], "$aWriting ink$zRuritania$vMaps."),
        ("650 #0$aInk$xChinese.", ["Ink, Chinese"], "$aInk, Chinese."),
        ("830 #0$aInk papers ;$v4.", ["Papers on ink"], "$aPapers on ink ;$v4."),
        (
            "700 12$iContains (work):$aQuill, Ada,$d1901-$tInk.$lFrench.",
            ["Ink. French", "", "Quill, Ada, 1901-1990"],
            "$iContains (work):$aQuill, Ada,$d1901-1990.$tInk.$lFrench.",
        ),
        ("380 ##$aInk poems$2lcgft", ["Poetry"], "$aPoetry$2lcgft"),
    ],
)
def test_reworded(line, form, expected):
    assert updated(line, *form) == line[:6] + expected
    assert updated(line[:6] + expected, *form) is None


@pytest.mark.parametrize(
    ("line", "form"),
    [
        ("100 1#$aQuill, Ada.", "Ada, of Zenda"),
        ("100 1#$aQuill, Ada.", "Adalind"),
        ("100 1#$aQuill, Ada.", "Adalind, Queen"),
        ("100 0#$aAdalind.", "Quill, Ada"),
        ("100 1#$aQuill, Bill.", "Quill, Bill (William)"),
        ("100 1#$aLin, Bi.", "林筆"),
        ("710 2#$aQuill Club.", "Ruritania. Office of Ink"),
        ("710 2#$aQuill Club.", "St. Ada Club"),
        ("650 #0$aInk history.", "Ink--History"),
        ("730 4#$aThe ink.", "Ink book"),
        ("730 0#$aInk.", "Ink book. Part 2"),
        ("700 1#$aQuill, A.,$eauthor.$tInk.", "Ink"),
    ],
)
def test_left_alone_when_the_subfields_or_indicators_are_in_doubt(line, form):
    assert updated(line, form) is None


def test_another_kind_of_heading_would_need_another_tag():
    assert updated("650 #0$aZenda castle.", "Castle of Zenda", kind=Kind.PLACE) is None


def test_a_source_of_1_does_not_reword():
    assert updated_field(heading("100 1#$aQuill, A."), match("", WIKIDATA, source="wikidata")) is None


def test_an_existing_link_rewords_only_a_form_that_its_record_knows():
    facts = {"status": Status.KEPT, "variants": (Form("Pen, Ada"),)}
    assert updated(f"100 1#$aPen, Ada.$0{LC}", "Quill, Ada", **facts) == f"100 1#$aQuill, Ada.$0{LC}"
    assert updated(f"100 1#$aNib, Otto.$0{LC}", "Quill, Ada", **facts) is None
    assert updated(f"100 1#$aPen, Ada,$d1700-1750.$0{LC}", "Quill, Ada", "1901-1990", **facts) is None
