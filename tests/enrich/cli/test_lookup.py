import pytest

from tests.support import write


@pytest.fixture
def lookup(cli, tmp_path):
    names = write(
        tmp_path / "names.csv",
        """\
        uri,type,name,titles,creator
        https://example.org/1,person,"王明, 1904-1974",春水集,
        https://example.org/2,person,"王明, 1961-",,
        https://example.org/3,organization,Ely. Department of Salt,,
        https://example.org/4,work,Salt roads,,"Quillon, Ada"
        """,
    )
    return lambda *arguments: cli("lookup", *arguments, "--authority", f"ours={names}", "--set", "language=en")


def test_every_candidate_is_shown_with_its_reasons_for_and_against(lookup):
    status, out, _ = lookup("王明, 1961-")
    assert status == 0
    assert "ours: linked" in out
    assert out.index("https://example.org/2") < out.index("https://example.org/1")
    assert "+3.0  a year of birth or death agrees" in out
    assert "-6.0  the dates conflict" in out
    assert "ruled out" in out


def test_a_title_is_evidence(lookup):
    assert "ours: review" in lookup("王明").out
    assert "ours: linked" in lookup("王明", "--title", "春水集").out


def test_the_kind_need_not_be_given(lookup):
    assert "ours: linked" in lookup("Ely. Dept. of Salt").out
    assert "ours: linked" in lookup("Salt roads", "--creator", "Ada Quillon").out
    assert "ours: linked" not in lookup("Ely. Dept. of Salt", "--kind", "genre").out


def test_reasons_in_chinese(lookup):
    assert "名稱相同" in lookup("王明", "--language", "zh-TW").out


def test_mistakes_are_explained(lookup, cli):
    assert cli("lookup", "王明").status == 1
    assert lookup(" ").status == 2
    wrong = lookup("王明", "--source", "theirs")
    assert wrong.status == 2
    assert "ours" in wrong.err
