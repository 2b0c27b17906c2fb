import pytest
from hypothesis import given
from hypothesis import strategies as st
from opencc import OpenCC

from reconcilers.common.config import rule_table
from reconcilers.vocabularies import code_list, element_label, role_of_code, roles_in

WORDS = rule_table("vocabularies/role-words")


def codes(statement):
    return " ".join(role.code for role in roles_in(statement)[0])


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("author.", "aut"),
        ("Issuing Body,", "isb"),
        ("ed.", "edt"),
        ("[tr.]", "trl"),
        ("illus.", "ill"),
        ("comp.", "com"),
        ("joint author.", "aut"),
        ("co-editor", "edt"),
        ("ed. and tr.", "edt trl"),
        ("joint ed. and tr.", "edt trl"),
        ("comp., ed., and tr.", "com edt trl"),
        ("screenwriter & director", "aus drt"),
        ("director of photography", "cng"),
        ("composer (expression)", "cmp"),
        ("sponsoring body", "spn"),
        ("translator agent", "trl"),
        ("author person", "aut"),
        *((word, "aut") for word in ("著", "撰", "原著", "編著", "编著", "等著", "合著", "等奉勅撰", "作者")),
        *((word, "edt") for word in ("編", "主編", "主编", "奉敕編", "總編輯")),
        *((word, "ann") for word in ("注", "註", "校注", "補註")),
        ("同譯", "trl"),
        ("绘", "ill"),
        ("改編", "adp"),
        ("編劇", "aus"),
        ("製作", "pro"),
        ("編譯", "edt trl"),
        ("译注", "trl ann"),
        ("文．圖", "aut ill"),
        ("著並序", "aut wpr"),
    ],
)
def test_roles_are_read(statement, expected):
    assert codes(statement) == expected
    assert roles_in(statement)[1] == ()


@pytest.mark.parametrize(
    "statement",
    [
        "eng.",
        "col.",
        "1924-1991",
        "author, attributed",
        "assistant to the editor",
        "collaborator",
        "校",
        "等",
        "作注",
        "合作",
    ],
)
def test_no_role_is_guessed(statement):
    roles, unknown = roles_in(statement)
    assert roles == ()
    assert len(unknown) == 1


def test_a_known_role_stands_beside_an_unknown_one():
    assert codes("ed. and tea-maker") == "edt"
    assert roles_in("ed. and tea-maker")[1] == ("tea-maker",)


def test_every_chinese_word_reads_alike_in_both_scripts():
    simplify = OpenCC("t2s").convert
    for words in WORDS["chinese"].values():
        for word in words.split():
            assert codes(simplify(word)) == codes(word) != "", word
    for affix in WORDS["chinese_affixes"].split():
        assert codes(simplify(f"{affix}譯")) == "trl", affix


def test_word_lists_name_only_current_relators_and_listed_elements():
    assert {*WORDS["english"], *WORDS["chinese"]} <= set(code_list("relators").terms)
    for code in rule_table("vocabularies/relators")["rda"]:
        assert element_label(role_of_code(code).element), code


def test_a_discontinued_code_has_no_role():
    assert role_of_code("clb") is None
    assert role_of_code("AUT.").relator == "http://id.loc.gov/vocabulary/relators/aut"


@pytest.mark.parametrize(
    ("statement", "element"),
    [
        ("editor", "e/P20330"),
        ("interviewee", "w/P10059"),
        ("interviewee (expression)", "e/P20047"),
        ("stage manager", ""),
        ("contributor", ""),
    ],
)
def test_rda_element_of_a_role(statement, element):
    assert roles_in(statement)[0][0].element.removeprefix("http://rdaregistry.info/Elements/") == element


@given(st.text("編譯著等作文 ,.&()/andtr", max_size=30) | st.text(max_size=30))
def test_any_text_gives_only_roles_that_have_a_uri(statement):
    assert all(role.relator or role.element for role in roles_in(statement)[0])


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("審訂 审订 校閱 校阅", "edt"),
        ("導讀 导读", "win"),
        ("監修 监修 總監修", "edd"),
        ("口述 講述 讲述", "spk"),
        ("計畫主持 計畫主持人 计划主持", "pdr"),
    ],
)
def test_roles_common_in_taiwan(words, code):
    assert {tuple(role.code for role in roles_in(word)[0]) for word in words.split()} == {(code,)}
