"""Persons who are easily taken for one another. Only link or no link is asserted, so the weights may be retuned."""

import pytest

from reconcilers.model import Form, Kind, Standing
from tests.enrich.matching.weighing_support import entity, linked, verdict

BOOK = {"titles": ("Salt roads",)}


@pytest.mark.parametrize(
    ("heading", "candidate"),
    [
        # Another name with the same year
        ("Quillon, Ada, 1900-", "Quillon, Anne, 1900-"),
        ("Quillon, Ada, 1900-", "Quillon, Beth Ada, 1900-"),
        ("Ada Orrery, 1900-", "Quillon, Ada, 1900-"),
        ("Orrery, A. B., 1900-", "Ada Beth Quillon, 1900-"),
        ("Ada Orrery, 1900-", "Ada Beth Quillon, 1900-"),
        ("Quillon, Thomas, 1900-", "Thomas, Quillon, 1900-"),
        ("Lin, Yutang, 1717-1763", "曹雪芹, 1717-1763"),
        ("Wang, Xiaoming, 1950-", "Wang, Xiao-ming A., 1950-"),
        ("Müller, Hans, 1950-", "Muller, Hans, 1950-"),
        ("Smith, J., 1950-", "Smith, John, 1950-"),
        ("Smith, John, 1950-", "Smith, J., 1950-"),
        ("Smith, John A., 1950-", "Smith, J. Alan, 1950-"),
        ("Smith, John Alan, 1950-", "Smith, John, 1950-"),
        ("Quillon, Ada, 1900-", "Quillon, Ada, 1900-1980--Diaries"),
        ("Quillon, Ada, 1900-", "Quillon, Adam, 1900-"),
        ("Quillon, Ada Beth, 1900-", "Quillon, Anne Beth, 1900-"),
        ("Smith, John, 1950-", "Smith, Jonathan, 1950-"),
        # Numeration and fuller forms
        ("Odo II, King of Ely", "Odo, King of Ely"),
        ("Odo", "Odo II"),
        ("Quillon, Ada B.", "Quillon, Ada B. (Ada Beth)"),
        ("Quillon, Ada (Potter)", "Quillon, Ada (Judge)"),
        ("Smith, John, Sir", "Smith, John, Sir, 1600-1670"),
        ("Quillon, Ada, 1900-", entity("Follower of Ada Quillon, 1900-", variants=["Quillon, Ada, 1900-"])),
        # Dates that only come near
        ("Quillon, Ada, approximately 1500-", "Quillon, Ada, 1560-1620"),
        ("Quillon, Ada, 1834-1909", "Quillon, Ada, 1834-1901"),
        ("Quillon, Ada, 1950-", "Quillon, Ada, active 1700-1720"),
        ("Quillon, Ada, active 1850-1860", "Quillon, Ada, 1700-1770"),
        (Form("Quillon, Ada", "late Tudor"), "Quillon, Ada"),
        (Form("Quillon, Ada", "late Tudor"), "Quillon, Ada, 1700-1770"),
        ("Quillon, Ada, 1900-", entity("Ada Quillon", birth="19XX")),
        ("Quillon, Ada, 1900-1980", entity("Ada Quillon", birth="1900", death="1931")),
        ("圓仁 (日本)", "圓仁 (韓國)"),
        ("歐陽楚翹 (唐)", entity("歐陽楚翹 (日本)", birth="794", death="864")),
        ("歐陽楚翹 (明)", "歐陽楚翹, 1700-1770"),
        # Common names
        ("Wang, Xiao Ming", "Wang, Xiao Ming"),
        ("Smith, John A.", "Smith, John A."),
        ("John Smith", "John Smith"),
        ("Odo", "Odo"),
        ("Quillon, Ada", "Quillon, Ada Beth"),
        ("歐陽楚翹", "Ouyang, Chuqiao"),
        ("瓊斯 (Wang, Xiaoming)", "瓊斯 (Wang, Xiaoming)"),
        ("Quillon, Ada", entity("Quillon, Ada Beth, 1900-", variants=["Quillon, Ada, 1900-"])),
        ("歐陽楚翹", entity("Ouyang, Chuqiao, 1900-", variants=["Ou-yang, Chu-chiao"])),
        # An 880 sheds nothing, and must agree.
        (["Quillon, Ada (Potter)", "Quillon, Ada"], "Quillon, Ada"),
        (["歐陽楚翹", "Ouyang, Chuqiao, 1950-"], "歐陽楚翹, 1700-1770"),
        (["Ouyang, Chuqiao", "歐陽楚翹 (律師)"], "歐陽楚翹"),
        (["Zhong, Lihe, 1915-1960", "鐘理和, 1915-1960"], entity("Zhong, Lihe, 1915-1960", variants=["鍾理和"])),
    ],
)
def test_not_linked(heading, candidate):
    assert not linked(verdict(heading, candidate))


@pytest.mark.parametrize(
    ("heading", "candidate"),
    [
        ("Odo II, King of Ely", "Odo II, King of Ely, 1100-1170"),
        ("Quillon, Tom, Jr., 1900-", "Quillon, Tom, Jr., 1900-1980"),
        ("Quillon, A. B. (Ada Beth), 1900-", "Quillon, A. B. (Ada Beth), 1900-1980"),
        ("Quillon, Ada B., 1900-", "Ada Beth Quillon, 1900-"),
        ("Smith, J., 1900-1980", "Smith, John, 1900-1980"),
        ("Quillon, Ada, -1980", entity("Ada Quillon", death="1980")),
        ("Quillon, Ada, 1900-", entity("Quillon, Ada", variants=["Quillon, A."], birth="1900")),
        ("Quillon, Ada, 1900-", entity("Quillon, Ada, 1900-", Kind.UNKNOWN)),
        ("Quillon, Ada, 1941 March 3-", "Quillon, Ada, 1941 March 3-"),
        ("圓仁 (日本)", "圓仁 (日本)"),
        ("蘇軾 (北宋)", "蘇軾 (宋)"),
        (["Wang, Ming, 1950-", "王明, 1950-"], "Wang, Ming, 1950-"),
    ],
)
def test_linked(heading, candidate):
    assert linked(verdict(heading, candidate))


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        ("Quillon, Ada (Potter)", "Quillon, Ada (Judge)"),
        ("Quillon, Ada, 1700-1770", "Quillon, Ada, active 1900-1920"),
        ("Thomas, Quillon", "Quillon, Thomas"),
        ("Quillon, Ada", "Quillon, Beth Ada"),
        ("Quillon, Ada", "Quillon, Anne"),
        ("Odo II, King of Ely", "Odo III, King of Ely"),
        ("圓仁 (日本)", "圓仁 (韓國)"),
        ("圓仁 (日本)", "圓仁 (清)"),
        ("Lin, Yutang", "曹雪芹"),
        ("史密斯 (Smith, John)", "史密斯 (Smith, Adam)"),
    ],
)
def test_a_shared_title_does_not_outweigh_a_difference_in_the_heading(heading, label):
    assert not linked(verdict(heading, entity(label, **BOOK), **BOOK))


@pytest.mark.parametrize(
    ("known", "record"),
    [
        ({"isbns": ("0306406152",)}, {"isbns": ("9780140449136",)}),
        ({"isbns": ("(pbk.)",)}, {"isbns": ("(set)",)}),
        ({"associates": ("Quillon, Ada",)}, {"names": ("Orr, Tom",)}),
        ({"associates": ("Quillon, Ada",)}, {"names": ("Quillon, A.",)}),
        ({"titles": ("19840, 1990",)}, {"titles": ("19840",)}),
        ({"titles": ("Ice, 1990",)}, {"titles": ("Ice",)}),
        ({"titles": ("春水",)}, {"titles": ("Chun shui",)}),
        ({"titles": ("Chun shui",)}, {"titles": ("春水",)}),
        ({"titles": ("春水集",)}, {"titles": ("純稅記",)}),
        ({"titles": ("春水集",)}, {"titles": ("You ji hua xue",)}),
    ],
)
def test_what_does_not_confirm_a_common_name(known, record):
    assert not linked(verdict("Smith, John", entity("Smith, John, 1950-", **known), **record))


def test_an_infant_wrote_nothing():
    heading = "Quillon, Ada, 1950-"
    assert not linked(verdict(heading, heading, year=1951, responsible=True))
    assert linked(verdict(heading, heading, year=1975, responsible=True))
    assert linked(verdict(heading, heading, responsible=True))


@pytest.mark.parametrize("years", [{"birth": "1820"}, {"death": "1880"}])
def test_the_years_in_an_authority_record_outweigh_a_shared_title(years):
    author = entity("Quillon, Ada, 1900-1980", **BOOK)
    assert not linked(verdict("Quillon, Ada", author, **years, **BOOK))


def test_an_author_who_was_not_yet_born_stays_out_when_the_years_agree():
    assert not linked(verdict("Quillon, Ada", "Quillon, Ada, 1950-", birth="1950", year=1920, responsible=True))


def test_a_year_that_both_the_heading_and_its_record_give_counts_once():
    assert not linked(verdict("Smith, J., 1950-", "Smith, John, 1950-", birth="1950"))


@pytest.mark.parametrize("named", [{"vocabulary": "lcnaf"}, {"controlled_by": "lcnaf"}])
@pytest.mark.parametrize(
    "candidate", ["Smith, John, 1950-", "Smith, John A.", entity("Orr, Tom", variants=["Smith, John"])]
)
def test_naming_the_file_speaks_only_for_its_very_heading(candidate, named):
    assert not linked(verdict("Smith, John", candidate, **named))


@pytest.mark.parametrize("named", [{"vocabulary": "lcnaf"}, {"controlled_by": "lcnaf"}])
def test_a_qualified_heading_is_told_from_its_namesakes_in_the_file_that_is_named(named):
    heading = "Smith, John (Potter)"
    assert linked(verdict(heading, heading, "Smith, John, 1950-", **named)) == heading


def test_the_year_of_publication_must_rule_out_every_other_bearer():
    bearers = "歐陽楚翹, 1961-", "歐陽楚翹, 1880-1950", entity("司馬紅 (清)", variants=["歐陽楚翹"])
    assert not linked(verdict("歐陽楚翹", *bearers, year=1930, responsible=True))


def test_a_rare_name_is_not_vouched_for_twice():
    bearers = "Quillon, Ada", "Quillon, Ada B., 1961-"
    assert not linked(verdict("Quillon, Adá", *bearers, year=1930, responsible=True))


def test_a_common_name_with_a_dynasty_is_a_question_where_it_has_namesakes():
    assert not linked(verdict("王明 (唐)", "王明, 700-760", "王明 (隋)"))
    assert not linked(verdict("王明 (唐)", "王明, 700-760", "王明 (清)", "王明"))


@pytest.mark.parametrize(
    "fault", [{"standing": Standing.UNDIFFERENTIATED}, {"standing": Standing.DELETED}, {"uri": "unrelated"}]
)
def test_a_replaced_name_leads_only_to_a_sound_successor(fault):
    old = entity("Orr, Tom, 1900-1980", standing=Standing.REPLACED, replaced_by=("new",))
    new = entity("Quillon, Ada, 1900-1980", uri="new")
    assert linked(verdict("Orr, Tom, 1900-1980", old, new)) == new.preferred.label
    assert not linked(verdict("Orr, Tom, 1900-1980", old, new._replace(**fault)))


def test_a_successor_is_not_the_headings_own_form():
    old = entity("Orr, Tom, 1900-1980", standing=Standing.DELETED)
    new = entity("Quillon, Ada, 1900-1980", former_uris=(old.uri,))
    found = verdict("Orr, Tom, 1900-1980", old, new)
    assert (linked(found), found.candidates[0].is_preferred_form) == (new.preferred.label, False)


@pytest.mark.parametrize("label", ["Quillon, Ada Beth, 1900-1980", "Ada Quillon, 1900-1980", "Quillon, Ada, 1900-"])
def test_another_wording_of_the_name_is_not_its_preferred_form(label):
    found = verdict("Quillon, Ada, 1900-1980", label)
    assert (linked(found), found.candidates[0].is_preferred_form) == (label, False)


def test_a_twin_is_a_question_even_when_the_title_favours_one():
    one, twin = entity("Quillon, Ada, 1900-1980", **BOOK), entity("Quillon, Ada, 1900-")
    assert not linked(verdict("Quillon, Ada, 1900-", one, twin, **BOOK))
    other = entity("Quillon, Ada, 1900-1931")
    assert linked(verdict("Quillon, Ada, 1900-", one, other, **BOOK)) == one.preferred.label


@pytest.mark.parametrize("label", ["Smith, John", "Smith, John, 1950-"])
def test_an_uncontrolled_name_is_not_linked_to_a_person_who_stands_among_bodies(label):
    others = entity("John Smith Brewery", Kind.ORGANIZATION), entity(label, variants=["Smith, John"])
    assert not linked(verdict("Smith, John", *others, kind=Kind.UNKNOWN))


def test_a_name_of_no_stated_kind_is_weighed_as_a_persons_when_only_persons_bear_it():
    assert linked(verdict("Quillon, Ada, 1900-", entity("Quillon, Ada, 1900-1980"), kind=Kind.UNKNOWN))


def test_a_record_that_two_have_absorbed_is_a_question():
    old = entity("Orr, Tom, 1900-1980", standing=Standing.DELETED)
    one, other = (entity(label, former_uris=(old.uri,)) for label in ("Quillon, Ada", "Reed, Ida"))
    assert not linked(verdict("Orr, Tom, 1900-1980", old, one._replace(**BOOK), other, **BOOK))
