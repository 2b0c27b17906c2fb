import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enrich.matching.verdict import is_bare
from reconcilers.model import Kind, Standing
from tests.enrich.matching.weighing_support import entity, evidence, linked, query, verdict


@pytest.mark.parametrize(
    ("heading", "label", "status"),
    [
        # Order, initials, particles, titles and numeration
        ("Ada Quillon, 1900-1980", "Quillon, Ada, 1900-1980", "linked"),
        ("Quillon, Ada Beth, 1900-", "Quillon, Ada B., 1900-1980", "linked"),
        ("Quillon, A. B. (Ada Beth), 1900-", "Quillon, Ada Beth, 1900-", "linked"),
        ("Quillon, A. (Ada), 1900-", "Quillon, A. (Anne), 1900-", "review"),
        ("Quillon, Ada B., 1900-", "Quillon, Ada C., 1900-", "unmatched"),
        ("Van Quillon, Ada, 1900-", "Quillon, Ada van, 1900-", "linked"),
        ("Odo of Ely, d. 1100", "Odo, Bishop of Ely, -1100", "linked"),
        ("Odo, Bishop of Ely", "Odo, Bishop of Ely, -1100", "linked"),
        ("Odo, Bishop of Ely", "Odo, Bishop of Bath", "review"),
        ("Odo II, King of Ely", "Odo III, King of Ely", "unmatched"),
        ("Quillon, Tom, Jr., 1900-", "Quillon, Tom, Sr., 1900-", "unmatched"),
        ("Pseudo-Odo, of Ely, -1100", "Odo, of Ely, -1100", "review"),
        ("Follower of Ada Quillon, 1400-1480", "Quillon, Ada, 1400-1480", "review"),
        ("After Ada Quillon, 1400-1480", "Quillon, Ada, 1400-1480", "review"),
        ("Quillon, Ada, 1400-1480 (Fictitious character)", "Quillon, Ada, 1400-1480", "review"),
        ("Paul, Odo, 1920-", "Odo Paul II, Pope, 1920-2005", "review"),
        ("Thomas, Quillon", "Quillon, Thomas", "review"),
        # A common name leaves less room for difference.
        ("Smith, John A., 1950-", "Smith, John, 1950-", "review"),
        ("Smith, John A., 1950-", "Smith, John Alan, 1950-", "linked"),
        ("Smith, J. A., 1950-", "Smith, John Alan, 1950-", "review"),
        ("Smith, John Y., 1950-", "Smith, John, 1950-", "review"),
        ("Smith, John, 1950-", "Smith, John, 1950-2020", "linked"),
        ("Li, Da-wei, 1950-", "Li, Wei, 1950-", "unmatched"),
        # Dates
        ("Quillon, Ada, b. 1834", "Quillon, Ada, 1834-1901", "linked"),
        ("Quillon, Ada, fl. 1600-1620", "Quillon, Ada, active 1600-1620", "linked"),
        ("Quillon, Ada, 1834-1902", "Quillon, Ada, 1834-1901", "linked"),
        ("Quillon, Ada, 1834-1920", "Quillon, Ada, 1834-1901", "review"),
        ("Quillon, Ada, 1835-", "Quillon, Ada, 1834-1901", "review"),
        ("Quillon, Ada, 1870-", "Quillon, Ada, 1834-1901", "unmatched"),
        ("Quillon, Ada, 1950-", "Quillon, Ada, -1901", "unmatched"),
        ("Quillon, Ada, 14th cent.", "Quillon, Ada, 1834-1901", "unmatched"),
        ("Quillon, Ada, 1941 July 7-", "Quillon, Ada, 1941 March 3-", "review"),
        ("Quillon, Ada, 1941-", "Quillon, Ada, 1941 March 3-", "review"),
        ("Quillon, Ada, d. 1920", "Quillon, Ada, 1920-", "review"),
        ("Odo, Bishop of Ely, 1100-1170", "Odo, Bishop of Bath, 1100-1170", "review"),
        ("Quillon, Ada, 13th cent.", "Quillon, Ada, active 12th century", "review"),
        ("Quillon, Ada, 1680-1750", "Quillon, Ada, active 1650-1680", "review"),
        ("Quillon, Ada, 1620-1690", "Quillon, Ada, active 1650-1680", "linked"),
        ("Quillon, Ada, 1834-", "Quillon, Ada", "review"),
        ("Quilon, Ada, 1834-1901", "Quillon, Ada, 1834-1901", "linked"),
        ("Quilon, Ada, 1834-", "Quillon, Ada, 1834-1901", "review"),
        # Bare names
        ("Quillon, Ada", "Quillon, Ada", "linked"),
        ("Quillon, Ada", "Quillon, Ada, 1834-1901", "review"),
        ("Quillon, A.", "Quillon, A.", "review"),
        ("Smith, John", "Smith, John", "review"),
        ("Wang, Xiaoming", "Wang, Xiaoming", "review"),
        # A qualifier is never shed.
        ("Quillon, Ada (Potter)", "Quillon, Ada", "review"),
        ("Quillon, Ada (Ada Beth)", "Quillon, Ada", "review"),
        ("奎倫夫 (Quillon, Ada)", "Quillon, Ada, 1834-1901", "review"),
        ("Quillon, Tom, Jr., 1900-", "Quillon, Tom, 1900-", "review"),
        ("Quillon, Ada", "Quillon, Ada (Potter)", "review"),
        ("Quillon, Ada (Writer)", "Quillon, Ada (Writer on chess)", "review"),
        # Chinese
        ("曹雪芹 (清)", "曹|雪芹, 1717-1763", "linked"),
        ("(清)曹雪芹", "曹雪芹 (清)", "linked"),
        ("曹雪芹 (唐)", "曹雪芹, 1717-1763", "review"),
        ("曹雪芹 (明)", "曹雪芹 (清)", "review"),
        ("錢謙益 (明)", "錢謙益, 1582-1664", "linked"),
        ("錢謙益 (清)", "錢謙益, 1582-1664", "linked"),
        ("蘇軾 (宋)", "蘇軾 (北宋)", "linked"),
        ("蘇軾 (南宋)", "蘇軾 (北宋)", "review"),
        ("僧肇 (姚秦)", "釋僧肇 (後秦)", "linked"),
        ("圓仁 (日本)", "圓仁 (清)", "review"),
        ("林语堂, 1895-1976", "林語堂, 1895-1976", "linked"),
        ("呉敬梓", "吳敬梓 (清)", "linked"),
        ("鐘理和, 1915-1960", "鍾理和, 1915-1960", "review"),
        ("惠能, 638-713", "慧能, 638-713", "review"),
        ("道信 (唐)", "大醫道信, 580-651", "review"),
        ("曹雪芹著 (清)", "曹雪芹 (清)", "linked"),
        ("曹雪芹著", "曹雪芹 (清)", "linked"),
        ("曹雪芹 (著)", "曹雪芹 (清)", "linked"),
        ("蘇軾撰 (宋)", "蘇軾 (宋)", "linked"),
        ("呂公著 (宋)", "呂公 (宋)", "review"),
        ("於立羣", "于立羣", "review"),
        ("王明 (清)", "王明, 1904-1974", "review"),
        ("王明 (民國)", "王明, 1954-", "review"),
        ("弘一 (民國)", "弘一, 1880-1942", "linked"),
        ("林語堂 (民國)", "林語堂, 1895-1976", "linked"),
        ("(日)村上春樹", "村上春樹, 1949-", "linked"),
        ("(日)村上春樹", "村上春樹 (清)", "review"),
        ("奎倫 (Quillon, A. B.)", "奎倫 (Quillon, A. B.)", "linked"),
        ("瓊斯 (Jones, A.)", "瓊斯 (Jones, A.)", "review"),
        ("慧能 (禪師) (唐)", "釋慧能, 638-713", "linked"),
        ("林文華 (律師)", "林文華", "review"),
        ("王著 (宋)", "王著 (宋)", "linked"),
        ("王明", "王明, 1904-1974", "review"),
        ("陳怡君", "陳怡君", "review"),
        ("王明, 民國12-", "王明, 1923-1991", "linked"),
        ("多明戈斯 (Domingos, Pedro)", "多明戈斯 (Domingos, Pedro)", "linked"),
        ("史密斯 (Smith, John)", "史密斯 (Smith, Adam)", "unmatched"),
        ("史密斯 (Smith, John)", "史密斯", "review"),
        ("史密斯", "史密斯 (Smith, John)", "review"),
        ("歐陽青 (Musician)", "司馬紅 (Musician)", "unmatched"),
        # Sound alone never links.
        ("Cao, Xueqin", "曹雪芹", "review"),
        ("Tsao, Hsueh-chin", "Cao, Xueqin", "review"),
        ("Cao, Xueqin, 1717-", "曹雪芹, 1717-1763", "review"),
        ("Cao, Xueqin, 1717-1763", "曹雪芹, 1717-1763", "linked"),
    ],
)
def test_a_heading_against_its_only_candidate(heading, label, status):
    found = verdict(heading, label)
    assert found.status == status, evidence(found)
    assert status == "unmatched" or evidence(found)


@pytest.mark.parametrize("relative", ["Brown, Petra", "Brown, Petar", "Brown, Peter, Jr.", "Brown, Peter, Mrs."])
def test_a_title_does_not_link_a_relative_who_shares_the_book(relative):
    author = entity("Brown, Peter, 1935-", titles=("Salt and the sea, 1971",))
    assert linked(verdict("Brown, Peter", author, titles=("Salt and the sea",)))
    assert verdict(relative, author, titles=("Salt and the sea",)).status == "review"


def test_years_rule_out_a_neighbouring_dynasty_even_when_the_title_agrees():
    author = entity("曹雪芹 (清)", birth="1717", death="1763", titles=("紅樓夢",))
    found = verdict("曹雪芹 (明)", author, titles=("紅樓夢",))
    assert not linked(found)
    assert "dynasty_conflicts" in evidence(found)


def test_a_namesake_of_a_coauthor_confirms_nothing():
    author = entity("Brown, Peter, 1979-", associates=("Quillon, Ada, 1970-",))
    assert linked(verdict("Brown, Peter", author, names=("Quillon, Ada",)))
    assert not linked(verdict("Brown, Peter", author, names=("Quillon, Ada, 1820-1880",)))


def test_diacritics_are_folded_to_find_and_compared_to_decide():
    assert "other_diacritics" in evidence(verdict("Brückner, Otto", "Bruckner, Otto", vocabulary="lcnaf"))
    assert not linked(verdict("Brückner, Otto", "Bruckner, Otto", vocabulary="lcnaf"))
    decomposed = unicodedata.normalize("NFD", "Brückner, Otto")
    assert linked(verdict(decomposed, "Bruckner, Otto", "Brückner, Otto")) == "Brückner, Otto"


def test_several_bearers_are_a_question_and_not_a_miss():
    found = verdict("Quillon, Ada", "Quillon, Ada", "Quillon, Ada, 1900-", vocabulary="lcnaf")
    assert (found.status, len(found.candidates)) == ("review", 2)


def test_a_plain_name_is_not_distinctive_with_a_frequent_surname_or_beside_its_fuller_forms():
    assert linked(verdict("Quillon, James", "Quillon, James")) == "Quillon, James"
    assert verdict("Hodges, James", "Hodges, James").status == "review"
    assert verdict("Quillon, James", "Quillon, James", "Quillon, James W., 1911-2000").status == "review"


def test_dates_tell_father_from_son():
    both = "Quillon, Tom, 1870-1940", "Quillon, Tom, 1901-1985"
    assert linked(verdict("Quillon, Tom, 1901-", *both)) == both[1]
    assert "ruled_out" in evidence(verdict("Quillon, Tom, 1960-", *both))


def test_a_dynasty_tells_namesakes_apart_only_when_it_rules_the_others_out():
    assert linked(verdict("智周 (唐)", "智周, 678-733", "智周 (清)")) == "智周, 678-733"
    assert not linked(verdict("智周 (唐)", "智周, 678-733", "智周 (隋)"))


def test_a_common_name_links_in_the_file_that_its_field_or_record_names():
    assert linked(verdict("Smith, John", "Smith, John", vocabulary="lcnaf"))
    assert linked(verdict("Smith, John", "Smith, John", controlled_by="lcnaf"))
    assert not linked(verdict("Smith, John", "Smith, John", controlled_by="twnaf"))
    bearers = "Smith, John", "Smith, John, 1900-", "Smith, John, 1950-"
    assert linked(verdict("Smith, John", *bearers[:2], controlled_by="lcnaf")) == "Smith, John"
    assert not linked(verdict("Smith, John", *bearers, controlled_by="lcnaf"))
    author = entity(bearers[1], titles=("Salt roads",))
    assert not linked(verdict("Smith, John", bearers[0], author, controlled_by="lcnaf", titles=("Salt roads",)))
    assert not linked(verdict("Smith, John", "Smith, John", vocabulary="lcnaf", complete=False))


def test_the_record_separates_two_people_with_one_bare_name():
    poet = entity("王明, 1904-1974", titles=("其《春水集》, 1950: 題名頁",), associates=("李青",))
    chemist = entity("王明, 1961-", titles=("有機化學導論",), isbns=("0306406152",))
    assert not linked(verdict("王明", poet, chemist, titles=("論文集",)))
    assert linked(verdict("王明", poet, chemist, titles=("春水集",))) == "王明, 1904-1974"
    assert linked(verdict("王明", poet, chemist, titles=("有机化学导论",))) == "王明, 1961-"
    assert linked(verdict("王明", poet, chemist, titles=("You ji hua xue dao lun",))) == "王明, 1961-"
    assert linked(verdict("王明", poet, chemist, isbns=("9780306406157",))) == "王明, 1961-"
    assert linked(verdict("王明", poet, chemist, names=("李青, 1910-",))) == "王明, 1904-1974"
    assert linked(verdict("王明", poet, chemist, birth="1961")) == "王明, 1961-"


@pytest.mark.parametrize(
    ("title", "citation", "confirms"),
    [
        ("The salt roads", "His Salt roads, 1983: t.p.", True),
        ("Salt roads : a history", "Smith, J. Salt roads, c1983", True),
        ("Salt", "Salt roads, 1983", False),
        ("Poems", "Poems, 1983", False),
        ("John Smith", "John Smith, 1983", False),
        ("London", "Salt roads. London, 1983", False),
    ],
)
def test_only_a_whole_and_telling_title_confirms(title, citation, confirms):
    assert (
        bool(linked(verdict("Smith, John", entity("Smith, John, 1950-", titles=(citation,)), titles=(title,))))
        == confirms
    )


def test_an_author_was_born_before_the_book_came_out():
    heading = "Quillon, Ada, 1950-"
    assert "born_too_late" in evidence(verdict(heading, heading, year=1920, responsible=True))
    assert not linked(verdict(heading, heading, year=1920, responsible=True))
    assert linked(verdict(heading, heading, year=1920, responsible=False))


def test_the_year_of_publication_leaves_one_bearer():
    both = "歐陽楚翹, 1880-1950", "歐陽楚翹, 1961-"
    assert not linked(verdict("歐陽楚翹", *both, year=1990, responsible=True))
    assert linked(verdict("歐陽楚翹", *both, year=1930, responsible=True)) == both[0]
    assert not linked(verdict("王明", "王明, 1880-1950", "王明, 1961-", year=1930, responsible=True))


def test_an_880_finds_confirms_and_contradicts():
    assert linked(verdict(["Yamada, Tarō, 1900-", "山田太郎, 1900-"], "山田太郎, 1900-1980"))
    assert linked(verdict(["Cao, Xueqin", "曹雪芹"], entity("Cao, Xueqin", variants=["曹雪芹"])))
    assert not linked(verdict(["Wang, Ming", "王明"], entity("Wang, Ming", variants=["王明"])))
    assert not linked(verdict(["Wang, Ming, 1950-", "王明, 1950-"], entity("Wang, Ming, 1950-", variants=["汪鳴"])))


def test_a_variant_links_but_is_not_the_preferred_form():
    cao = entity("曹|雪芹 (清)", variants=["曹|霑 (清)"])
    assert linked(verdict("曹霑 (清)", cao))
    assert not verdict("曹霑 (清)", cao).candidates[0].is_preferred_form
    assert verdict("(清)曹雪芹", cao).candidates[0].is_preferred_form
    assert not verdict("釋曹雪芹 (清)", cao).candidates[0].is_preferred_form


def test_a_label_in_direct_order_with_its_dates_apart():
    label = entity("Ada Quillon", source="wikidata", birth="1834-05-01", death="1901")
    assert linked(verdict("Quillon, Ada, 1834-1901", label))
    assert verdict("Quillon, Ada", label).status == "review"


def test_an_undifferentiated_name_is_never_linked():
    shared = entity("Quillon, Ada", standing=Standing.UNDIFFERENTIATED, titles=("Salt roads",))
    assert verdict("Quillon, Ada", shared, vocabulary="lcnaf", titles=("Salt roads",)).status == "review"


def test_twins_are_a_question():
    assert "twins" in evidence(verdict("Quillon, Ada, 1834-1901", "Quillon, Ada, 1834-1901", "Quillon, Ada, 1833-1901"))


def test_a_name_of_no_stated_kind_gets_the_same_care():
    assert not linked(verdict("Smith, John", entity("Smith, John"), kind=Kind.UNKNOWN))


def test_what_is_bare():
    assert all(is_bare(query(name)) for name in ("Quillon, Ada", "王明", "釋道猛"))
    assert not any(is_bare(query(name)) for name in ("Quillon, Ada, Dame", "(清)王明", "Odo II", "Odo, d. 1100"))
    assert not is_bare(query("Unesco", Kind.ORGANIZATION))


TEXT = st.text(min_size=1) | st.lists(
    st.sampled_from([*"Aa ,.()-'王明釋著", "Li", "de ", "II", "1900", "--", "(清)"]), min_size=1
).map("".join)


@given(st.sampled_from(Kind), TEXT, st.lists(TEXT, max_size=3, unique=True))
def test_the_order_of_candidates_never_matters(kind, heading, labels):
    assert verdict(heading, *labels, kind=kind) == verdict(heading, *reversed(labels), kind=kind)
