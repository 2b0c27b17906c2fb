import json
import os
import subprocess
import sys
import time
from contextlib import closing

import diskcache
import pytest

from reconcilers.common.errors import MarcEnrichError
from reconcilers.http import store
from reconcilers.http.store import Store
from reconcilers.model import Answer, Entity, Form, Kind, Standing

HIT = Answer(
    (
        Entity(
            "x",
            "https://example.org/1",
            Kind.WORK,
            Form("紅樓夢", creator="曹雪芹"),
            (Form("石頭記"),),
            titles=("a",),
            standing=Standing.DELETED,
        ),
    ),
    complete=False,
)


@pytest.fixture
def folder(tmp_path):
    with closing(Store(tmp_path / "loc", online=True)) as kept:
        kept.keep([("hit", HIT), ("miss", Answer())])
    return tmp_path / "loc"


def answers(folder, online=True):
    with closing(Store(folder, online=online)) as kept:
        return kept.answer("hit"), kept.answer("miss")


def test_answers_come_back_as_they_were(folder):
    assert answers(folder) == answers(folder, online=False) == (HIT, Answer())


def test_a_version_1_cache_keeps_its_answers_and_is_marked_as_newer_once_online(folder):
    entity = ["x", "https://example.org/1", "work", ["紅樓夢", "", "曹雪芹"], [["石頭記", "", ""]], "", "", [], ["a"]]
    with diskcache.Cache(folder) as cache:
        cache["version"] = "1"
        cache["answer hit"] = json.dumps([time.time(), False, [[*entity, *[[]] * 7, "deleted", []]]])
    for online, version in [(False, "1"), (True, "2"), (True, "2")]:
        assert answers(folder, online) == (HIT, Answer())
        with diskcache.Cache(folder) as cache:
            assert cache["version"] == version


def test_misses_expire_sooner_than_hits_and_stale_answers_serve_offline(folder, monkeypatch):
    now = time.time()
    monkeypatch.setattr(time, "time", lambda: now + 10 * 86400)
    assert answers(folder) == (HIT, None)
    monkeypatch.setattr(time, "time", lambda: now + 70 * 86400)
    assert answers(folder) == (None, None)
    assert answers(folder, online=False) == (HIT, None)


def test_the_budget_is_for_one_day(folder):
    with diskcache.Cache(folder) as cache:
        cache["ledger"] = '["2001-01-01", 900, 0]'
    with closing(Store(folder, online=True)) as kept:
        kept.book(2)
        assert kept.ledger().spent == 2


def test_the_revision_changes_with_the_answers_alone(folder):
    with closing(Store(folder, online=True)) as kept:
        before = kept.revision()
        kept.book(1)
        assert kept.revision() == before
        kept.keep([("another", Answer())])
        assert kept.revision() != before


@pytest.mark.parametrize("kept_bytes", [0, 5000])
def test_a_damaged_cache_is_rebuilt(folder, kept_bytes):
    database = folder / "cache.db"
    database.write_bytes(database.read_bytes()[:kept_bytes] + b"damaged" * 5000)
    assert answers(folder, online=False) == (None, None)
    with closing(Store(folder, online=True)) as kept:
        assert kept.answer("hit") is None
        kept.keep([("hit", HIT)])
    assert answers(folder) == (HIT, None)


def test_a_newer_cache_is_refused_and_one_too_old_to_use_is_emptied(folder, monkeypatch):
    monkeypatch.setattr(store, "VERSION", 1)
    with pytest.raises(MarcEnrichError, match="newer"):
        answers(folder)
    monkeypatch.setattr(store, "VERSION", 3)
    monkeypatch.setattr(store, "OLDEST_USABLE", 3)
    assert answers(folder) == (None, None)


def test_a_pickle_in_the_cache_is_never_opened(folder):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(folder / "opened"),)

    with diskcache.Cache(folder) as cache:
        cache["answer hit"] = Trap()
    assert answers(folder) == (None, Answer())
    assert not (folder / "opened").exists()


def test_offline_with_no_cache_nothing_heavy_is_imported(tmp_path):
    script = (
        "import sys, pathlib; from reconcilers.services import Services;"
        "services = Services(pathlib.Path(sys.argv[1]), '', {}, online=False);"
        "print(services.reconcilers(), services.fingerprint(), {'httpx', 'diskcache', 'tenacity'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True).split() == ["{}", "set()"]
