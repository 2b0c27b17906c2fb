"""What programs written for release 1ae44f5 rely on. Later releases may add to it, and never take away."""

import csv
import json
import re
from pathlib import Path

import pymarc
import pytest

import enrich
from tests.released import surface
from tests.support import csv_rows, record_text, summary, table, write

RELEASED = json.loads((Path(__file__).parent / "v1" / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def commands():
    return surface.commands()


def assert_as_lenient(now, then):
    assert now["required"] <= then["required"]
    assert now["many"] >= then["many"]


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_command_takes_what_it_took(commands, name):
    then, now = RELEASED["commands"][name], commands[name]
    count = len(then["arguments"])
    for new, old in zip(now["arguments"][:count], then["arguments"], strict=True):
        assert_as_lenient(new, old)
    for flag, old in then["flags"].items():
        new = now["flags"][flag]
        assert_as_lenient(new, old)
        assert new["takes_value"] == old["takes_value"], flag
        assert set(new["spellings"]) >= set(old["spellings"])
    added = [new for new in now["flags"].values() if not then["flags"].keys() & new["spellings"]]
    assert not [new for new in added + now["arguments"][count:] if new["required"]]


def test_every_setting_takes_the_values_that_it_took(cli):
    """Each round sets every key that has a value left, since a command for each value would be slow."""
    settings = RELEASED["settings"]
    for turn in range(max(map(len, settings.values()))):
        ending = cli("sources", *(f"--set={key}={each[turn]}" for key, each in settings.items() if turn < len(each)))
        assert ending.status == 0, ending.err
    assert cli("sources", "--set=links.relationships=unheard-of").status == 2


@pytest.mark.parametrize(
    "options",
    [
        "--profile pcc --target koha --format mrc --language en --time-limit 90s",
        "--profile ncl --target evergreen --format xml --language zh-TW --time-limit 30m",
        "--profile own.toml --target folio --format json --time-limit 8h --max-requests 0",
        "--target alma --format mrk --jobs 1 --verbose --changed-only",
        "--target sierra --format mrc --encoding utf-8 --to-utf8",
    ],
)
def test_a_runs_flags_take_the_values_that_they_took(done, library, options):
    write(library / "own.toml", "[links]\nprovenance = true\n")
    done("run", "catalogue.mrc", "-o", "out", "--report", "new", "--offline", *options.split())
    assert b"n2099000001" in (library / "out").read_bytes()


@pytest.mark.parametrize(
    ("command", "flag", "choices"),
    [
        ("lookup", "--kind", "person family organization meeting event place topic genre period work class unknown"),
        ("export", "--model", "links bibframe"),
        ("export", "--format", "ttl nt jsonld rdf"),
        ("undo", "--format", "mrc xml json mrk"),
    ],
)
def test_a_flag_offers_the_choices_that_it_offered(done, command, flag, choices):
    offered = re.search(rf"(?m)^ +{flag} +(\S+)", done(command, "--help").out)[1]
    assert set(re.findall(r"\w+", offered)) >= set(choices.split())


def test_the_report_has_its_files_columns_and_keys(done, library):
    done("run", "catalogue.mrc", "-o", "out.mrc")
    report = library / "out-report"
    assert {file.name for file in report.iterdir()} >= set(RELEASED["report_files"])
    for name, columns in RELEASED["columns"].items():
        with (report / name).open(encoding="utf-8-sig", newline="") as file:
            assert next(csv.reader(file))[: len(columns)] == columns, name
    now, then = summary(report), summary(library / "report")
    assert {key: type(now[key]).__name__ for key in RELEASED["summary"]} == RELEASED["summary"]
    assert now["statuses"].keys() >= set(RELEASED["statuses"])
    assert now["works"].keys() >= then["works"].keys()
    assert now["coverage_by_kind"]["person"].items() >= then["coverage_by_kind"]["person"].items()
    assert now["coverage_by_source"]["lcsh"].items() >= then["coverage_by_source"]["lcsh"].items()


def test_each_status_means_what_it_meant(done, library):
    headings = {
        "linked": "=650  \\0$aTide mills.",
        "kept": "=651  \\0$aEastmere Estuary$vMaps.$0http://id.loc.gov/authorities/subjects/sh2099000003",
        "review": "=700  1\\$aHale, Tom.",
        "unmatched": "=700  1\\$aNobody, Atall,$d1900-1950.",
        "deferred": "=700  1\\$aUnasked, Ursula,$d1900-1950.",
        "skipped": "=650  \\4$aLocal matters.",
    }
    write(library / "in.mrk", record_text(*headings.values()))
    done("run", "in.mrk", "-o", "out.mrk")
    assert [row["status"] for row in csv_rows(library / "out-report" / "links.csv")] == list(headings)


def test_the_exit_statuses(cli, library):
    write(library / "faulty.mrk", record_text("=245  00$aA title.", "=700  1\\$aHale, Tom.$1not a URI"))
    (library / "cut.mrc").write_bytes((library / "catalogue.mrc").read_bytes()[:-40])
    table(library / "bad.csv", ["heading", "decision"], ["林安", "not an answer"])
    statuses = {
        "run catalogue.mrc -o out.mrc": 0,
        "run absent.mrc -o out.mrc": 1,
        "check faulty.mrk": 1,
        "run catalogue.mrc -o out.mrc --no-such-flag": 2,
        "run catalogue.mrc -o out.mrc --set no.such=setting": 2,
        "run cut.mrc -o out.mrc": 3,
        "review report --import bad.csv": 3,
    }
    assert {command: cli(*command.split()).status for command in statuses} == statuses


def test_the_api_has_its_names():
    assert {name for name in enrich.__all__ if hasattr(enrich, name)} >= set(RELEASED["names"])


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_a_call_to_the_api_takes_what_it_took(name):
    now = {one["name"]: (position, one) for position, one in enumerate(surface.parameters(name))}
    for position, old in enumerate(RELEASED["signatures"][name]):
        place, new = now.pop(old["name"])
        assert new["kind"] in (old["kind"], "POSITIONAL_OR_KEYWORD")
        assert old["kind"] == "KEYWORD_ONLY" or place == position
        assert old["default"] in (None, new["default"])
    assert not [new for _, new in now.values() if new["default"] is None and not new["kind"].startswith("VAR_")]


def test_the_api_gives_what_it_gave(library):
    record = next(pymarc.MARCReader((library / "catalogue.mrc").read_bytes()))
    given = {"authorities": {"lcgft": "genres.csv"}, "profile": "pcc", "settings": {"links.relationships": "none"}}
    with enrich.Enricher(workspace=library / "empty", offline=True, **given) as enricher:
        result = enricher.enrich(record)
        with pytest.raises(enrich.MarcEnrichError):
            list(enricher.enrich_all([None]))
    (link,) = (link for link in result.links if link.tag == "655")
    for thing in (result, link):
        assert set(dir(thing)) >= set(RELEASED["attributes"][type(thing).__name__])
    uri = "http://id.loc.gov/authorities/genreForms/gf2099000001"
    assert (result.changed, result.record["655"].get("0"), record["655"].get("0")) == (True, uri, None)
    assert (link.occurrence, link.heading, link.status, link.source) == (1, "Tide tables", "linked", "lcgft")
    assert (link.uri, link.candidates, type(link.score), type(link.reasons)) == (uri, (uri,), float, tuple)
