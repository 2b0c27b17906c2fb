"""Each service's searches and look-ups, against the imitation."""

import pytest

from reconcilers.model import Answer, Form, Kind, Query, Standing
from reconcilers.services import ServiceOptions
from reconcilers.services.search_words import in_pinyin
from reconcilers.w3c import life_in
from reconcilers.wikidata.reconciler import search_names
from tests.imitation.replies import cluster, sru, statement, year
from tests.imitation.world import NAMES, Thing, everywhere, isni_number

AUSTEN = everywhere(1, "Austen, Jane", "1775-1817", variants=("Osten, Dzhein, 1775-1817",))
ITEM = "http://www.wikidata.org/entity/"
VIAF = "http://viaf.org/viaf/"
ISNI = "https://isni.org/isni/"


def person(name, dates=""):
    return Query(Kind.PERSON, (Form(name, dates),))


def uris(answer):
    assert not answer.unavailable
    return [entity.uri for entity in answer.entities]


@pytest.fixture
def source(services, server):
    server.things = [AUSTEN]
    return services().reconcilers()


@pytest.mark.parametrize("name", ["lcnaf", "wikidata", "viaf", "isni"])
def test_any_rebatching_is_answered_from_the_cache(services, server, name):
    server.things = [AUSTEN, everywhere(2, "Eliot, George", "1819-1880")]
    queries = [person("Austen, Jane"), person("Nobody, Atall"), person("Eliot, George")]
    ids = [AUSTEN.lc_uri, ISNI + isni_number(2), ISNI + isni_number(3), VIAF + "7002", ITEM + "Q1", "(ABC)1"]
    online = services()
    before = online.fingerprint()
    first = online.reconcilers()[name].search(queries) + online.reconcilers()[name].fetch(ids)
    assert [bool(uris(answer)) for answer in first[:3]] == [True, False, True]
    assert online.fingerprint() != before
    server.heal()
    for again in (services().reconcilers()[name], services(online=False).reconcilers()[name]):
        assert [again.search([query])[0] for query in queries] + [again.fetch([one])[0] for one in ids] == first
    assert not server.requests


def test_what_a_service_does_not_have_costs_nothing(source, server):
    topic = Query(Kind.TOPIC, (Form("Cats"),))
    for name in ("lcnaf", "lchub", "wikidata", "viaf", "isni"):
        assert source[name].search([topic, person("Austen, Jane--Homes"), person("?!")]) == [Answer()] * 3
        assert source[name].fetch(["https://example.org/1", "https://ld.ncl.edu.tw/authority/1"]) == [Answer()] * 2
    assert not server.requests


@pytest.mark.parametrize(
    ("query", "requests"),
    [
        (person("Austen, Jane", "1775-"), 1),
        (person("Austen, Jane (Jane Mary), 1775-1817"), 1),
        (person("Austen, Jane", "1774-1817"), 2),
        (person("Austen, Jane Elizabeth", "1775-1817"), 2),
        (person("Osten, Dzhein"), 1),
    ],
)
def test_lc_finds_closed_dates_other_dates_and_variants(source, server, query, requests):
    assert uris(source["lcnaf"].search([query])[0]) == [AUSTEN.lc_uri]
    assert len(server.requests) == requests


@pytest.mark.parametrize("name", ["lcnaf", "viaf", "isni"])
def test_a_common_name_is_narrowed_by_its_year_and_the_answer_is_not_complete(source, server, name):
    server.things = [everywhere(at, "Smith, John", f"{1800 + at}-") for at in range(1, 121)]
    (answer,) = source[name].search([person("Smith, John", "1919-")])
    assert not answer.complete
    assert "1919-" in [entity.preferred.dates for entity in answer.entities]
    assert len(server.requests) == 2


@pytest.mark.parametrize("name", ["lcnaf", "viaf", "isni"])
def test_a_namesake_who_died_in_the_year_of_birth_does_not_end_the_search(source, server, name):
    server.things = [everywhere(1, "Smith, John", "1860-1947"), everywhere(2, "Smith, John", "-1947")]
    server.things += [everywhere(at, "Smith, John", f"{1700 + at}-") for at in range(106, 210)]
    server.things.append(everywhere(300, "Smith, John", "1947-"))
    (answer,) = source[name].search([person("Smith, John", "1947-")])
    assert "1947-" in [entity.preferred.dates for entity in answer.entities]


@pytest.mark.parametrize(
    "wanted", [("Smith, John (Zoologist)", ""), ("Smith, John (John Zeno)", "1801-"), ("Smith, John", "-1801")]
)
def test_a_heading_beyond_its_namesakes_is_asked_for_as_worded(source, server, wanted):
    server.things = [everywhere(at, "Smith, John", f"{1700 + at}-") for at in range(10, 120)]
    server.things.append(everywhere(300, *wanted))
    assert server.things[-1].lc_uri in uris(source["lcnaf"].search([person(*wanted)])[0])
    assert len(server.requests) == 2


def test_a_bare_name_whose_words_overflow_the_page_is_counted_in_the_list(source, server):
    server.things += [everywhere(at, f"Abel, Jane Austen {at}") for at in range(10, 120)]
    (answer,) = source["lcnaf"].search([person("Austen, Jane")])
    assert (AUSTEN.lc_uri in uris(answer), answer.complete, len(server.requests)) == (True, True, 2)


def test_a_page_is_complete_though_lc_counts_more_labels_than_hits(source, server):
    server.things = [everywhere(1, "Austen, Jane", variants=("Austen, Jane Mary", "Jane Austen"))]
    assert source["lcnaf"].search([person("Austen, Jane")])[0].complete


@pytest.mark.parametrize(
    ("name", "thing"),
    [
        ("lcnaf", Thing("Dvořák, Ida", lccn="n90000005")),
        ("lcsh", Thing("Győr (Hungary)--History", tag="150", lccn="sh85000005")),
    ],
)
def test_diacritics_are_kept_when_a_search_finds_nothing_without(source, server, name, thing):
    server.things = [thing]
    query = Query(Kind.PERSON if name == "lcnaf" else Kind.TOPIC, (Form(thing.name),))
    assert uris(source[name].search([query])[0]) == [thing.lc_uri]
    assert [request.query.get("keepdiacritics") for request in server.requests] == [None, "true"]


@pytest.mark.parametrize(("bare_hit", "requests"), [(False, 1), (True, 2)])
def test_a_hit_stands_in_for_its_record_only_with_its_coding_and_standing(source, server, bare_hit, requests):
    server.things = [everywhere(1, "Austen, Jane", undifferentiated=True, bare_hit=bare_hit)]
    (entity,) = source["lcnaf"].fetch(uris(source["lcnaf"].search([person("Austen, Jane")])[0]))[0].entities
    assert (entity.standing, entity.coding[1]) == (Standing.UNDIFFERENTIATED, ("a", "Austen, Jane"))
    assert len(server.requests) == requests


@pytest.mark.parametrize(("others", "requests"), [(5, 1), (120, 3)])
def test_a_main_terms_page_answers_for_the_subdivided_headings_that_it_holds(source, server, others, requests):
    names = ["Cats", "Cats--Anatomy", *(f"Cats--Part {at}" for at in range(others)), "Cats--Training"]
    server.things = [Thing(name, tag="150", lccn=f"sh{85000000 + at}") for at, name in enumerate(names)]
    wanted = ["Cats--Anatomy", "Cats--Training", "Cats--Wages", "Cats"]
    answers = source["lcsh"].search([Query(Kind.TOPIC, (Form(name),)) for name in wanted])
    found = [[entity.preferred.text for entity in answer.entities][:1] for answer in answers]
    assert found == [["Cats--Anatomy"], ["Cats--Training"], [], ["Cats"]]
    assert all(answer.complete for answer in answers)
    assert len(server.requests) == requests


def test_a_subject_is_complete_though_its_subdivisions_overflow_the_page(source, server):
    names = ["Cats", *(f"Cats--Part {at}" for at in range(110))]
    server.things = [Thing(name, tag="150", lccn=f"sh{85000000 + at}") for at, name in enumerate(names)]
    assert source["lcsh"].search([Query(Kind.TOPIC, (Form("Cats"),))])[0].complete


@pytest.mark.parametrize(("name", "lccn"), [("lcdgt", "dg2015060011"), ("lcshac", "sj96006230")])
def test_lcs_smaller_files(source, server, name, lccn):
    server.things = [Thing("Children", tag="150", lccn=lccn)]
    found = uris(source[name].search([Query(Kind.TOPIC, (Form("Children"),))])[0])
    assert found == uris(source[name].fetch([f"(DLC){lccn}"])[0]) == [server.things[0].lc_uri]


def test_a_hub_knows_its_name_title_and_needs_no_fetch(source, server):
    hub = "09ebf9a4-26a0-576b-20d4-3c71d6255c07"
    server.things = [Thing("Austen, Jane", "1775-1817", title="Emma", lccn="n90000013", hub=hub)]
    (answer,) = source["lchub"].search([Query(Kind.WORK, (Form("Emma", creator="Austen, Jane, 1775-1817"),))])
    assert source["lchub"].fetch(uris(answer))[0].entities[0].identifiers == (NAMES + "n90000013",)
    assert len(server.requests) == 1


def test_a_deprecated_heading_comes_with_its_successor(source, server):
    server.things = [Thing("Ganesa (Hindu deity)", tag="150", lccn="sh87000001", use_instead=NAMES + "n90000002")]
    (entity,) = source["lcsh"].search([Query(Kind.TOPIC, (Form("Ganesa (Hindu deity)"),))])[0].entities
    assert (entity.standing, entity.replaced_by) == (Standing.REPLACED, (NAMES + "n90000002",))


@pytest.mark.parametrize(
    ("name", "old", "survivor"),
    [
        ("lcnaf", NAMES + "n80000001", AUSTEN.lc_uri),
        ("wikidata", ITEM + "Q77", ITEM + "Q9001"),
        ("viaf", VIAF + "55", VIAF + "7001"),
        ("isni", ISNI + isni_number(99), ISNI + AUSTEN.isni),
    ],
)
def test_a_merged_id_gives_the_survivor(source, server, name, old, survivor):
    server.things = [everywhere(1, "Austen, Jane", former=(old.rpartition("/")[2],))]
    (entity,) = source[name].fetch([old])[0].entities
    assert (entity.uri, entity.former_uris) == (survivor, (old,))


@pytest.mark.parametrize(
    "reply", [(301, "", {"Location": "/viaf/7001"}), (200, cluster(AUSTEN))], ids=["301", "other id"]
)
def test_viafs_other_ways_of_merging(source, server, reply):
    server.fault = lambda request: reply if request.path == "/viaf/55" else None
    (entity,) = source["viaf"].fetch([VIAF + "55"])[0].entities
    assert (entity.uri, entity.former_uris) == (VIAF + "7001", (VIAF + "55",))


@pytest.mark.parametrize("body", [{"ns0:abandoned_viaf_record": {"ns0:viafID": 55}}, {"ns0:scavenged": ""}])
def test_a_withdrawn_cluster(source, server, body):
    server.fail((200, body))
    (entity,) = source["viaf"].fetch([VIAF + "55"])[0].entities
    assert (entity.uri, entity.standing) == (VIAF + "55", Standing.DELETED)


def test_a_cluster_that_does_not_hold_the_number_is_no_answer_to_it(source, server):
    server.fail((200, cluster(AUSTEN)))
    assert uris(source["viaf"].fetch([NAMES + "n80000001"])[0]) == []


def test_one_cluster_answers_for_all_its_identifiers(source, server):
    answers = source["viaf"].fetch([ISNI + AUSTEN.isni, AUSTEN.lc_uri, VIAF + "7001"])
    assert list(map(uris, answers)) == [[VIAF + "7001"]] * 3
    assert [request.path for request in server.requests] == ["/viaf/lccn/n90000001"]


def test_viaf_pages_are_followed_when_that_completes_the_list(source, server):
    server.things = [everywhere(at, "Smith, John", f"{1800 + at}-") for at in range(1, 16)]
    (answer,) = source["viaf"].search([person("Smith, John")])
    assert (len(answer.entities), answer.complete) == (15, True)


def test_viaf_is_left_alone_when_it_says_that_the_day_is_spent(source, server):
    server.fail((200, cluster(AUSTEN), {"x-ratelimit-remaining-day": "0"}))
    first, second = source["viaf"].fetch([VIAF + "7001", VIAF + "7002"])
    assert (uris(first), "allowance" in second.unavailable, len(server.requests)) == ([VIAF + "7001"], True, 1)


def test_viaf_is_asked_by_taiwans_control_number(source, server):
    held = cluster(AUSTEN)
    held["ns1:VIAFCluster"]["ns1:sources"] = {"ns1:source": {"content": "CYT|AC000000001"}}
    server.fail((200, held))
    assert uris(source["viaf"].fetch(["(CYT)AC000000001"])[0]) == [VIAF + "7001"]
    assert server.requests[0].path == "/viaf/sourceID/CYT|AC000000001"


def test_a_hubs_own_record(source, server):
    hub = "http://id.loc.gov/resources/hubs/09ebf9a4-26a0-576b-20d4-3c71d6255c07"
    node = {
        "@id": hub,
        "@type": "bf:Hub",
        "bflc:aap": "Austen, Jane, 1775-1817. Emma",
        "bf:contribution": {"@id": "_:1"},
        "bf:title": [
            {"@type": "bf:Title", "bf:mainTitle": "Emma"},
            {"@type": "bf:VariantTitle", "bf:mainTitle": "愛瑪"},
        ],
    }
    server.fail((200, [node]))
    (entity,) = source["lchub"].fetch([hub])[0].entities
    assert (entity.kind, entity.preferred) == (Kind.WORK, Form("Emma", creator="Austen, Jane, 1775-1817"))
    assert entity.variants == (Form("愛瑪", creator="Austen, Jane, 1775-1817"),)


def test_viaf_is_left_alone_after_one_403(source, server):
    server.fail("403")
    source["viaf"].fetch([VIAF + "1", VIAF + "2"])
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("name", "uri", "reply"),
    [
        ("viaf", VIAF + "1", (404, {"message": "no Route matched with those values"})),
        ("viaf", AUSTEN.lc_uri, (200, {})),
        ("isni", ISNI + AUSTEN.isni, (200, sru(0, diagnostic=10))),
        (
            "isni",
            ISNI + AUSTEN.isni,
            (200, sru(1, "<srw:record><srw:recordData><other/></srw:recordData></srw:record>")),
        ),
        ("wikidata", ITEM + "Q1", (200, {"error": {"code": "maxlag", "lag": 6}})),
        ("wikidata", ITEM + "Q1", (200, {"entities": {}})),
        ("wikidata", AUSTEN.lc_uri, (200, {"query": {"searchinfo": {"totalhits": 1}, "search": []}})),
        ("lcnaf", AUSTEN.lc_uri, (200, [{"@id": NAMES + "n80000001"}])),
    ],
)
def test_an_odd_reply_is_not_a_miss(source, services, server, name, uri, reply):
    server.fail(reply)
    assert source[name].fetch([uri])[0].unavailable
    assert services(online=False).reconcilers()[name].fetch([uri])[0].unavailable


def test_a_404_from_a_search_is_not_a_miss(source, server):
    server.fail((404, "Not found"))
    assert all(
        source[name].search([person("Austen, Jane")])[0].unavailable for name in ("lcnaf", "viaf", "isni", "wikidata")
    )


def test_isni_batches_numbers_counts_records_and_keeps_no_token(services, server, tmp_path):
    server.things = [everywhere(at, "Smith, John") for at in range(1, 31)]
    opened = services()
    numbers = [ISNI + thing.isni for thing in server.things]
    assert list(map(uris, opened.reconcilers()["isni"].fetch(numbers))) == [[number] for number in numbers]
    assert len(server.requests) == 2
    assert "budget" in services(daily_budget=30).reconcilers()["isni"].search([person("Other")])[0].unavailable
    assert not any(b"192.0.2.7" in path.read_bytes() for path in tmp_path.rglob("cache.db*"))


def test_wikidata_takes_fifty_ids_at_once_and_one_bad_id_spoils_nothing(source, server):
    server.things = [everywhere(at, "Smith, John") for at in range(1, 61)]
    items = [ITEM + thing.item for thing in server.things]
    answers = source["wikidata"].fetch([ITEM + "Q" + "9" * 12, *items])
    assert list(map(uris, answers)) == [[], *([item] for item in items)]
    assert len(server.requests) == 3


def test_wikidata_is_asked_for_250_identifiers_at_once(source, server):
    server.things = [everywhere(at, "Smith, John") for at in range(0, 500, 10)]
    answers = source["wikidata"].fetch([f"{NAMES}n{90000000 + at}" for at in range(500)])
    assert list(map(uris, answers)) == [[] if at % 10 else [f"{ITEM}Q{9000 + at}"] for at in range(500)]
    assert [request.query["action"] for request in server.requests] == ["query", "wbgetentities"] * 2


def test_items_that_a_cut_reply_left_out_are_asked_for_again(source, server, monkeypatch):
    monkeypatch.setattr("tests.imitation.replies.LARGEST_ITEMS_REPLY", 2000)
    server.things = [everywhere(at, "Smith, John") for at in range(1, 8)]
    items = [ITEM + thing.item for thing in server.things]
    assert list(map(uris, source["wikidata"].fetch(items))) == [[item] for item in items]
    assert 1 < len(server.requests) < len(items)
    monkeypatch.setattr("tests.imitation.replies.LARGEST_ITEMS_REPLY", 0)
    assert all(answer.unavailable for answer in source["wikidata"].fetch([ITEM + "Q1", ITEM + "Q2"]))


def test_a_batch_that_keeps_failing_is_divided_until_one_identifier_is_left(services, server):
    server.things = [everywhere(at, "Smith, John") for at in range(1, 9)]
    server.fault = lambda request: "403" if "Q9003" in request.query["ids"] else None
    for _ in range(5):
        answers = services().reconcilers()["wikidata"].fetch([ITEM + thing.item for thing in server.things])
    assert [at for at, answer in enumerate(answers, 1) if answer.unavailable] == [3]


def test_every_item_that_claims_an_id_is_given_but_not_a_deprecated_claim(source, server):
    claiming = {"P244": [statement(AUSTEN.lccn)]}
    server.things += [
        everywhere(2, "Other, Jane", claims=claiming),
        everywhere(3, "Third, Jane", claims={"P244": [statement(AUSTEN.lccn, "deprecated")]}),
        everywhere(4, "Edition", classes=("Q3331189",), claims=claiming),
    ]
    assert uris(source["wikidata"].fetch([AUSTEN.lc_uri])[0]) == [ITEM + "Q9001", ITEM + "Q9002"]


def test_a_work_has_its_author_and_an_edition_is_no_work(source, server):
    by_austen = {"P50": [statement({"id": AUSTEN.item})]}
    server.things += [
        Thing("", title="Emma", item="Q50", classes=("Q123456",), claims=by_austen),
        Thing("", title="Emma", item="Q51", classes=("Q571",), claims=by_austen | {"P629": [statement({"id": "Q50"})]}),
    ]
    (work,) = source["wikidata"].search([Query(Kind.WORK, (Form("Emma", creator="Austen, Jane"),))])[0].entities
    assert (work.kind, work.preferred) == (Kind.WORK, Form("Emma", creator="Jane Austen, 1775-1817"))
    assert {ITEM + AUSTEN.item, AUSTEN.lc_uri} <= set(work.creator_uris)


@pytest.mark.parametrize(
    ("statements", "birth"),
    [
        ([statement(year(1715)), statement(year(1724))], "[1715,1724]"),
        ([statement(year(1715), "preferred"), statement(year(1724))], "1715"),
        ([statement(year(1700, precision=7))], ""),
        ([statement(year(-551))], "-0550"),
        ([{"rank": "normal", "mainsnak": {"snaktype": "somevalue"}}], ""),
    ],
)
def test_wikidatas_dates(source, server, statements, birth):
    server.things = [everywhere(1, "Cao, Xueqin", claims={"P569": statements})]
    assert source["wikidata"].fetch([ITEM + "Q9001"])[0].entities[0].birth == birth


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("King, Martin Luther, Jr., 1929-1968", ("Martin Luther King",)),
        ("Elizabeth I, Queen of England", ("Elizabeth I",)),
        ("Cao, Xueqin", ("Xueqin Cao", "Cao Xueqin")),
        ("(清)吳|敬梓", ("吳敬梓", "吴敬梓")),
        ("鲁迅", ("鲁迅", "魯迅")),
    ],
)
def test_wikidata_is_searched_in_direct_order_and_both_scripts(heading, names):
    assert search_names(person(heading)) == names


def test_pinyin_reads_surnames_as_surnames():
    assert list(map(in_pinyin, ["曾國藩", "歐陽修", "Smith"])) == ["Zeng, Guofan", "Ouyang, Xiu", ""]


@pytest.mark.parametrize(
    ("description", "life"),
    [
        ("1950-| Botanist, Mitglied des Rates (1993)", ("1950", "")),
        ("Welsh novelist (1801–1870)", ("1801", "1870")),
        ("poet (born 1950)", ("1950", "")),
        ("(1472-1528) 明代思想家", ("1472", "1528")),
        ("1801-1870; composer", ("1801", "1870")),
        ("mayor (1990-1998)", ("", "")),
        ("bishop (1990-)", ("", "")),
        ("Thesis, Leiden, 2017", ("", "")),
        ("2017", ("", "")),
        ("member of parliament 1950-1990", ("", "")),
    ],
)
def test_a_description_gives_only_the_dates_of_a_life(description, life):
    assert life_in(description) == life


def test_a_w3c_service_is_asked_in_batches(services, server):
    server.things = [Thing(f"Quill{letter}, Ada", "1900-") for letter in "abcdefghijkl"]
    entry = {"endpoint": f"{server.url}/reconcile", "interval": 0, "serves": {"guild": "member"}}
    queries = [person(thing.name) for thing in server.things]
    untemplated = services(others={"mine": ServiceOptions(**entry)}).reconcilers()["guild"]
    assert "uri_template" in untemplated.search(queries)[0].unavailable
    server.heal()
    guild = services(others={"mine": ServiceOptions(**entry, uri_template="https://example.org{id}")}).reconcilers()[
        "guild"
    ]
    assert list(map(uris, guild.search(queries))) == [[f"https://example.org/member/{at}"] for at in range(1, 13)]
    assert len(server.requests) == 2
