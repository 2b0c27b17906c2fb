"""The manual's commands work as they are written. Those in `sh` blocks are run; `console` blocks need a person."""

import re
import shlex
import shutil
import sys
import tomllib
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread
from types import ModuleType

import pytest

from reconcilers.common.config import rule_table
from tests.support import csv_rows, field_lines, table

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, *languages):
    found = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"))
    return [(language, text) for language, text in found if language in languages]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def follow(cli, line):
    program, *arguments = shlex.split(line)
    assert program.endswith("marc-enrich")
    if "--import" in arguments:
        sheet = Path(arguments[arguments.index("--import") + 1])
        (question,) = csv_rows(sheet)
        table(sheet, question.keys(), {**question, "decision": "1"}.values())
    ending = cli(*arguments)
    assert ending.status == 0, f"{line}\n{ending.out}{ending.err}"


def test_the_readmes_commands_link_the_example(cli, clone):
    for _, text in blocks("README.md", "sh"):
        for line in text.splitlines():
            follow(cli, line)
    assert b"id.loc.gov/authorities/names/n79032879" in (clone / "out" / "linked.mrc").read_bytes()


def test_make_example_links_both_languages_and_leaves_one_question(cli, clone):
    recipe = (ROOT / "Makefile").read_text(encoding="utf-8").replace("\\\n", "")
    follow(cli, next(line for line in recipe.splitlines() if "marc-enrich run" in line))
    rows = csv_rows(clone / "out" / "enriched-report" / "links.csv")
    assert {"lcnaf", "lcsh", "twnaf"} <= {row["source"] for row in rows if row["status"] == "linked"}
    assert [row["heading"] for row in rows if row["status"] == "review"] == ["陳文"]


def test_the_tutorial_gives_what_it_shows(cli, clone):
    for language, text in blocks("docs/tutorial.md", "sh", "text"):
        for line in text.splitlines():
            if language == "sh":
                follow(cli, line)
            else:
                assert line in field_lines(clone / "practice" / "linked.mrk")
    assert (clone / "practice" / "restored.mrk").read_bytes() == (clone / "examples" / "catalogue.mrk").read_bytes()


def test_the_python_example_runs(clone, capsys):
    ((_, code),) = blocks("docs/python-api.md", "python")
    exec(code, {})
    assert capsys.readouterr().out.startswith("http://id.loc.gov/authorities/names/n79032879\n100 linked ")


class Museum(BaseHTTPRequestHandler):
    """Synthetic."""

    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b'{"hits": [{"uri": "https://museum.example/7", "name": "Austen, Jane, 1775-1817"}]}')

    def log_message(self, *_):
        pass


def test_the_example_source_links_a_name(cli, clone, monkeypatch):
    code, entry = (text for _, text in blocks("docs/architecture.md", "python", "toml"))
    module = ModuleType("reconcilers.museum.reconciler")
    exec(code, vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(rule_table("services"), "services", tomllib.loads(entry)["services"])
    with HTTPServer(("127.0.0.1", 0), Museum) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        here = (
            f"--set=sources.museum.base_url=http://127.0.0.1:{server.server_port}",
            "--set=sources.museum.interval=0",
        )
        ending = cli("run", "examples/catalogue.mrk", "-o", "out.mrk", "--contact=tests@example.org", *here)
        server.shutdown()
    assert ending.status == 0, ending.err
    assert sum("$0https://museum.example/7" in line for line in field_lines(clone / "out.mrk")) == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    broken = []
    for file, section in re.findall(r"\]\((?!http)([^)#]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8")) if section and target.exists() else []
        anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
        if not target.exists() or (section and section not in anchors):
            broken.append(f"{file}#{section}")
    assert broken == []


@pytest.mark.parametrize("tree", ["enrich", "reconcilers"])
def test_the_architecture_shows_every_package(tree):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    _, _, *rows = page[page.index(f"| In `{tree}/`") :].partition("\n\n")[0].splitlines()
    shown = {name for row in rows for name in re.findall(r"`(.*?)`", row.split("|")[1])}
    packages = {f"{file.parent.relative_to(ROOT / tree).as_posix()}/" for file in (ROOT / tree).glob("*/**/*.py")}
    assert shown == packages | {file.name for file in (ROOT / tree).glob("[!_]*.py")}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_paths_of_modules_exist(page):
    named = re.findall(r"`((?:enrich|reconcilers|tests)/[\w/.]*)`", page.read_text(encoding="utf-8"))
    not_in_checkout = {"reconcilers/config/", "reconcilers/museum/reconciler.py"}
    assert [path for path in named if not (ROOT / path).exists() and path not in not_in_checkout] == []
