import hashlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enrich.works.hubs.keys import body_key, person_key, title_key
from enrich.works.hubs.uris import Key, language_hub, mint, split_hub
from reconcilers.common.config import rule_table


@pytest.mark.parametrize(
    ("title", "key"),
    [
        ("The Pride & prejudice /", "prideandprejudice"),
        ("<<紅樓夢>>", "红楼梦"),
        ("《红楼梦》", "红楼梦"),
        ("Honglou mêng", "hongloumeng"),
        ("Shih tʻou chi", "shihtouchi"),
        ("L'Étranger", "etranger"),
        ("C++", "c++"),
        ("Ｗｅｂ 2.0", "web2 0"),
        ("The", "the"),
    ],
)
def test_title_keys(title, key):
    assert title_key(title) == key


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("（清）曹雪芹著", "曹雪芹"),
        ("曹|雪芹, 約1715-1763", "曹雪芹"),
        ("呉, 承恩 [明]", "吴承恩"),
        ("Tolkien, J. R. R. (John Ronald Reuel), b. 1892", "tolkienjrr"),
        ("Tsʻao, Hsüeh-chʻin, ca. 1717-1763", "tsaohsuehchin"),
    ],
)
def test_person_keys(name, key):
    assert person_key(name) == key


def test_a_meeting_keeps_its_qualifiers():
    assert body_key("Olympic Games (23rd : 1984)") == "olympicgames23rd1984"


def test_published_uris_never_move():
    base = "https://library.example/works"
    assert mint(base, Key("austenjane", "prideandprejudice")) == f"{base}/w1-e15b75fd2ee41844fe49"
    assert mint(f"{base}#", Key("<ld.ncl.edu.tw/authority/19716>", "红楼梦")) == f"{base}#w1-0e79a0ee3ff50ca24600"
    table = repr(sorted((name, value.split()) for name, value in rule_table("hub-keys").items()))
    assert hashlib.sha256(table.encode()).hexdigest()[:16] == "af07045df9ec379a"


@given(st.text(), st.text(), st.lists(st.sampled_from(["chi", "eng", "fre"]), unique=True))
def test_any_hub_is_known_again(name, title, languages):
    hub = mint("http://library.example/", Key(person_key(name), title_key(title)))
    assert split_hub(language_hub(hub, languages)) == (hub, tuple(languages))


def test_other_uris_are_not_hubs():
    assert split_hub("http://id.loc.gov/resources/hubs/4978c720-ca4f-ca86-2d7e-a15f8245ade9") is None
