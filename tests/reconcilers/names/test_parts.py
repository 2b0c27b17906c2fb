import ast
from pathlib import Path

import pytest

from reconcilers.model import Form, Kind
from reconcilers.names.access_points import access_point
from reconcilers.names.parts import Parts, is_subdivided, main_term, parts_of

ROOT = Path(__file__).parents[3]


def coded(line):
    indicators, *subfields = line[4:].split("$")
    return access_point(line[:3], indicators, [(part[0], part[1:]) for part in subfields])


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("600 10$aBrack, Ivo,$d1961-$vInterviews.", Parts("Brack, Ivo", "1961-", subdivisions=("Interviews",))),
        ("710 1 $aSkerry.$bSt. Ola Office.$bLibrary", Parts("Skerry", units=("St. Ola Office", "Library"))),
        (
            "700 12$aBrack, Ivo.$tSonatas,$mpiano,$nop. 2.",
            Parts("Brack, Ivo", title="Sonatas", title_parts=("piano", "op. 2")),
        ),
        ("650  0$aKnot War, 2020-$xInfluence", Parts("Knot War, 2020-", subdivisions=("Influence",))),
    ],
)
def test_a_field_and_its_text_have_the_same_parts(line, parts):
    kind, form = coded(line)
    assert parts_of(kind, form) == parts
    assert parts_of(kind, Form(*form.wording)) == parts


def test_the_coding_shows_what_the_text_cannot():
    assert parts_of(*coded("710 2 $a海濱大學$b圖書館")).units == ("圖書館",)
    assert not is_subdivided(coded("710 2 $aUniversity of Skerry--Northport")[1])
    kind, form = coded("630 00$aEbb--a memoir$xCriticism")
    assert main_term(form).text == parts_of(kind, form).title == "Ebb--a memoir"


def test_a_title_typed_after_the_dates_is_a_part():
    assert parts_of(Kind.PERSON, Form("Brack, Ivo, 1870-1961. Ebb")) == Parts("Brack, Ivo", "1870-1961", title="Ebb")
    assert parts_of(Kind.PERSON, Form("Odo", "551-479 B.C.")).title == ""


def test_only_the_parser_looks_for_subdivisions():
    paths = (path for package in ("enrich", "reconcilers") for path in (ROOT / package).rglob("*.py"))
    splitting = {
        path.relative_to(ROOT).as_posix()
        for path in paths
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        for used in (node.args if isinstance(node, ast.Call) else [node.left] if isinstance(node, ast.Compare) else ())
        if isinstance(used, ast.Constant) and used.value == "--"
    }
    # Decisions' keys are frozen, and keep a copy of their own.
    assert {path for path in splitting if not path.startswith("reconcilers/names/")} == {"enrich/decisions/keys.py"}
