import subprocess
import sys
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reconcilers.model import Form, Kind
from reconcilers.names.folding import fold, spelling
from reconcilers.names.keys import index_keys, query_keys, years
from reconcilers.names.romanisation import sounds


def finds(heading, label, asked=Kind.PERSON, filed=None):
    return not set(query_keys(asked, Form(heading))).isdisjoint(index_keys(filed or asked, Form(label)))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ku, Ch'ün", "KU, CHUN."),
        ("Large-Scale", "large scale"),
        ("Łukasz Ærø", "Lukasz Aero"),
        ("Sovetskai︠a︡", "Sovetskaia"),
        ("曹|雪芹", "曹雪芹"),
        ("<<紅樓夢>>", "红楼梦"),
        ("呉淸源", "吳清源"),
    ],
)
def test_these_fold_alike(one, other):
    assert fold(one) == fold(other)


@pytest.mark.parametrize(("one", "other"), [("C++", "C"), ("A & B", "A B"), ("かき", "がき"), ("王\ue001", "王\ue002")])
def test_these_do_not(one, other):
    assert fold(one) != fold(other)


def test_spelling_keeps_diacritics_in_any_unicode_form():
    assert spelling(unicodedata.normalize("NFD", "Brückner,")) == spelling("BRÜCKNER") != spelling("Bruckner")


@pytest.mark.parametrize(
    "forms",
    [
        ("曹雪芹", "Cao, Xueqin", "Ts'ao, Hsüeh-ch'in", "Tsao, Hsueh-chin"),
        ("紅樓夢", "Hong lou meng", "Hung lou meng"),
        ("曾國藩", "Zeng, Guofan", "Tseng, Kuo-fan"),
        ("單士元", "Shan, Shiyuan"),
        ("仇英", "Qiu, Ying"),
        ("區大任", "Ou, Daren"),
        ("解縉", "Xie, Jin", "Hsieh, Chin"),
        ("查慎行", "Zha, Shenxing"),
        ("樂史", "Yue, Shi", "Yüeh, Shih"),
        ("呂思勉", "Lü, Simian", "Lü, Ssu-mien", "Lv, Simian"),
        ("司馬遷", "Sima, Qian", "Ssu-ma, Ch'ien"),
    ],
)
def test_han_pinyin_and_wade_giles_find_each_other(forms):
    assert frozenset.intersection(*map(sounds, forms))
    assert all(finds(one, other) for one in forms for other in forms)


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        ("Ada van Novak", "Novak, Ada van, 1900-1980"),
        ("Novak, Ada", "Ada Novak"),
        ("Novak, Ada Beth", "Novak, A. B."),
        ("Novak, A. B., 1900-", "Novak, Ada Beth, 1900-1980"),
        ("Odo of Ely", "Odo, Bishop of Ely, d. 1100"),
        ("釋證嚴", "证严"),
        ("曹雪芹著", "曹|雪芹"),
        ("Domingos, Pedro", "多明戈斯 (Domingos, Pedro)"),
    ],
)
@pytest.mark.parametrize("filed", [Kind.PERSON, Kind.UNKNOWN])
def test_a_person_is_found_whether_or_not_the_table_has_types(heading, label, filed):
    assert finds(heading, label, Kind.PERSON, filed)


def test_kinds_that_get_confused_meet():
    assert finds("Elm Hall (England)", "England--Elm Hall", Kind.ORGANIZATION, Kind.PLACE)
    assert finds("Elm Fair (1904)", "Elm Fair, 1904", Kind.MEETING, Kind.EVENT)


def test_han_homophones_do_not_find_each_other():
    assert not finds("王明", "汪鳴")


def test_a_generic_title_is_filed_only_with_its_creator():
    filed = set(index_keys(Kind.WORK, Form("Poems", creator="Novak, Ada, 1900-")))
    assert filed & set(query_keys(Kind.WORK, Form("Poems", creator="Ada Novak")))
    assert not filed & set(query_keys(Kind.WORK, Form("Poems", creator="Orr, Tom")))


def test_years_come_from_the_heading_and_the_record():
    assert years(Form("Novak, Ada", "1900-"), "1900-05-01", "1980") == (1900, 1980)


@given(st.sampled_from(Kind), st.text(min_size=1) | st.text("Aa ,.()-'19王釋著[]清", min_size=1))
def test_every_form_finds_itself(kind, text):
    assert finds(text, text, kind)


def test_latin_text_loads_no_chinese_library():
    script = (
        "import sys; from reconcilers.model import *; from reconcilers.names.keys import *;"
        "query_keys(Kind.PERSON, Form('Lü, Simian')); print({'opencc', 'pypinyin'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
