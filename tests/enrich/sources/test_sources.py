import os
import shutil

import pytest

from enrich.common.workspace import Workspace
from enrich.sources.catalog import add_source, list_sources, open_sources, remove_source
from reconcilers.common.errors import MarcEnrichError, UsageError
from reconcilers.local import LocalSource
from reconcilers.model import Form, Kind, Query
from reconcilers.names import keys
from tests.support import AUTHORITY, record_text, write


def indexes(workspace):
    return sorted(workspace.indexes.rglob("*.sqlite"))


def authority(number, name):
    return record_text(f"=001  {number}", f"=100  1\\$a{name}", leader=AUTHORITY)


def test_loading_again_replaces_the_source(workspace, table, headings):
    add_source(workspace, "ours", [table("Old, Ann")])
    add_source(workspace, "Ours", [table("New, Ann"), table("More, Bob", file="more.csv")])
    assert headings() == {"ours": ["New, Ann", "More, Bob"]}
    assert len(indexes(workspace)) == 1


def test_a_file_that_yields_nothing_leaves_the_old_source(workspace, table, headings, tmp_path):
    add_source(workspace, "ours", [table("Old, Ann")])
    before = sorted(workspace.indexes.iterdir())
    books = write(tmp_path / "books.mrk", record_text("=001  b1", "=245  00$aA book"))
    with pytest.raises(
        MarcEnrichError, match=r"(?s)books\.mrk: nothing.*record 1 \(b1\): it is not a MARC 21 authority"
    ):
        add_source(workspace, "ours", [table("New, Ann"), books])
    assert sorted(workspace.indexes.iterdir()) == before
    assert headings() == {"ours": ["Old, Ann"]}


def test_a_later_marc_record_updates_an_earlier(workspace, headings, tmp_path):
    path = write(tmp_path / "names.csv", authority(1, "Old, Ann"), authority(1, "New, Ann"))
    result = add_source(workspace, "ours", [path], uri_template="https://example.org/{id}")
    assert (result.records, result.repeated, headings()) == (1, 1, {"ours": ["New, Ann"]})


def test_authority_files_stand_in_for_one_run_only(workspace, table, headings):
    add_source(workspace, "ours", [table("Added, Ann")])
    given = [f"ours={table(name, file=f'{name}=.csv')}" for name in ("One", "Two")]
    assert headings(*given) == {"ours": ["One", "Two"]}
    assert headings() == {"ours": ["Added, Ann"]}
    assert [listing.info.records for listing in list_sources(workspace)] == [1]


def test_an_authority_file_takes_the_added_sources_template(workspace, headings, tmp_path):
    old, new = (write(tmp_path / f"{name}.mrk", authority(1, name)) for name in ("Old", "New"))
    add_source(workspace, "ours", [old], uri_template="https://example.org/{id}")
    assert headings(f"ours={new}") == {"ours": ["New"]}


def test_an_authority_file_is_loaded_again_only_when_it_changes(workspace, table, headings):
    given = f"ours={table('One')}"
    headings(given)
    first = indexes(workspace)
    headings(given)
    assert indexes(workspace) == first
    table("Other")
    assert headings(given) == {"ours": ["Other"]}
    assert len(indexes(workspace)) == 1


def test_copies_go_when_their_files_do_or_after_long_disuse(workspace, table, headings):
    files = {name: table(name, file=f"{name}.csv") for name in ("gone", "idle", "kept")}
    headings(*(f"{name}={path}" for name, path in files.items()))
    files["gone"].unlink()
    os.utime(next(workspace.indexes.rglob("idle*.json")), (0, 0))
    headings()
    assert [path.name[:4] for path in indexes(workspace)] == ["kept"]


@pytest.mark.parametrize("name", ["../../out", "con", "本館 人名/檔", "a.b+c*", "[/bold]", "字" * 100])
def test_any_name_stays_inside_the_workspace(workspace, table, headings, name):
    add_source(workspace, name, [table("Ann")])
    assert headings() == {name: ["Ann"]}
    assert [path.parent for path in indexes(workspace)] == [workspace.indexes]
    remove_source(workspace, name)
    assert (headings(), indexes(workspace)) == ({}, [])


@pytest.mark.parametrize("authority", ["names.csv", "=names.csv", "ours=", "a\x1bb=names.csv"])
def test_a_malformed_authority_option_is_wrong_usage(headings, authority):
    with pytest.raises(UsageError):
        headings(authority)


def test_new_keys_need_no_files(workspace, table, monkeypatch):
    path = table("Lin, Yutang")
    add_source(workspace, "ours", [path])
    with LocalSource(indexes(workspace)[0]) as old:
        pass
    path.unlink()
    monkeypatch.setattr(keys, "KEYS_VERSION", keys.KEYS_VERSION + 1)
    for function in ("index_keys", "query_keys"):
        monkeypatch.setattr(keys, function, lambda kind, form: (form.text.upper()[:3],))
    with LocalSource(open_sources(workspace, notify=pytest.fail)["ours"]) as new:
        assert len(new.search([Query(Kind.PERSON, (Form("Linnet"),))])[0].entities) == 1
        assert new.info[:4] == old.info[:4]
        assert new.fingerprint != old.fingerprint
    assert len(indexes(workspace)) == 1


def test_a_copied_workspace_is_not_taken_for_a_damaged_one(workspace, table, tmp_path):
    add_source(workspace, "ours", [path := table("Ann")])
    path.unlink()
    copy = Workspace(shutil.copytree(workspace.root, tmp_path / "copy"))
    assert open_sources(copy, notify=pytest.fail) == {"ours": indexes(copy)[0]}


def test_real_lc_records_all_load(workspace, shared):
    result = add_source(workspace, "lcnaf", [shared / "corpus/authorities/lc-names-5000.mrc"])
    assert (result.records, result.problems.skipped) == (5000, 0)
