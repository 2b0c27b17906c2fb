import pytest

from enrich.decisions.keys import AccessPoint
from enrich.decisions.model import Question
from enrich.report.questions.phrases import Refusal
from enrich.review.answers import typed_uri
from reconcilers.model import Form


def question(kind="person", vocabulary=""):
    return Question("q1-0", (AccessPoint(kind, vocabulary, (Form("x"),), "x"),), (), False, (), (), ())


@pytest.mark.parametrize(
    ("typed", "uri"),
    [
        ("ｑ４２", "http://www.wikidata.org/entity/Q42"),
        ("<https://www.wikidata.org/wiki/Q42#sitelinks>", "http://www.wikidata.org/entity/Q42"),
        ("n 79021164", "http://id.loc.gov/authorities/names/n79021164"),
        ("(DLC)n  79021164", "http://id.loc.gov/authorities/names/n79021164"),
        ("VIAF ID: 113230702", "http://viaf.org/viaf/113230702"),
        ("viaf.org/viaf/113230702/", "http://viaf.org/viaf/113230702"),
        ("twnaf 981038", "https://ld.ncl.edu.tw/authority/981038"),
        ("fast 1919741", "http://id.worldcat.org/fast/1919741"),
        ("0000 0001 2146 438X", "https://isni.org/isni/000000012146438X"),
        ("0000-0002-1825-0097", "https://orcid.org/0000-0002-1825-0097"),
        ("https://example.org/people/7", "https://example.org/people/7"),
    ],
)
def test_identifiers_as_people_paste_them(typed, uri):
    assert typed_uri(typed, question()) == uri


@pytest.mark.parametrize(
    "typed",
    [
        "113230702",
        "0000 0001 2146 4381",
        "viaf abc",
        "https://www.wikidata.org/wiki/Special:Search",
        "file:///tmp/x",
        "https://example.org/a b",
        "https://example.org/\x9b31m",
    ],
)
def test_what_is_no_identifier_is_refused(typed):
    with pytest.raises(Refusal):
        typed_uri(typed, question())


def test_a_field_takes_no_authority_from_another_vocabulary():
    assert typed_uri("n79021164", question("person", "lcsh")).endswith("n79021164")
    for asked in (question("topic", "lcsh"), question("person", "fast")):
        with pytest.raises(Refusal, match="is from lcnaf"):
            typed_uri("n79021164", asked)
