import json

import pytest

from enrich.common.workspace import Workspace
from enrich.sources.catalog import open_sources
from reconcilers.common.config import rule_table
from reconcilers.loc.feed import read_page
from reconcilers.local import LocalSource
from tests.downloads.server import FEED, NAMES, day, dump, path_of, person, uri

ADA, IVO, NEW = "Quill, Ada, 1901-1980", "Marsh, Ivo, 1950-", "Newcomer, Una, 1990-"
UPDATE = ("index", "update")


@pytest.fixture
def loaded(cli, lc):
    assert cli("index", "download", "lcnaf").status == 0
    lc.requests.clear()
    for ago in (40, 41, 42, 43, 44):
        lc.change("Add", 100 + ago, ago)
    return lc


def held(home, number):
    with LocalSource(open_sources(Workspace(home), notify=pytest.fail)["lcnaf"]) as source:
        return source.fetch([uri(number)])[0].entities[0]


def fetched(lc):
    paths = [request.path for request in lc.asked(".madsrdf.json") if request.path != NAMES]
    lc.requests.clear()
    return paths


def test_each_kind_of_change_since_the_files_date_is_applied_once(cli, loaded, links, home):
    loaded.change("Add", 3, 2, person(3, NEW))
    loaded.change("Update", 2, 3, person(2, "Marsh, Ivo, 1950-2026"))
    loaded.change("Update", 2, 4)
    loaded.change("Remove", 1, 5, person(1, ADA, replaced_by=3))
    loaded.change("Remove", 9000, 11)
    loaded.items.insert(0, {"type": "Add", "published": day(2), "object": {"id": f"{uri(8)}-781"}})
    assert cli(*UPDATE).out == "Updated lcnaf: 1 added, 1 changed, 2 withdrawn.\n"
    assert len(loaded.asked(FEED)) == 4
    assert fetched(loaded) == list(map(path_of, (3, 2, 1, 9000)))
    assert links(NEW, "Marsh, Ivo, 1950-2026") == [uri(3), uri(2)]
    assert (held(home, 1).replaced_by, held(home, 9000).standing) == ((uri(3),), "deleted")
    assert cli(*UPDATE).out == "lcnaf is up to date.\n"
    assert fetched(loaded) == []
    assert f"updated {day(0)}" in cli("sources").out
    assert len(list(home.glob("cache/indexes/*.sqlite"))) == 1


def test_a_record_that_changes_twice_in_a_day_is_fetched_again(cli, loaded, home):
    loaded.change("Add", 3, 0, person(3, NEW))
    cli(*UPDATE)
    loaded.files[path_of(3)] = json.dumps(person(3, "Newcomer, Una B., 1990-")).encode()
    cli(*UPDATE)
    assert "Una B." in held(home, 3).preferred.text


def test_a_merged_record_leads_to_its_survivor(cli, loaded, home):
    loaded.change("Update", 1, 2)
    loaded.files[path_of(3)] = json.dumps(person(3, NEW)).encode()
    loaded.faults[path_of(1)] = [path_of(3)]
    cli(*UPDATE)
    with LocalSource(open_sources(Workspace(home), notify=pytest.fail)["lcnaf"]) as source:
        found = {entity.uri: entity.standing for entity in source.fetch([uri(1)])[0].entities}
    assert found == {uri(1): "replaced", uri(3): "established"}


def test_a_run_keeps_the_index_that_it_opened_and_the_next_has_a_new_fingerprint(cli, loaded, home):
    loaded.change("Add", 3, 2, person(3, NEW))
    during = open_sources(Workspace(home), notify=pytest.fail)
    cli(*UPDATE)
    next(home.glob("cache/indexes/*.json")).touch()
    for index in home.glob("cache/indexes/*.sqlite"):
        index.touch()
    after = open_sources(Workspace(home), notify=pytest.fail)
    with LocalSource(during["lcnaf"]) as old, LocalSource(after["lcnaf"]) as new:
        assert (old.info.records, new.info.records) == (22, 23)
        assert old.fingerprint != new.fingerprint


def test_a_failing_or_missing_record_holds_up_no_other_and_is_asked_for_again(cli, loaded, links):
    loaded.change("Add", 4, 2, person(4, "Failing, Fay, 1960-"))
    loaded.change("Add", 5, 3)
    loaded.change("Add", 3, 4, person(3, NEW))
    loaded.faults[path_of(4)] = ["page"]
    ending = cli(*UPDATE)
    assert (ending.status, ending.out) == (1, "Updated lcnaf: 1 added, 0 changed, 0 withdrawn.\n")
    assert uri(5) in ending.err
    loaded.files[path_of(5)] = json.dumps(person(5, "Late, Lee, 1970-")).encode()
    assert cli(*UPDATE).status == 0
    assert links(NEW, "Failing, Fay, 1960-", "Late, Lee, 1970-") == [uri(3), uri(4), uri(5)]


def test_a_stopped_update_carries_on_and_catches_up_with_a_feed_that_has_moved(cli, loaded):
    for number in range(3, 9):
        loaded.change("Add", number, number, person(number, f"Added, Person {chr(65 + number)}"))
    loaded.faults[f"{FEED}/3.json"] = [403]
    assert cli(*UPDATE).status == 1
    assert "updated" not in cli("sources").out
    ending = cli(*UPDATE, "--set=sources.loc.daily_budget=7")
    assert (ending.status, "2 added" in ending.out, "budget" in ending.err) == (1, True, True)
    loaded.change("Add", 20, 2, person(20, NEW))
    assert cli(*UPDATE).out == "Updated lcnaf: 5 added, 0 changed, 0 withdrawn.\n"
    assert sorted(fetched(loaded)) == list(map(path_of, (*range(3, 9), 20)))


def test_a_damaged_index_is_rebuilt_still_complete_and_regains_its_changes_unfetched(cli, loaded, links, home):
    loaded.change("Add", 3, 5, person(3, NEW))
    loaded.change("Update", 2, 2, person(2, IVO))
    cli(*UPDATE)
    fetched(loaded)
    next(home.glob("cache/indexes/*.sqlite")).write_bytes(b"spoilt")
    assert links(NEW) == ["unmatched"]
    assert "updated" not in cli("sources").out
    assert "1 added" in cli(*UPDATE).out
    assert fetched(loaded) == []


def test_a_file_fetched_by_hand_is_dated_by_its_newest_record(cli, lc, tmp_path):
    (tmp_path / "names.gz").write_bytes(dump(person(1, ADA, changed=20)))
    lc.change("Add", 3, 15, person(3, NEW))
    lc.change("Add", 4, 30)
    cli("index", "add", "lcnaf", tmp_path / "names.gz")
    assert "Nothing here can be updated" in cli(*UPDATE).err
    assert "not known to be LC's whole file" in cli(*UPDATE, "lcnaf").err
    cli("index", "add", "lcnaf", tmp_path / "names.gz", "--complete")
    assert "1 added" in cli(*UPDATE).out
    assert fetched(lc) == [path_of(3)]


@pytest.mark.parametrize(("days_old", "said"), [(1, "A new download would be quicker"), (10, "no newer file")])
def test_it_says_when_a_download_would_be_quicker(cli, loaded, monkeypatch, days_old, said):
    monkeypatch.setitem(rule_table("downloads")["sources"]["lcnaf"], "megabytes", 1)
    monkeypatch.setitem(rule_table("downloads")["sources"]["lcnaf"], "records", 22)
    monkeypatch.setattr("enrich.sources.updating._USUAL_REPLY_SECONDS", 100)
    loaded.days_old = days_old
    loaded.change("Add", 3, 2, person(3, NEW))
    ending = cli(*UPDATE)
    assert (ending.status, ending.err.count(said)) == (0, 1)


def test_a_feed_that_leads_back_is_refused():
    with pytest.raises(LookupError):
        read_page(json.dumps({"orderedItems": [], "next": f"http://id.loc.gov{FEED}/2"}).encode(), "lcnaf", 2)


def test_the_recorded_feed_is_read(shared):
    page = read_page((shared / "services/recorded/loc/activitystreams-names-1-excerpt.json").read_bytes(), "lcnaf", 1)
    assert (len(page.changes), page.next) == (3, 2)
    assert page.changes[2] == ("http://id.loc.gov/authorities/names/n2026513764", "2026-04-09", False)
