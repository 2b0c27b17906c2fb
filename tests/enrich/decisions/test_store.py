import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from enrich.decisions import store

MULLER = "Müller, Anna, 1900-"
# As the first release stores it. Every later one must apply it.
FIRST_FORMAT = """
CREATE TABLE decisions (number INTEGER PRIMARY KEY, key TEXT, question TEXT, scope TEXT, data TEXT);
CREATE TABLE withdrawals (number INTEGER PRIMARY KEY, reviewer TEXT, withdrawn TEXT);
INSERT INTO decisions VALUES (1, 'person:王明', 'q1-0', 'shown', '{
    "uri": "https://example.org/p/9", "reviewer": "mei", "decided": "2026-01-05T09:30:00+08:00", "scope": "shown",
    "points": [{"kind": "person", "vocabulary": "", "forms": [["王明", "", ""]], "text": "王明"}],
    "records": [["b2", "山居筆記", ""]], "refused": [],
    "entity": {"source": "twnaf", "uri": "https://example.org/p/9", "kind": "person",
        "preferred": ["王明", "1930-", ""],
        "identifiers": ["http://www.wikidata.org/entity/Q1009"], "standing": "established"}}');
PRAGMA user_version = 1;
"""


def stored(library, script):
    library.workspace.mkdir(exist_ok=True)
    with closing(sqlite3.connect(library.workspace / "decisions.sqlite")) as connection:
        connection.executescript(script)


def test_the_first_format_is_applied_after_a_migration(library, monkeypatch):
    stored(library, FIRST_FORMAT)
    monkeypatch.setattr(store, "MIGRATIONS", [*store.MIGRATIONS, ("ALTER TABLE decisions ADD note",)])
    assert library.run()["b2", "100"] == "9"
    assert "Q1009" in library.output.read_text(encoding="utf-8")
    stored(library, "SELECT note FROM decisions")


@pytest.mark.parametrize(
    ("script", "cause"), [("PRAGMA user_version = 99", "newer marc-enrich"), ("CREATE TABLE t (a)", "did not write")]
)
def test_a_file_that_cannot_be_read_stops_a_run_and_is_left_alone(library, script, cause):
    stored(library, script)
    before = (library.workspace / "decisions.sqlite").read_bytes()
    ending = library.cli("run", library.catalogue, "-o", library.output)
    assert (ending.status, cause in ending.err) == (1, True)
    assert (library.workspace / "decisions.sqlite").read_bytes() == before


def test_a_damaged_file_is_named(library):
    library.workspace.mkdir()
    (library.workspace / "decisions.sqlite").write_bytes(b"not a database" * 100)
    assert "decisions.sqlite: this file is damaged" in library.cli("decisions", "list").err


def test_a_kill_loses_only_what_was_being_saved(ran):
    ran.answer({MULLER: 3})
    script = """
import os, pathlib, sys
from enrich.decisions.store import Decisions
decisions = Decisions(pathlib.Path(sys.argv[1]))
(first,) = decisions.in_force()
decisions.add(first)
with decisions.together():
    for _ in range(8000):
        decisions.add(first)
    os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script, ran.workspace / "decisions.sqlite"]).returncode == 9
    assert len(ran.decisions().history()) == 2


def test_removing_a_decision_opens_the_question_and_keeps_the_history(ran):
    ran.answer({MULLER: 3})
    ran.answer({MULLER: 4, "王明": "none"})
    assert ran.cli("decisions", "list", "müller").out.count("example.org") == 1
    assert ran.cli("decisions", "remove", "王明", "77").status == 1
    assert ran.cli("decisions", "remove", "3", "--reviewer", "lin").status == 0
    links = ran.run()
    assert (links["b1", "100"], links["b2", "100"]) == ("review", "unmatched")
    assert ran.cli("decisions", "list", "--all").out.count("removed by lin") == 2


@pytest.fixture
def export(ran):
    ran.answer({MULLER: 3, "王明": 2})
    assert ran.cli("decisions", "export", ran.folder / "ours.json").status == 0
    return ran.folder / "ours.json"


def test_another_library_takes_the_decisions_but_not_for_its_own_bare_names(libraries, export):
    other = libraries("theirs")
    assert "added: 2." in other.cli("decisions", "import", export).out
    assert "added: 0. The same as yours: 2." in other.cli("decisions", "import", export).out
    links = other.run(other.book("b2", "別的書", "=100  1\\$a王明", "=700  1\\$aMüller, Anna,$d1900-"), source=None)
    assert (links["b2", "100"], links["b2", "700"]) == ("review", "3")
    assert "mei" in other.cli("decisions", "list").out


def test_a_conflict_is_shown_and_the_local_decision_stays(libraries, export):
    other = libraries("theirs")
    other.run()
    other.answer({MULLER: 4})
    out = other.cli("decisions", "import", export).out
    assert f"Conflict: {MULLER}\n  yours (holds): https://example.org/p/4" in out
    assert other.run()["b1", "100"] == "4"
    other.cli("decisions", "import", export, "--theirs")
    assert other.run()["b1", "100"] == "3"


def test_a_bad_decision_is_named_and_the_others_are_kept(libraries, export):
    data = json.loads(export.read_text(encoding="utf-8"))
    bare, sound = data["decisions"]
    damage = [{"uri": "ftp:x", "entity": None}, {"points": []}, {"reviewer": 5}, {"scope": "heading"}, {"decided": "?"}]
    export.write_text(json.dumps(data | {"decisions": [*(bare | one for one in damage), sound]}), encoding="utf-16")
    ending = libraries("theirs").cli("decisions", "import", export)
    assert (ending.status, ending.err.count("ours.json: decision "), "added: 1." in ending.out) == (3, 5, True)


@pytest.mark.parametrize(
    ("text", "cause"), [('{"format": "marc-enrich decisions", "version": 2}', "newer"), ("a,b", "not a file from")]
)
def test_other_files_are_refused(library, text, cause):
    (library.folder / "x.json").write_text(text, encoding="utf-8")
    ending = library.cli("decisions", "import", library.folder / "x.json")
    assert (ending.status, cause in ending.err) == (1, True)
