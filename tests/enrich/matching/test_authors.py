"""Modern authors, named as on the title page: by the name's rarity in the file, and by what the record shares."""

import pytest

from enrich.matching.verdict import by_name_alone, judge, weigh
from enrich.model import Context
from reconcilers.model import Answer, Usage
from tests.enrich.identify.authority_file import authority, book, saved
from tests.enrich.matching.weighing_support import RULES, entity, linked, query, verdict

RARE, UNCOMMON, COMMON = Usage(100_000, 1, (40,)), Usage(100_000, 30, (200,)), Usage(100_000, 600, (900,))
BOOK = {"year": 1990, "responsible": True}


@pytest.mark.parametrize("label", ["Quillon, Ada", "Quillon, Ada, 1950-", "Quillon, Ada (Adaline), 1920-1995"])
def test_a_name_that_is_rare_in_a_large_file_links_though_its_record_adds_to_it(label):
    assert linked(verdict("Quillon, Ada", label, usage=RARE, **BOOK))
    assert not linked(verdict("Quillon, Ada", label, usage=UNCOMMON, **BOOK))
    assert not linked(verdict("Quillon, Ada", label, usage=RARE, complete=False, **BOOK))


@pytest.mark.parametrize(
    ("labels", "changes"),
    [
        (["Quillon, Ada, 1950-"], {"usage": Usage(3000, 1, (1,))}),
        (["Quillon, Ada, 1950-"], {"year": None}),
        (["Quillon, Ada, 1950-"], {"responsible": False}),
        (["Quillon, Ada, 1950-"], {"controlled_by": "lcnaf"}),
        (["Quillon, Ada, 1950-"], {"vocabulary": "lcnaf"}),
        (["Quillon, Ada, 1975-"], {}),
        (["Quillon, Ada, 1880-"], {}),
        (["Quillon, Ada, 1900-1980"], {}),
        (["Quillon, Ada, active 1850"], {}),
        (["Quillon, Ada (Potter)"], {}),
        (["Quillon, Ada, 1950-", "Quillon, Ada, 1900-"], {}),
        (["Quillon, Ada, 1950-", "Quillon, Ada B."], {}),
        (["Quillon, Ada, 1950-", "Quillon, A. B."], {}),
    ],
)
def test_what_keeps_a_rare_name_in_review(labels, changes):
    assert verdict("Quillon, Ada", *labels, **{"usage": RARE, **BOOK, **changes}).status == "review"


def test_the_file_overrules_the_word_list_both_ways():
    assert linked(verdict("Hodges, Zenobia", "Hodges, Zenobia", usage=Usage(100_000, 15, (1,))))
    assert not linked(verdict("Hodges, Zenobia", "Hodges, Zenobia", usage=Usage(300, 1, (1,))))
    assert linked(verdict("Quillon, Ada", "Quillon, Ada", usage=Usage(300, 1, (1,))))
    assert not linked(verdict("Quillon, Ada", "Quillon, Ada", usage=Usage(300, 12, (1,))))


@pytest.mark.parametrize(
    ("known", "record", "links"),
    [
        ({"titles": ("Orr, T. Tides, 1980",)}, {"names": ("Orr, Tom",)}, 2),
        ({"notes": ("t.p. (by Tom Orr and Ada Quillon)",)}, {"names": ("Orr, Tom, 1940-",)}, 2),
        ({"titles": ("Orr, B. Tides, 1980",)}, {"names": ("Orr, Tom",)}, 0),
        ({"titles": ("Quillon, T. Tides, 1980",)}, {"names": ("Quillon, Tom",)}, 0),
        ({"titles": ("Brine shrimps of Ely, 1980",)}, {"titles": ("Shrimp in brine",)}, 2),
        ({"titles": ("Brine of Ely, 1980",)}, {"subjects": ("Brine.",)}, 1),
        ({"titles": ("A history of modern Europe, 1980",)}, {"titles": ("Modern Europe in history",)}, 0),
        ({"titles": ("Brine, T. Tides, 1980",)}, {"titles": ("On brine",)}, 0),
        ({"activities": ("Geology",)}, {"subjects": ("Geology, Structural",)}, 1),
        ({"occupations": ("Chemists",)}, {"subjects": ("Chemistry",)}, 1),
        ({"occupations": ("Historians",)}, {"subjects": ("History",)}, 0),
        ({"activities": ("Geology",)}, {"subjects": ("Geology",), "responsible": False}, 0),
        ({"affiliations": ("University of Ely",)}, {"names": ("University of Ely. Salt Unit",)}, 1),
        ({"affiliations": ("University of Ely",)}, {"credits": ("Ada Quillon, Univ. of Elyria",)}, 0),
        ({"titles": ("Quillon, A. Ice, 1990",)}, {"titles": ("Ice",)}, 2),
        ({"titles": ("Quillon, A. Ice, 1960",)}, {"titles": ("Ice",)}, 0),
    ],
)
def test_a_common_name_needs_more_from_the_record_than_an_uncommon_one(known, record, links):
    author = entity("Quillon, Ada, 1940-", **known)
    found = [
        bool(linked(verdict("Quillon, Ada", author, usage=usage, **BOOK | record))) for usage in (UNCOMMON, COMMON)
    ]
    assert found == [links > 0, links > 1]


def test_a_run_reads_fields_of_activity_and_affiliations(enriched, tmp_path):
    facts = "372 ##$aGeology", "373 ##$aUniversity of Ely"
    sources = saved(tmp_path, lcnaf=[authority("n99000001", "100 1#$aSmith, John,$d1950-", *facts)])
    fields = "100 1#$aSmith, John.", "502 ##$cUniversity of Ely", "650 #0$aGeology$zWales."
    assert enriched(book(*fields), **sources).rows[0]["status"] == "linked"
    assert enriched(book(*fields[:2]), **sources).rows[0]["status"] == "review"


def test_a_rare_name_with_fitting_dates_still_rests_on_the_name_alone():
    author = entity("Quillon, Ada, 1950-", titles=("Salt roads, 1990",))
    weighing = weigh(query("Quillon, Ada"), Answer((author,), usage=RARE), RULES)
    for titles, alone in ((("Tides",), True), (("Salt roads",), False)):
        assert by_name_alone(weighing, judge(weighing, Context(titles, **BOOK), RULES).candidates[0]) == alone
