"""Download, run and update over HTTP, with a cut connection and a killed process at each step."""

import json
import subprocess
import sys
import time

from tests.downloads.server import FEED, NAMES, path_of, person, uri
from tests.support import field_lines, record_text, write

HUBS = "/resources/hubs/suggest2"
# Ends the process when a new index is written but not yet in use, as a power cut would.
DYING = """
import os, sys
from enrich.cli import main
from enrich.sources.index_store import IndexStore
IndexStore.commit = lambda *_: os._exit(9)
main(sys.argv[1:])
"""


def kill_when_stalled(lc, *arguments, until=lambda: True):
    lc.stalled.clear()
    command = [sys.executable, "-m", "enrich", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            assert lc.stalled.wait(60)
            deadline = time.monotonic() + 60
            while not until() and time.monotonic() < deadline:
                time.sleep(0.01)
            assert process.poll() is None
        finally:
            process.kill()


def die_before_commit(*arguments):
    assert subprocess.run([sys.executable, "-c", DYING, *arguments], capture_output=True).returncode == 9


def test_from_an_empty_folder_to_an_updated_catalogue(cli, lc, home, tmp_path):
    fields = ("=100  1\\$aQuill, Ada,$d1901-1980.", "=240  10$aInk", "=700  1\\$aNewcomer, Una,$d1990-")
    catalogue, output = write(tmp_path / "books.mrk", record_text(*fields)), tmp_path / "linked.mrk"
    run = ("run", catalogue, "-o", output)
    size = len(lc.files[NAMES])
    lc.files[HUBS] = json.dumps({"q": "", "count": 0, "hits": []}).encode()

    def linked():
        ending = cli(*run)
        assert (ending.status, "damaged" in ending.err) == (0, False), ending.err
        return [line.partition("$0")[2] for line in field_lines(output) if "$0" in line]

    def is_well_begun():
        return any(path.stat().st_size > size * 0.6 for path in home.glob("cache/downloads/*/*/*.gz"))

    lc.faults[NAMES] = ["cut", "stall"]
    kill_when_stalled(lc, "init", catalogue, "--download", until=is_well_begun)
    die_before_commit("index", "download", "lcnaf")
    assert "Nothing is loaded" in cli("index", "list").out
    assert cli("init", catalogue, "--download").status == 0
    starts = [int(request.headers.get("Range", "bytes=0-")[6:-1]) for request in lc.asked(NAMES)]
    assert starts == sorted(set(starts))

    lc.faults[HUBS] = ["cut", "stall"]
    kill_when_stalled(lc, *run)
    assert not output.exists()
    assert linked() == [uri(1)]

    lc.change("Update", 2, 2, person(2, "Marsh, Ivo, 1950-2026"))
    lc.change("Add", 3, 3, person(3, "Newcomer, Una, 1990-"))
    lc.change("Add", 4, 30)
    lc.faults |= {f"{FEED}/2.json": ["cut"], path_of(3): ["cut", "stall"]}
    kill_when_stalled(lc, "index", "update")
    die_before_commit("index", "update")
    assert linked() == [uri(1)]
    assert cli("index", "update").out == "Updated lcnaf: 1 added, 1 changed, 0 withdrawn.\n"
    assert linked() == [uri(1), uri(3)]

    assert len(lc.asked(path_of(2))) == 1
    assert not lc.asked("/authorities/names/suggest2")
    assert len(list(home.glob("cache/indexes/*.sqlite"))) == 1
