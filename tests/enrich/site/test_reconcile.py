import json

import pytest

from enrich.sources.catalog import add_source
from tests.enrich.site.serving import (
    book,
    publication,
    said,
    serving,
    texts,
)
from tests.library import PEOPLE
from tests.support import csv_rows, record_text, table, write

LOADED = {
    "twnaf": [
        *PEOPLE,
        ("Harbour Society", "https://example.org/p/6", "organization", "", "", ""),
        ("<b>Bold</b>, Bo", "https://example.org/p/7", "person", "", "", ""),
    ],
    "lcsh": [
        ("name", "uri", "type"),
        ("Gardens", "https://example.org/s/1", "topic"),
        ("Harbour Society", "https://example.org/s/4", "organization"),
        ("Steamboats", "https://example.org/s/5", ""),
        ("Ames, Al, 1900-", "https://example.org/s/6", "person"),
        ("Salt", "https://example.org/s/2", "topic"),
        ("Salt--History", "https://example.org/s/3", "topic"),
    ],
    "fast": [("name", "uri"), ("Gardens", "https://example.org/f/1")],
    "ours": [
        ("name", "uri", "type", "creator"),
        ("Emma", "https://example.org/w/1", "work", "Austen, Jane, 1775-1817"),
    ],
}


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reconcile")
    published = publication(folder, write(folder / "in.mrk", book("b1", "A book")))
    for name, rows in LOADED.items():
        add_source(published.workspace, name, [table(folder / f"{name}.csv", *rows)])
    return published


@pytest.fixture(scope="module")
def service(loaded):
    with serving(loaded) as site:
        yield site


def reconciled(site, text, type=None, **properties):
    query = {"query": text, "type": type, "properties": [{"pid": pid, "v": v} for pid, v in properties.items()]}
    response = site.post("/reconcile", data={"queries": json.dumps({"q": query})})
    assert response.status_code == 200, response.text
    return response.json()["q"]["result"]


def short(results):
    """Each candidate by the end of its URI, with `!` for a match."""
    return " ".join(each["id"].removeprefix("https://example.org/") + "!" * each["match"] for each in results)


def test_the_manifest_leads_to_services_that_answer(service):
    response = service.get("/reconcile", headers={"Origin": "http://127.0.0.1:3333"})
    manifest = response.json()
    assert (manifest["versions"], response.headers["access-control-allow-origin"]) == (["0.2"], "*")
    assert [each["id"] for each in manifest["defaultTypes"]] == [
        "person",
        "organization",
        "topic",
        "work",
        "fast",
        "lcsh",
    ]

    def suggested(what, **given):
        where = manifest["suggest"][what]
        return [
            each["id"]
            for each in service.get(where["service_url"] + where["service_path"], params=given).json()["result"]
        ]

    assert suggested("entity", prefix="muller, a") == ["https://example.org/p/4", "https://example.org/p/3"]
    assert suggested("entity", prefix="muller, a", cursor=1) == ["https://example.org/p/3"]
    assert suggested("entity", prefix="陈绍") == ["https://example.org/p/1"]
    assert (suggested("type", prefix="corp"), suggested("property", prefix="bir")) == (["organization"], ["birth"])
    preview = service.page(manifest["preview"]["url"].replace("{{id}}", "https://example.org/p/1"))
    assert (texts(preview, "//h1"), said(preview, "Variants")) == (["王明, 1904-1974"], ["陳紹禹"])
    assert texts(service.page("/reconcile/preview?id=https://example.org/p/7"), "//h1") == ["<b>Bold</b>, Bo"]


@pytest.mark.parametrize(
    ("text", "type", "properties", "expected"),
    [
        ("Austen, Jane, 1775-1817", None, {}, "p/5!"),
        ("Austen, Jane, 1775-1817", "person", {"birth": 1775}, "p/5!"),
        ("Austen, Jane, 1775-1817", "person", {"birth": 1900}, "p/5"),
        ("Austen, Jane, 1775-1817", "topic", {}, ""),
        ("Austen, Jane, 1775-1817", "no such type", {}, ""),
        ("王明", None, {}, "p/1 p/2"),
        ("王明", "person", {"birth": "1904-05-23", "death": 1974}, "p/1!"),
        ("王明", "person", {"dates": {"id": "x", "name": "1950-"}}, "p/2!"),
        ("Harbour Society", None, {}, "p/6! s/4"),
        ("Harbour Society", "lcsh", {}, "s/4!"),
        ("Salt--History", None, {}, "s/3!"),
        ("Gardens", "topic", {}, "f/1 s/1"),
        ("Steamboats", "lcsh", {}, "s/5!"),
        ("Gardens", "lcsh", {}, "s/1!"),
        ("Emma", "work", {"creator": "Austen, Jane, 1775-1817"}, "w/1!"),
        ("Emma", "work", {"creator": "Tennant, Emma"}, ""),
        ("Nobody\x1f0https://example.org/p/5", None, {}, ""),
        ("", None, {}, ""),
    ],
)
def test_queries(service, text, type, properties, expected):
    assert sorted(short(reconciled(service, text, type, **properties)).split()) == expected.split()


def test_a_match_is_just_where_run_links(service, loaded, cli, tmp_path):
    names = ("王明", "陳紹禹", "Müller, Anna", "Austen, Jane", "Austen, J.", "Austin, Jane")
    cases = [
        (name, dates, title)
        for name in names
        for dates in ("", "1900-", "1775-1817")
        for title in ("水稻栽培學", "Emma")
    ]
    records = (
        record_text(f"=245  00$a{title}", f"=700  1\\$a{name}" + (dates and f"$d{dates}"))
        for name, dates, title in cases
    )
    source, workspace = write(tmp_path / "in.mrk", *records), loaded.workspace.root
    assert cli("run", source, "-o", tmp_path / "out.mrk", "--workspace", workspace).status == 0
    linked = [row["uri"] for row in csv_rows(tmp_path / "out-report" / "links.csv") if row["tag"] == "700"]
    results = (reconciled(service, name, "person", dates=dates, title=title) for name, dates, title in cases)
    assert ["".join(each["id"] for each in found if each["match"]) for found in results] == linked
    assert 3 < linked.count("") < len(linked) - 3


def test_a_batch_has_an_answer_for_each_query_within_its_limit(service):
    batch = {
        "a": {"query": "王明", "limit": 1},
        "b": {"properties": [{"pid": "birth", "v": 1}]},
        "c": {"query": "Salt"},
    }
    answers = service.get("/reconcile", params={"queries": json.dumps(batch)}).json()
    assert {name: len(answer["result"]) for name, answer in answers.items()} == {"a": 1, "b": 0, "c": 1}


@pytest.mark.parametrize(
    ("queries", "status"),
    [
        *((text, 400) for text in ("", "[]", '{"q": {}}', '{"q": {"query": []}}', '{"q": {"query": "\\ud800"}}')),
        ('{"q": {"query": "x", "props": []}}', 400),
        ("[" * 9000, 400),
        (json.dumps({str(number): {"query": "x"} for number in range(101)}), 413),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_batch_is_refused(service, queries, status):
    assert service.post("/reconcile", data={"queries": queries}).status_code == status


def snapshot(workspace):
    files = (
        path for path in workspace.rglob("*") if path.is_file() and "site" not in path.relative_to(workspace).parts
    )
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def test_decisions_hold_as_they_are_made_but_are_not_shown_and_nothing_is_written(library, tmp_path):
    assert library.cli("index", "add", "twnaf", library.people).status == 0
    library.run(source="")
    before = snapshot(library.workspace)
    with serving(publication(library.folder, library.output, contact="tests@example.org")) as site:
        assert "!" not in short(reconciled(site, "Müller, Anna, 1900-"))
        assert snapshot(library.workspace) == before
        library.answer({"Müller, Anna, 1900-": 4})
        before = snapshot(library.workspace)
        results = reconciled(site, "Müller, Anna, 1900-", "person")
    assert short(results).startswith("p/4!")
    assert "mei" not in json.dumps(results)
    assert snapshot(library.workspace) == before


def test_nothing_matches_while_an_index_is_damaged(tmp_path):
    published = publication(tmp_path, write(tmp_path / "in.mrk", book("b1", "A book")))
    for name in ("lcnaf", "twnaf"):
        add_source(published.workspace, name, [table(tmp_path / f"{name}.csv", *PEOPLE)])
    next(published.workspace.indexes.glob("lcnaf*.sqlite")).write_bytes(b"damaged")
    with serving(published) as site:
        assert short(reconciled(site, "Austen, Jane, 1775-1817")) == "p/5"
