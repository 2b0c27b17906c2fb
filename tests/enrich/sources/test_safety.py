import json
import subprocess
import sys
import threading

import pytest

from enrich.sources.catalog import add_source, list_sources, open_sources, remove_source
from reconcilers.common.errors import MarcEnrichError
from reconcilers.local import DamagedIndex, LocalSource, building

HALTING_LOAD = """
import sys
from enrich.sources.catalog import add_source
from enrich.common.workspace import Workspace
add_source(Workspace.locate(), "ours", [sys.argv[1]], progress=lambda doing: (print(flush=True), input()))
"""


@pytest.fixture
def loaded(workspace, table):
    add_source(workspace, "ours", [path := table("Old, Ann")])
    return path


def files(workspace):
    return sorted(path for path in workspace.indexes.rglob("*") if path.suffix != ".lock")


def index(workspace):
    (path,) = workspace.indexes.rglob("*.sqlite")
    return path


def test_a_run_during_a_load_and_after_it_is_killed_has_the_old_source(workspace, table, loaded, headings):
    before = files(workspace)
    command = [sys.executable, "-c", HALTING_LOAD, table("New, Ann", file="new.csv")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as load:
        try:
            assert load.stdout.readline()
            assert headings() == {"ours": ["Old, Ann"]}
            assert len(files(workspace)) == len(before) + 1
            with pytest.raises(MarcEnrichError, match="is loading ours"):
                remove_source(workspace, "ours")
        finally:
            load.kill()
    assert headings() == {"ours": ["Old, Ann"]}
    assert files(workspace) == before


def test_ctrl_c_leaves_nothing_behind(workspace, table, loaded):
    def interrupt(doing):
        raise KeyboardInterrupt

    before = files(workspace)
    with pytest.raises(KeyboardInterrupt):
        add_source(workspace, "ours", [table("New, Ann", "", file="new.csv")], progress=interrupt)
    assert files(workspace) == before


def test_a_full_disk_leaves_nothing_behind(workspace, table, loaded, monkeypatch):
    before = files(workspace)
    monkeypatch.setattr(building, "_SETUP", f"{building._SETUP} PRAGMA max_page_count = 10;")
    with pytest.raises(MarcEnrichError, match=r"could not be written .*disk is full"):
        add_source(workspace, "ours", [table(*(f"Name {number}" for number in range(1000)), file="new.csv")])
    assert files(workspace) == before


def test_a_second_load_waits_for_the_first(workspace, table, headings):
    waits = threading.Event()
    options = {"notify": lambda notice: waits.set()}
    second = threading.Thread(target=add_source, args=(workspace, "ours", [table("Two", file="2.csv")]), kwargs=options)

    def start_second(doing):
        if not waits.is_set():
            second.start()
            assert waits.wait(60)

    add_source(workspace, "ours", [table("One")], progress=start_second)
    second.join()
    assert headings() == {"ours": ["Two"]}


def test_a_run_keeps_its_index_while_the_source_is_replaced(workspace, table, loaded, headings):
    running = open_sources(workspace, notify=pytest.fail)
    add_source(workspace, "ours", [table("New, Ann")])
    with LocalSource(running["ours"]) as source:
        assert [entity.preferred.text for entity in source.entities()] == ["Old, Ann"]
    del running
    assert headings() == {"ours": ["New, Ann"]}
    assert index(workspace)


DAMAGE = {
    "overwritten": lambda data: b"rubbish" * 100,
    "emptied": lambda data: b"",
    "cut off": lambda data: data[:9000],
    "one letter changed": lambda data: data.replace(b"Old, Ann", b"Odd, Ann"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_index_is_rebuilt_from_its_files(workspace, loaded, headings, notices, damage):
    index(workspace).write_bytes(DAMAGE[damage](index(workspace).read_bytes()))
    assert headings() == {"ours": ["Old, Ann"]}
    assert "damaged" in notices[0]


def test_damage_met_during_a_run_is_a_clear_error(workspace, loaded):
    index(workspace).write_bytes(index(workspace).read_bytes().replace(b'"Old, Ann"', b"{{{{{{{{{{"))
    with LocalSource(index(workspace)) as source, pytest.raises(DamagedIndex, match="Run the command again"):
        source.fetch(["https://example.org/names.csv/0"])


@pytest.mark.parametrize("pattern", ["*.sqlite", "*.json"])
def test_damage_beyond_repair_says_what_to_do(workspace, loaded, headings, pattern):
    loaded.unlink()
    next(workspace.indexes.glob(pattern)).write_bytes(b"\xff rubbish")
    with pytest.raises(MarcEnrichError, match=r"index add ours FILE.*index remove ours"):
        headings()
    assert [listing[:2] for listing in list_sources(workspace)] == [("ours", None)]
    remove_source(workspace, "ours")
    assert (headings(), files(workspace)) == ({}, [])


def test_a_wholly_damaged_copy_is_loaded_again(workspace, table, headings):
    headings(given := f"ours={table('Ann')}")
    for path in workspace.indexes.rglob("*.*"):
        path.write_bytes(b"rubbish")
    assert headings(given) == {"ours": ["Ann"]}


def test_a_newer_releases_source_is_refused_and_left_alone(workspace, loaded, headings):
    before, manifest = files(workspace), next(workspace.indexes.glob("*.json"))
    manifest.write_bytes(json.dumps({"format": 99}).encode())
    with pytest.raises(MarcEnrichError, match="newer marc-enrich"):
        headings()
    assert "newer" in list_sources(workspace)[0].trouble
    assert files(workspace) == before
