import os
from pathlib import Path

import pytest

from tests.downloads.server import NAMES, Server, dump, person
from tests.support import csv_rows, record_text, write


@pytest.fixture(autouse=True)
def quick_clients(monkeypatch):
    """Reading the system's certificates for each client would take most of these tests' time."""
    monkeypatch.setattr("ssl.SSLContext.load_verify_locations", lambda *_, **__: None)


@pytest.fixture
def home():
    return Path(os.environ["MARC_ENRICH_WORKSPACE"])


@pytest.fixture
def lc(home):
    """A server with a name file, and settings that send every request for LC and ISNI to it."""
    server = Server()
    server.files[NAMES] = dump(person(1, "Quill, Ada, 1901-1980"), person(2, "Marsh, Ivo, 1950-"))
    moved = "".join(f'[sources.{name}]\nbase_url = "{server.url}"\ninterval = 0\n' for name in ("loc", "isni"))
    off = "".join(f"[sources.{name}]\nenabled = false\n" for name in ("viaf", "wikidata"))
    write(home / "marc-enrich.toml", 'contact = "desk@library.example"\n', moved, "enabled = false\n", off)
    yield server
    server.stop()


@pytest.fixture
def links(cli, tmp_path):
    """Runs these names, and gives each one's URI or, failing that, its status."""

    def run(*names):
        fields = ("=700  1\\$a" + name.replace(", 1", ",$d1") for name in names)
        ending = cli("run", write(tmp_path / "in.mrk", record_text(*fields)), "-o", tmp_path / "out.mrk")
        assert ending.status == 0, ending.err
        return [row["uri"] or row["status"] for row in csv_rows(tmp_path / "out-report" / "links.csv")]

    return run
