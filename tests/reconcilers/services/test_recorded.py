"""Real replies and bulk lines, recorded by others, each read as the entity that it describes."""

import json

import pytest
from lxml import etree

from reconcilers.bulk import bulk_reader
from reconcilers.documents import load_json
from reconcilers.identifiers import parse
from reconcilers.isni.reconciler import read_page
from reconcilers.isni.records import entity_from_record
from reconcilers.loc.reconciler import read_record
from reconcilers.loc.suggestions import read_suggestions
from reconcilers.model import Answer, Form, Kind, Query
from reconcilers.viaf.reconciler import read_search
from reconcilers.w3c import life_in
from reconcilers.wikidata.items import entity_from_item
from reconcilers.wikidata.reconciler import read_items
from reconcilers.wikidata.reconciler import read_search as read_statement_search

# file | id | kind | heading | what else it must say: years, standing and other identifiers
LC_RECORDS = """
genreform-gf2014026342.madsrdf.rdf | gf2014026342 | genre | Folk literature |
name-n2017065815.madsrdf.rdf | n2017065815 | person | Gaṇeśa (Hindu deity) | Q1579
name-n2020004346.madsrdf.json | n2020004346 | person | Hart, A. W. | 0000000496515884
name-n78095637.rdf | n78095637 | person | Darwin, Charles, 1809-1882 | 1809-02-12 Q1035 27063124 0000000121251077
name-n79043402.rdf | n79043402 | person | Franklin, Benjamin, 1706-1790 | 1790-04-17 Q34969 0000000121339941
name-no2011087251.madsrdf.rdf | no2011087251 | person | Valim, Jose | 0000000120491044
subject-sh2002003586-old.json | sh2002003586 | topic | Smith, Jon (Fictitious character) |
subject-sh2008001841.rdf | sh2008001841 | topic | Private flying--Accidents--United States--Periodicals |
subject-sh85009792.madsrdf.rdf | sh85009792 | topic | Authority files (Information retrieval) | established
subject-sh87003768-deprecated.madsrdf.rdf | sh87003768 | topic | Gaṇeśa (Hindu deity) | replaced n2017065815
"""
LC_DUMPS = """
dump-names-madsrdf-composite.json | nr99036560 | work | Plutarch. Bioi Themistokleous kai Kamillou |
dump-names-madsrdf-deprecated.json | n00097042 | person | Wilkinson, Susan | replaced nb2021002079
dump-names-madsrdf-geographic.ndjson | n00000066 | place | Marienstatt (Germany) |
dump-names-madsrdf-name-title.json | n00000032 | work | Stella, Frank. Moby Dick series |
dump-names-skosrdf.ndjson | n79091094 | unknown | Luterman, David, 1934- |
dump-subjects-madsrdf-781-pair.ndjson | sh2007009587 | place | Afsluitdijk (Netherlands) | established
dump-subjects-madsrdf-781-pair.ndjson | sh2007009587-781 | place | Netherlands--Afsluitdijk | subdivision
dump-subjects-madsrdf-complex.json | sh2010105253 | topic | Pathology--Early works to 1800 |
dump-subjects-madsrdf-deprecated.json | sh2001009772 | topic | Worzel Gummidge (Fictitious character) | nb2020011266
dump-subjects-madsrdf-geographic.json | sh2017003861 | place | Caversham Park (Reading, England) |
dump-subjects-madsrdf-variants.json | sh00000023 | place | Chanchera Lake (Argentina) |
dump-subjects-skosrdf.ndjson | sh2001009772 | unknown | Worzel Gummidge (Fictitious character) | deleted
"""
LC_SEARCHES = """
all-keyword-evanston | n00075555 | organization | Evanston Township High School (Evanston, Ill.) |
all-left-franklin | n79043402 | person | Franklin, Benjamin, 1706-1790 | 1706-01-17
genreforms-keyword-folk | gf2014026811 | genre | Folk songs |
hubs-keyword-melville | 09ebf9a4-26a0-576b-20d4-3c71d6255c07 | work | Melville, Herman, 1819-1891. Novels. Selections |
names-keyword-franklin | n79043402 | person | Franklin, Benjamin, 1706-1790 |
names-keyword-smith-30 | no92025135 | person | Pabst, Anna C. Smith (Anna Catherine Smith), 1898-1976 | 1898-07-13
names-keyword-smith-50 | nr90005751 | person | Smith | undifferentiated
subjects-keyword-authority | sh00007753 | topic | Evidences, authority, etc. | subdivision
subjects-keyword-authority | sh86001795 | place | Benjamin Franklin Bridge (Philadelphia, Pa.) | established
"""
VIAF_FILES = """
current-cluster-24658555.json | 24658555 | person | Albergati Capacelli, Francesco, 1728-1804 | n85017531 Q371439
current-cluster-7196150325547210090003.json | 7196150325547210090003 | person | Léon, comte, 1806-1881 | no89020567
current-cluster-7646174414001308700008.json | 7646174414001308700008 | person | Farina, Carlo, 1604c-1639 | 1639
current-cluster-9999159477794927990009.json | 9999159477794927990009 | person | Sassi, Francesco |
current-cluster-work-5836165272458110690007.trimmed.json | 5836165272458110690007 | work | Chanson de Roland |
pre2025-cluster-10455.xml | 10455 | person | Eisner, Will | 1917-03-06 n82130513 000000008348918X
pre2025-dump-links-excerpt.txt | 10001407 | unknown | | nb2002057643 Q46479622 0000000055120174
"""
VIAF_SEARCHES = """
current-search-personal-8-hits.json | 100260717 | person | Benét, Stephen Vincent, 1898-1943 | n50007691 Q1348138
current-search-personal-page-1-of-634.json | 7646174414001308700008 | person | Farina, Carlo, 1604c-1639 |
pre2025-search-corporate.json | 5890149662189307020005 | organization | Jones Hole National Fish Hatchery | no2017070703
pre2025-search-geographic.json | 257149717585110951964 | place | Jones Crossroads (Ala.) |
pre2025-search-mixed-types.json | 9973151778245918130003 | organization | ASTM Committee D07 on Wood |
pre2025-search-personal-3-hits.xml | 76304784 | person | Alexandre, Jean-François, 1804-1874 | 1804-04-26
pre2025-search-works.json | 9947149844984402960008 | work | Jones, Jesse, 1978- Scenes | no2017076857 158704856
"""
WIKIDATA = """
entity-Q1370741-namesake-a.json | Q1370741 | person | Steve Clark | 1943 n79004123 0000000021583429
entity-Q1509711-person-zh.json | Q1509711 | person | Ger Shin-Ming | 1964
entity-Q1918901-deprecated-rank.json | Q1918901 | person | Mel Ramsden | 500106181 000000007841380X
entity-Q34433-organisation.json | Q34433 | organization | University of Oxford | 1096 n79095521
entity-Q367617-namesake-b.json | Q367617 | person | Steve Clark | 1960 1991 nr00032464
entity-Q42107-julian.json | Q42107 | person | Majolus of Cluny | 0910 0994
entity-Q44996-work.json | Q44996 | work | Q6257950. The Oxford English Dictionary | n85201132 Q960207
entity-Q478433-novel.json | Q478433 | work | Q190379. Amsterdam | Q190379
entity-Q60727020-orcid.json | Q60727020 | person | Steve Clarke | 0000-0001-5692-0031
entitydata-Q16231742-redirected.json | Q3571994 | person | Kangnam | 1987
entitydata-Q42.json | Q42 | person | Douglas Adams | n80076765 113230702 0000000080456315
wbgetentities-Q233282-en-only.json | Q233282 | person | Lyudmila Ocheretnaya | 494144647704247014341 501957
wbgetentities-Q6-missing-Q42-P31.json | Q42 | person | Douglas Adams | 1952 2001
wbgetentities-Q65.json | Q65 | place | Los Angeles | n79021240
wbgetentities-Q7747-en-only.json | Q7747 | person | Vladimir Putin | n00093163 125145970358732252841 0000000121307085
"""


def rows(table, folder=""):
    cells = [[cell.strip() for cell in line.split("|")] for line in table.strip().splitlines()]
    return [pytest.param(folder + name, expected, id=name) for name, *expected in cells]


def number(uri):
    return uri.rpartition("/")[2]


def check(entities, expected):
    wanted, kind, heading, facts = expected
    (entity,) = [entity for entity in entities if number(entity.uri) == wanted]
    assert (entity.kind, entity.preferred.label) == (kind, heading)
    cited = list(map(parse, entity.identifiers))
    assert len({one.scheme for one in cited}) == len(cited)
    said = map(number, entity.identifiers + entity.replaced_by + entity.creator_uris)
    assert set(facts.split()) <= {entity.birth, entity.death, entity.standing, *said}


@pytest.fixture
def recorded(shared):
    return lambda name: (shared / "services" / "recorded" / name).read_bytes()


@pytest.fixture
def loaded(shared):
    path = shared / "services" / "recorded"
    return lambda name: list(bulk_reader(path / name)(path / name, "any", pytest.fail))


@pytest.mark.parametrize(("name", "expected"), rows(LC_RECORDS, "loc/"))
def test_lc_records_are_the_same_live_and_loaded(recorded, loaded, name, expected):
    uri = parse(f"(DLC){expected[0]}").uri
    entity = read_record(recorded(name), uri, uri + ".madsrdf.json", "any")
    check([entity], expected)
    assert loaded(name) == [entity]


@pytest.mark.parametrize(
    ("name", "expected"), rows(LC_DUMPS, "loc/") + rows(VIAF_FILES, "viaf/") + rows(WIKIDATA, "wikidata/")
)
def test_whole_records(loaded, name, expected):
    check(loaded(name), expected)


@pytest.mark.parametrize(("name", "expected"), rows(LC_SEARCHES, "loc/suggest2-"))
def test_lc_searches(recorded, name, expected):
    source = "lchub" if "hubs" in name else parse(f"(DLC){expected[0]}").scheme
    check(read_suggestions(recorded(name + ".json"), source, 100).entities, expected)


def test_a_hit_has_its_han_forms_and_its_sources_without_their_notes(recorded):
    answer = read_suggestions(recorded("loc/suggest2-all-left-franklin.json"), "lcnaf", 10)
    assert not answer.complete
    assert [form for form in answer.entities[2].variants if "富" in form.text] == [Form("富兰克林", "1706-1790")]
    assert answer.entities[1].titles[0] == "Vincent, N. A discourse on forgiveness, 1722: p. 4"


@pytest.mark.parametrize(("name", "expected"), rows(VIAF_SEARCHES, "viaf/"))
def test_viaf_searches(recorded, name, expected):
    check(read_search(recorded(name), "viaf")[0], expected)


def test_a_meeting_that_viaf_types_as_corporate(recorded):
    assert read_search(recorded("viaf/pre2025-search-mixed-types.json"), "viaf")[0][0].kind is Kind.MEETING


def test_viafs_paging_and_han_forms(recorded):
    assert read_search(recorded("viaf/current-search-personal-page-1-of-634.json"), "viaf")[1:] == (634, 4)
    entities = read_search(recorded("viaf/current-search-personal-8-hits.json"), "viaf")[0]
    names = "".join(form.label for entity in entities for form in (entity.preferred, *entity.variants))
    assert "戴維德曼" in names
    assert set(names).isdisjoint("㒚夲\x98\x9c")


def test_isni(recorded):
    (entity,), *counts = read_page(recorded("isni/sru-isn-0000000078519858.xml"), "isni")
    check([entity], ["0000000078519858", "person", "Swift, Taylor, 1989-", "1989 88580701 no2007053238 Q26876"])
    assert (counts, entity.titles[0], Form("泰勒·斯威夫特") in entity.variants) == ([1, 1], "1989", True)


def test_a_merged_isni(recorded):
    def as_xml(parent, content):
        for name, values in content.items():
            for value in values if isinstance(values, list) else [values]:
                child = etree.SubElement(parent, name.lstrip("@#"))
                as_xml(child, value) if isinstance(value, dict) else setattr(child, "text", value)
        return parent

    converted = json.loads(recorded("isni/about-0000000114448576-merged.xml-as-json.json"))
    entity = entity_from_record(as_xml(etree.Element("record"), converted["responseRecord"]["ISNIAssigned"]), "isni")
    assert (number(entity.uri), entity.preferred.text) == ("0000000458257298", "Bowie, David")
    assert "0000000114448576" in map(number, entity.former_uris)
    assert sum("viaf" in uri for uri in entity.identifiers) == 2


@pytest.mark.parametrize("name", ["entity-Q2130392-disambiguation.json", "entity-Q64969109-edition.json"])
def test_disambiguation_pages_and_editions_are_no_things(recorded, loaded, name):
    assert entity_from_item(load_json(recorded(f"wikidata/{name}")), "wikidata").kind is Kind.CLASS
    assert loaded(f"wikidata/{name}") == []


def test_wikidatas_envelopes(recorded, loaded):
    def reply(name):
        return load_json(recorded(f"wikidata/{name}.json"))

    found = read_items(reply("wbgetentities-Q6-missing-Q42-P31"), ["Q6", "Q42"], "wikidata")
    assert (found["Q6"], found["Q42"].preferred.text) == (None, "Douglas Adams")
    (merged,) = read_items(reply("entitydata-Q16231742-redirected"), ["Q16231742"], "wikidata").values()
    assert list(map(number, (merged.uri, *merged.former_uris))) == ["Q3571994", "Q16231742"]
    assert read_items(reply("wbgetentities-error-bad-id"), ["Q1", "bogus"], "wikidata") == {"bogus": None}
    ids, following = read_statement_search(reply("cirrussearch-los-angeles"))
    assert ("Q65" in ids, following) == (True, {"sroffset": "10"})
    assert read_statement_search(reply("cirrussearch-nohit")) == ([], {})
    # Its labels were emptied, so it shows only the framing and the classes.
    kinds = {entity.uri.rpartition("/")[2]: entity.kind for entity in loaded("wikidata/dump-sample-20150815.json.gz")}
    assert (kinds["Q42"], "Q1" in kinds) == (Kind.PERSON, False)


@pytest.mark.parametrize(
    ("source", "name", "status", "is_miss"),
    [
        ("lcnaf", "loc/suggest2-names-nohit.json", 200, True),
        ("lcshac", "loc/suggest2-subjects-nohit.json", 200, True),
        ("viaf", "viaf/pre2025-search-no-hit.json", 200, True),
        ("viaf", "viaf/pre2025-search-no-hit.xml", 200, True),
        ("wikidata", "wikidata/wbsearchentities-nohit.json", 200, True),
        ("lcnaf", "loc/suggest2-empty-query-404.txt", 404, False),
        ("lcnaf", "loc/record-404.html", 200, False),
        ("wikidata", "wikidata/error-maxlag.json", 200, False),
    ],
)
def test_misses_and_errors(recorded, server, services, source, name, status, is_miss):
    server.fail((status, recorded(name)))
    (answer,) = services().reconcilers()[source].search([Query(Kind.PERSON, (Form("Nobody"),))])
    assert (answer.entities, not answer.unavailable) == ((), is_miss)


@pytest.mark.parametrize("name", ["abc", "miles"])
def test_wikidatas_hits_are_fetched(recorded, server, services, name):
    hits = recorded(f"wikidata/wbsearchentities-{name}.json")
    server.fault = lambda request: (200, hits) if "search" in request.query else None
    services().reconcilers()["wikidata"].search([Query(Kind.UNKNOWN, (Form(name),))])
    assert json.loads(hits)["search"][0]["id"] in server.requests[1].query["ids"].split("|")


def test_a_cluster_and_an_unknown_lc_record_over_http(recorded, server, services):
    replies = {
        "viaf": (200, recorded("viaf/current-cluster-8441159477949227990009.json")),
        "loc": (404, recorded("loc/record-404.html")),
    }
    server.fault = lambda request: replies[request.service]
    sources = services().reconcilers()
    (entity,) = sources["viaf"].fetch(["http://viaf.org/viaf/8441159477949227990009"])[0].entities
    assert (entity.birth, entity.former_uris, number(entity.identifiers[-1])) == ("1719-09-22", (), "Q60710922")
    assert sources["lcnaf"].fetch(["(DLC)n00000001"])[0] == Answer()


def test_a_hubs_record_gives_its_variant_title(recorded):
    hub = "http://id.loc.gov/resources/hubs/62a26d82-4e65-c696-afed-b12d215a35b1"
    assert read_record(recorded("loc/hub-62a26d82.json"), hub, hub, "lchub").variants == (Form("정책 연구 시리즈"),)


def test_the_specifications_candidates_have_their_dates_in_the_description(recorded):
    batch = json.loads(recorded("w3c/result-batch-lobid.json"))
    births = [life_in(result["description"])[0] for query in batch.values() for result in query["result"]]
    assert births == ["1969", "", "1948", ""]
