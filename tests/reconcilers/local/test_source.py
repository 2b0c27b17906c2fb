import pickle
import sqlite3
from contextlib import ExitStack, closing

import pytest

from reconcilers.common.errors import MarcEnrichError
from reconcilers.identifiers import comparable, schemes
from reconcilers.local import IndexBuilder, LocalSource, build_index, storage
from reconcilers.local.storage import IndexEntry
from reconcilers.model import Entity, Form, Kind, Query, Standing

VIAF = "http://viaf.org/viaf/66481926"


def uri(number):
    return f"https://example.org/n/{number}"


def person(number, text, dates="", **details):
    return Entity("ours", uri(number), details.pop("kind", Kind.PERSON), Form(text, dates), **details)


def answer(source, text, dates="", kind=Kind.PERSON):
    return source.search([Query(kind, (Form(text, dates),))])[0]


def uris(found):
    return [entity.uri for entity in found.entities]


@pytest.fixture
def index(tmp_path):
    with ExitStack() as stack:

        def opened(*entities):
            build_index(tmp_path / "a #1.sqlite", "ours", entities)
            return stack.enter_context(LocalSource(tmp_path / "a #1.sqlite"))

        yield opened


def test_every_field_of_an_entity_comes_back(index):
    lists = {name: (uri(name),) for name, default in Entity._field_defaults.items() if default == ()}
    lists["variants"] = (Form("林語堂"), Form("Title", "1", "Creator"))
    whole = person(
        1, "Lin, Yutang", "1895-1976", birth="1895", death="1976", standing=Standing.UNDIFFERENTIATED, **lists
    )
    source = index(whole, plain := person(2, "Cats", kind=Kind.TOPIC))
    assert list(source.entities()) == [whole, plain]
    assert answer(source, "林语堂").entities == (whole,)
    assert source.kinds == {Kind.PERSON, Kind.TOPIC}


def test_the_first_stored_form_of_an_entity_stays_readable():
    stored = '["u","person",["Lin","1895-",""],["林"],{"birth":"1895","titles":["T"],"standing":"deleted"}]'
    expected = Entity("s", "u", Kind.PERSON, Form("Lin", "1895-"), (Form("林"),), "1895", titles=("T",))
    assert storage.EntityRows("s").decode([stored]) == [expected._replace(standing=Standing.DELETED)]


@pytest.mark.parametrize("first", ["https://a.example/x/1", 'https://a.example/"/1', "https://a.example"])
def test_uris_come_back_whether_or_not_they_begin_like_the_first(index, first):
    uris = [first, f"{first}0", "https://a.example/x/~2", "https://b.example/3"]
    entities = [Entity("ours", one, Kind.TOPIC, Form("And/or")) for one in uris]
    assert list(index(*entities).entities()) == entities


def test_answers_keep_the_order_of_many_queries(index):
    source = index(*(person(number, f"詞{number}", kind=Kind.TOPIC) for number in range(0, 2500, 2)))
    answers = source.search([Query(Kind.TOPIC, (Form(f"詞{number}"),)) for number in range(2500)])
    assert list(map(uris, answers)) == [[] if number % 2 else [uri(number)] for number in range(2500)]


def test_each_form_of_a_query_finds(index):
    source = index(person(1, "林語堂"), person(2, "Smith, Adam"))
    assert uris(source.search([Query(Kind.PERSON, (Form("Nobody, Known"), Form("林語堂")))])[0]) == [uri(1)]


@pytest.mark.parametrize("slip", ["Tchaikovsky, Petr", "Chaikovsky, Peter"])
def test_a_slip_at_either_end_still_finds(index, slip):
    others = [person(f"{letter}{end}", f"{letter}aa{end}, Jo") for letter in "DEFG" for end in "abcdefgh"]
    assert uris(answer(index(person(1, "Tchaikovsky, Peter"), *others), slip)) == [uri(1)]


def test_a_class_number_has_no_near_matches(index):
    source = index(person(1, "857.4912", kind=Kind.CLASS))
    assert uris(answer(source, "857.4912", kind=Kind.CLASS)) == [uri(1)]
    assert uris(answer(source, "857.4913", kind=Kind.CLASS)) == []


def test_a_very_common_name_is_cut_short_with_fitting_bearers_first(index):
    crowd = [person(year, "王明", f"{year}-") for year in range(1500, 1990, 3)]
    source = index(person("tang", "王明", "(唐)"), *crowd, person("rare", "王守仁"))
    for dates, wanted in [("1503-", 1503), ("1504-1570", 1503), ("唐", "tang")]:
        found = answer(source, "王明", dates)
        assert (uris(found)[0], found.complete) == (uri(wanted), False)
        assert 1 < len(found.entities) <= storage.MOST_BEARERS
    assert answer(source, "王守仁").complete


def test_fetch_takes_any_spelling_of_any_number(index):
    lin = person(1, "Lin", identifiers=(VIAF,), former_uris=(uri(9),), control_numbers=("(CYT)AC01",))
    source = index(lin, person(2, "Other"))
    asked = ["http://example.org/n/1/", "https://viaf.org/viaf/66481926", uri(9), "(Cyt) AC01", uri(3), uri("\udcff")]
    assert [found.entities for found in source.fetch(asked)] == [(lin,)] * 4 + [()] * 2


def test_the_quick_key_of_a_canonical_uri_is_its_comparable_form():
    for canonical in (VIAF, schemes()["wikidata"].uri.format(id="Q1"), "https://www.example.org/a/"):
        assert storage.uri_key(canonical) == comparable(canonical)


def test_links_without_a_heading_are_fetched_and_never_searched(index):
    source = index(person(1, "", kind=Kind.UNKNOWN, identifiers=(VIAF,)))
    assert (uris(source.fetch([VIAF])[0]), uris(answer(source, "")), source.kinds) == ([uri(1)], [], frozenset())


def test_a_withdrawn_record_brings_its_successors(index):
    source = index(
        person(1, "Oldest, Ann", standing=Standing.REPLACED, replaced_by=(uri(2),)),
        person(2, "Middle, Bea", standing=Standing.DELETED, replaced_by=(uri(1),)),
        person(3, "Newest, Cat", former_uris=(uri(2),)),
    )
    assert uris(answer(source, "Oldest, Ann")) == uris(source.fetch([uri(1)])[0]) == [uri(1), uri(2), uri(3)]


def test_repeated_uris(tmp_path):
    entries = [
        IndexEntry(person(1, "Same, Ann", variants=(Form("First, Ann"),)), 0),
        IndexEntry(person(1, "Same, Ann", variants=(Form("Second, Ann"),), birth="1900"), 0),
        IndexEntry(person(2, "Dragged, Bob"), 0, place="row 4"),
        IndexEntry(person(2, "Filled, Cid"), 0, place="row 5"),
        IndexEntry(person(3, "Outdated", kind=Kind.TOPIC), 0),
        IndexEntry(person(3, "Current, Dee"), 1),
        IndexEntry(person(3, "", identifiers=(VIAF,)), 2),
    ]
    left_out = []
    with IndexBuilder(tmp_path / "index", "ours") as builder:
        builder.add(entries)
        assert builder.finish(on_repeat=lambda entry, _: left_out.append(entry.place)) == 2
    assert left_out == ["row 4", "row 5"]
    with LocalSource(tmp_path / "index") as source:
        (merged,) = answer(source, "First, Ann").entities
        assert ({form.text for form in merged.variants}, merged.birth) == ({"First, Ann", "Second, Ann"}, "1900")
        assert source.fetch([VIAF])[0].entities == (person(3, "Current, Dee", identifiers=(VIAF,)),)
        assert uris(answer(source, "Outdated", kind=Kind.TOPIC)) == uris(source.fetch([uri(2)])[0]) == []
        assert source.kinds == {Kind.PERSON}


def test_a_source_can_be_sent_to_another_process(index):
    source = index(person(1, "Lin, Yutang"))
    with pickle.loads(pickle.dumps(source)) as copy:
        assert (copy.fingerprint, uris(answer(copy, "Lin, Yutang"))) == (source.fingerprint, [uri(1)])


def test_a_newer_format_is_refused(tmp_path):
    build_index(tmp_path / "index", "ours", [person(1, "Lin")])
    with closing(sqlite3.connect(tmp_path / "index")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(MarcEnrichError, match="newer marc-enrich"):
        LocalSource(tmp_path / "index")
