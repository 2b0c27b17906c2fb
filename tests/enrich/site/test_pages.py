import gzip
import re
import tomllib

import pytest
from pyoxigraph import NamedNode, RdfFormat, parse

from enrich.site.formats import BY_SUFFIX
from reconcilers.common.config import CONFIG
from tests.enrich.site.serving import (
    AUTHORITIES,
    BASE,
    BOOKS,
    DREAM,
    ESSAYS,
    HOST,
    MARKUP,
    MERGED,
    MORE_AUTHORITIES,
    SPLIT,
    TALES,
    book,
    hub,
    listed,
    publication,
    said,
    serving,
    texts,
    work,
)
from tests.support import write


def statements(data, format=RdfFormat.N_TRIPLES):
    return {quad.triple for quad in parse(data, format)}


@pytest.fixture(scope="module")
def everything(site):
    return statements(gzip.decompress(site.get("/downloads/data.nt.gz").content))


def test_the_downloads_hold_just_what_export_gives(site, everything, cli, tmp_path):
    source = write(tmp_path / "all.mrk", *BOOKS, *AUTHORITIES, *MORE_AUTHORITIES)
    assert cli("export", source, "-o", tmp_path / "all.nt", "--base", BASE).status == 0
    assert everything == statements((tmp_path / "all.nt").read_bytes())
    links = site.page("/").xpath("//section[@id='downloads']//a/@href")
    for link, format in zip(links, BY_SUFFIX.values(), strict=True):
        assert statements(gzip.decompress(site.get(link).content), format) == everything


def test_every_uri_on_the_host_is_served_and_nothing_private_is(site, everything):
    uris = {node.value for triple in everything for node in triple if isinstance(node, NamedNode)}
    own = {uri.removeprefix(HOST) for uri in uris if uri.startswith(HOST)} - {SPLIT}
    assert {"/record/19716#Thing", f"{DREAM}-eng", "/record/c1"} <= own
    seen = str(everything)
    for address in own:
        response = site.get(address, follow_redirects=True)
        assert response.status_code == 200, address
        seen += response.text
    assert not re.search("(?i)secret|private|local field|local.example", seen)


@pytest.mark.parametrize("suffix", BY_SUFFIX)
def test_rdf_comes_by_accept_and_by_suffix(site, everything, suffix):
    format = BY_SUFFIX[suffix]
    accepted, suffixed = site.get(DREAM, headers={"Accept": format.media_type}), site.get(f"{DREAM}.{suffix}")
    assert accepted.content == suffixed.content
    assert accepted.headers["content-type"].startswith(format.media_type)
    assert "Accept" in accepted.headers["vary"]
    found = statements(accepted.content, format)
    assert {triple for triple in everything if NamedNode(HOST + DREAM) in triple} <= found <= everything


@pytest.mark.parametrize(
    ("accept", "given"),
    [
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("*/*", "text/html"),
        ("text/plain, */*;q=0.1", "application/n-triples"),
        ("text/turtle, */*", "text/turtle"),
        ("text/html;q=0.5, application/rdf+xml", "application/rdf+xml"),
        ("text/html;q=0, text/*", "text/turtle"),
        ('application/ld+json; profile="http://www.w3.org/ns/json-ld#expanded"', "application/ld+json"),
        ("nonsense, ;;, text/turtle;q=x", "text/turtle"),
    ],
)
def test_accept_is_weighed(site, accept, given):
    assert site.get("/record/b1", headers={"Accept": accept}).headers["content-type"].startswith(given)


def test_an_unacceptable_format_is_refused(site):
    assert site.get("/record/b1", headers={"Accept": "image/png"}).status_code == 406


@pytest.mark.parametrize(
    "address",
    [
        *("/record/nothing", "/record/b1.pdf", "/record/b1/", "/%ff%00", "/browse/term", "/browse/work?page=9"),
        *("/about", "/about?uri=https://elsewhere.example/1", "/downloads/..%2Fabout.json", "/search?q=a&page=²"),
        *(f"{DREAM}?list=editions&page=3", f"{DREAM}?list=editions&page=0", f"{DREAM}?list=none"),
    ],
)
def test_any_other_address_is_not_found(site, address):
    assert texts(site.page(address, 404), "//h1") == ["There is nothing at this address."]


def test_an_001_may_hold_anything(site):
    address = "/record/%e5%9c%96%201%2F2.ttl"
    assert texts(site.page(address), "//h1") == ["Make a C++ primer"]
    assert '"Make a C++ primer"' in site.get(f"{address}.nt").text


def test_a_merged_hub_leads_to_the_current_one(site):
    for suffix in ("", ".ttl"):
        response = site.get(MERGED + suffix)
        assert (response.status_code, response.headers["location"]) == (301, DREAM + suffix)


def test_a_split_hub_gives_a_choice(site):
    assert set(site.page(SPLIT, 300).xpath("//main//li/a/@href")) == {TALES, ESSAYS}
    response = site.get(f"{SPLIT}.nt")
    assert {triple.object.value for triple in statements(response.content)} == {HOST + TALES, HOST + ESSAYS}
    assert listed(site.page(TALES), "editions") == ["Tales"]


def test_a_hub_that_kept_its_uri_points_to_the_part_that_left_it(tmp_path):
    older, old, kept, parted, alone = map(hub, "12345")
    books = (
        book("1", "Stayed", work("A. Stayed", older, kept)),
        book("2", "Left", work("A. Left", parted), work("A. Stayed", kept)),
        book("3", "Only part here", work("A. Alone", alone), work("A. Several", old)),
    )
    with serving(publication(tmp_path, write(tmp_path / "in.mrk", *books))) as site:
        page = site.page(older, follow_redirects=True)
        assert (listed(page, "editions"), page.xpath("//aside//a/@href")) == (["Stayed"], [parted])
        assert said(site.page("/record/2"), "Edition of") == ["A. Left"]
        assert site.page(old, 300).xpath("//main//li/a/@href") == [alone]


def test_a_works_page(site):
    page = site.page(DREAM)
    assert texts(page, "//dt") == ["Creator", "URI", "RDF"]
    assert said(page, "Creator") == ["曹雪芹, 清"]
    assert texts(page, "//section[@id='editions']//li")[0] == "紅樓夢 2020 857.49 5514 No. b1"
    translations = texts(page, "//section[@id='translations']//*[self::h3 or self::a]")
    assert translations == ["English", "The story of the stone", "French", "Le rêve dans le pavillon rouge"]
    assert (listed(page, "about"), listed(page, "containing")) == (["銀行與大觀園"], ["Zhongguo wen xue ming zhu"])
    assert texts(page, "//svg/a/text[2]") == ["曹雪芹, 清", "30", "English 1", "French 1", "1", "1"]


def test_a_long_list_is_paged(site):
    first = site.page(DREAM)
    second = site.page(first.xpath("//section[@id='editions']//a[@rel='next']/@href")[0])
    assert [len(listed(page, "editions")) for page in (first, second)] == [25, 5]
    assert len({*listed(first, "editions"), *listed(second, "editions")}) == 30
    assert not second.xpath("//a[@rel='next']")


def test_a_person_has_one_page_under_all_their_uris(site):
    for address in ("/record/19716", "/about?uri=http://www.wikidata.org/entity/Q182874"):
        page = site.page(address)
        assert said(page, "Variants") == ["曹霑, 清"]
        elsewhere = ["https://ld.ncl.edu.tw/authority/19716", "http://www.wikidata.org/entity/Q182874"]
        assert said(page, "Identifiers elsewhere") == elsewhere
        assert listed(page, "works") == ["曹雪芹 (清). 紅樓夢"]


def test_the_author_of_a_preface_is_not_the_works(site):
    page = site.page("/about?uri=https://names.example/8")
    assert (listed(page, "works"), listed(page, "roles")) == ([], ["石頭記"])


def test_subjects_and_classes_have_their_hierarchy_across_files(site):
    gardens, novels = site.page("/record/sh2"), site.page("/record/c2")
    assert (said(gardens, "Variants"), said(gardens, "Broader")) == (["Yards"], ["Land"])
    assert listed(gardens, "about") == ["銀行與大觀園"]
    assert listed(site.page("/record/sh1"), "narrower") == ["Gardens"]
    assert (said(novels, "Broader"), listed(novels, "classed")) == (["857.4 長篇小說"], ["石頭記"])


def test_one_wrong_identifier_does_not_make_two_people_one(tmp_path):
    wrong = "$1http://www.wikidata.org/entity/Q1"
    books = (book(name, name, f"=100  1\\$a{name}$0https://names.example/{name}{wrong}") for name in ("Ames", "Bell"))
    with serving(publication(tmp_path, write(tmp_path / "in.mrk", *books))) as site:
        assert texts(site.page("/browse/name"), "//main//li/a") == ["Ames", "Bell"]
        assert listed(site.page("/about?uri=https://names.example/Ames"), "roles") == ["Ames"]
        assert said(site.page("/record/Bell"), "Creator") == ["Bell"]


def test_the_home_page_counts_what_is_here(site):
    counts = texts(site.page("/"), "//ul[@class='counts']/li")
    assert counts == ["4 Works", "5 Names", "4 Subjects", "2 Classes", "38 Records"]


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        *(
            (typed, "曹雪芹 (清). 紅樓夢")
            for typed in ("紅樓夢", "红楼梦", "hong lou meng", "HongLouMeng", "hóng lóu mèng")
        ),
        *((typed, "曹雪芹, 清") for typed in ("曹雪芹", "Cao Xueqin", "Ts'ao, Hsüeh-ch'in", "曹霑")),
        ("曹雪芹 红楼", "曹雪芹 (清). 紅樓夢"),
        ("zeng guofan", "曾國藩"),
        ("yinhangyudaguanyuan", "銀行與大觀園"),
        ("中國文學名著", "Zhongguo wen xue ming zhu"),
        ("reve pavil", "Le rêve dans le pavillon rouge"),
        ("muller tales", "Müller, Anna. Tales"),
        ("yards", "Gardens"),
        ("banks china", "Banks and banking--China"),
        ("857.4", "857.4 長篇小說"),
        ("c++", "Make a C++ primer"),
        *(
            (typed, None)
            for typed in ("洪樓孟", "馬克", "ames criticism", "c#", '" OR * NEAR(', "\x00", "", "ba" * 100)
        ),
    ],
)
def test_search(site, typed, first):
    assert next(iter(texts(site.page("/search", params={"q": typed}), "//main//li/a")), None) == first


def test_a_search_is_narrowed_and_paged(site):
    page = site.page("/search?q=紅樓夢&kind=record&page=2")
    assert texts(page, "//main//li//*[@class='kind']") == ["Record"] * 4


@pytest.mark.parametrize("address", ["/record/x1", hub("f"), "/", "/search?q=<script>alert", "/browse/name"])
def test_text_stays_text_and_nothing_is_loaded_from_elsewhere(site, address):
    page = site.page(address)
    assert MARKUP in page.text_content()
    assert not page.xpath("//script | //main//b[.='bold'] | //*[@src]")
    assert all(link.startswith(("/", "data:")) for link in page.xpath("//link/@href"))
    assert "default-src 'none'" in site.get(address).headers["content-security-policy"]


def test_the_language_follows_the_browser_and_then_the_readers_choice(site):
    def language(address, accepted):
        return site.get(address, headers={"Accept-Language": accepted}).headers["content-language"]

    assert [language(DREAM, each) for each in ("de", "zh-HK,en;q=0.5", "en-GB,zh;q=0.5")] == ["en", "zh-TW", "en"]
    assert [language(f"{DREAM}?lang=zh-TW", "en"), language("/", "en")] == ["zh-TW", "zh-TW"]
    assert said(site.page("/record/t1"), "譯者") == ["Translator, A."]


def test_every_name_in_the_rules_has_its_message():
    rules, messages = (
        tomllib.loads((CONFIG / name).read_text("utf-8")) for name in ("site.toml", "messages/site.toml")
    )
    says = [*rules["captions"].values(), *(rule["says"] for rule in rules["lists"].values() if "says" in rule)]
    needed = {f"says_{name}" for name in says} | {f"list_{name}" for name in rules["lists"]}
    needed |= {f"texts_{name}" for name in rules["texts"] if name != "label"}
    assert needed <= messages.keys()
    assert all(entry.keys() == {"en", "zh-TW"} for entry in messages.values())


def test_requests_have_a_size_limit(site):
    assert site.post("/sparql", data={"query": "#" * 600_000}).status_code == 413
    assert site.post("/reconcile", content=iter([b"x" * 100_000] * 6)).status_code == 413
    assert site.get("/search", params={"q": "x" * 40_000}).status_code == 414
