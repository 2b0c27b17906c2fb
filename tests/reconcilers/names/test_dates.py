import pytest
from hypothesis import given
from hypothesis import strategies as st

from reconcilers.names.dates import parse_life, parse_year, split_dates
from reconcilers.names.dynasties import parse_era, split_dynasty


def ends(span):
    return span and (span.first if span.first == span.last else (span.first, span.last))


@pytest.mark.parametrize(
    ("dates", "birth", "death", "active"),
    [
        ("1775-1817", 1775, 1817, None),
        ("1964-", 1964, None, None),
        ("b. 1834", 1834, None, None),
        ("b. ca. 1265", 1265, None, None),
        ("born 1435 or 1438, died 1511", (1435, 1438), 1511, None),
        ("d. 1231", None, 1231, None),
        ("d. ca. 1175", None, 1175, None),
        ("-approximately 1688", None, 1688, None),
        ("?-1763", None, 1763, None),
        ("ca. 1331-ca. 1405", 1331, 1405, None),
        ("1090 or 1091-1153", (1090, 1091), 1153, None),
        ("1090 or 91-1153", (1090, 1091), 1153, None),
        ("1402–60", 1402, 1460, None),
        ("1941 July 7-2001", 1941, 2001, None),
        ("1971 Nov, 3-", 1971, None, None),
        ("1450-after 1518", 1450, (1518, 1538), None),
        ("19xx-", (1900, 1999), None, None),
        ("fl. 1600-1620", None, None, (1600, 1620)),
        ("active 1410", None, None, 1410),
        ("jin shi 1580", None, None, 1580),
        ("active 16th century", None, None, (1500, 1600)),
        ("13th/14th cent.", None, None, (1200, 1400)),
        ("6th cent. B.C.", None, None, (-600, -500)),
        ("18世紀", None, None, (1700, 1800)),
        ("428-347 B.C.", -428, -347, None),
        ("63 B.C.-14 A.D.", -63, 14, None),
        ("d. 81 B.C.", None, -81, None),
        ("前551-前479", -551, -479, None),
        ("西元前551-479", -551, -479, None),
        ("前53-18", -53, 18, None),
        ("民國12-80", 1923, 1991, None),
        ("民前5-民70", 1907, 1981, None),
        ("約１７１５－１７６３", 1715, 1763, None),
        ("1950年生", 1950, None, None),
        ("1763年卒", None, 1763, None),
    ],
)
def test_every_spelling_is_read_alone_and_after_a_name(dates, birth, death, active):
    assert tuple(map(ends, parse_life(dates)[:3])) == (birth, death, active)
    assert split_dates(f"Novak, Ada B., {dates}") == ("Novak, Ada B.", dates)


@pytest.mark.parametrize(
    ("text", "name", "dates"),
    [
        ("Novak, Ada D. 1920-2006", "Novak, Ada D.", "1920-2006"),
        ("Ada Novak (1435–1511), of Brno", "Ada Novak, of Brno", "1435–1511"),
        ("Gregorius, 11, Papa, 1329–1378", "Gregorius, 11, Papa", "1329–1378"),
        ("Derby, Edward, 3rd Earl of", "Derby, Edward, 3rd Earl of", ""),
        ("曹雪芹(1717-1763)", "曹雪芹", "1717-1763"),
    ],
)
def test_what_is_not_a_date_stays_with_the_name(text, name, dates):
    assert split_dates(text) == (name, dates)


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("1717", 1717),
        ("1941-07-07", 1941),
        ("19410707", 1941),
        ("+1895-10-10T00:00:00Z", 1895),
        ("[1090,1091]", (1090, 1091)),
        ("1715~", 1715),
        ("17XX", (1700, 1799)),
        ("-0550", (-551, -550)),
        ("前551", -551),
        ("unknown", None),
    ],
)
def test_a_year_that_stands_alone(text, years):
    assert ends(parse_year(text)) == years


def test_only_a_marked_year_is_approximate():
    assert parse_life("1717?-1763").birth.approximate
    assert not parse_life("1717?-1763").death.approximate
    assert not parse_life("428-347 B.C.").death.approximate


def test_dynasties_have_other_names():
    assert parse_era("姚秦") == parse_era("後秦") == parse_era("后秦")
    assert parse_era("[淸]") == parse_era("清代")
    assert [dynasty.name for dynasty in parse_era("明末清初").dynasties] == ["明", "清"]
    assert not parse_era("清華大學")


@pytest.mark.parametrize("text", ["(清)曹雪芹", "曹雪芹 [清]", "曹雪芹（清）", "曹雪芹, 清"])
def test_a_dynasty_stands_before_or_after_the_name(text):
    assert split_dynasty(text) == ("曹雪芹", "清")


@pytest.mark.parametrize("text", ["王, 明", "歐陽, 清", "王明 (醫師)"])
def test_a_given_name_or_an_occupation_is_no_dynasty(text):
    assert split_dynasty(text) == (text, "")


@given(
    st.lists(st.sampled_from([*"0123456789-?/ ,.()前民生x²٣", "b.", "d.", "B.C.", "cent", "or", "July", "fl."])).map(
        "".join
    )
)
def test_odd_dates_give_orderly_spans(text):
    spans = [*parse_life(split_dates(text)[1] or text)[:3], parse_year(text)]
    assert all(span.first <= span.last for span in spans if span)


@pytest.mark.parametrize(
    ("dates", "birth", "death"),
    [
        ("清光緒17-民51", 1891, 1962),
        ("光绪十七年-民國五十一年", 1891, 1962),
        ("宣統元年-", 1909, None),
        ("明治四十年-昭和20年", 1907, 1945),
        ("一八九一-一九六二", 1891, 1962),
    ],
)
def test_reign_years_and_han_numerals_are_read_in_a_subfield_of_their_own(dates, birth, death):
    assert tuple(map(ends, parse_life(dates)[:2])) == (birth, death)


@pytest.mark.parametrize("dynasty", ["三國", "五代十國", "十六國", "元", "民國"])
def test_a_dynasty_is_no_numeral(dynasty):
    life = parse_life(dynasty)
    assert life.era
    assert not life.has_years
