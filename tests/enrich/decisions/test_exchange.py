"""What an import refuses, and when a decision in the file agrees or conflicts with one of ours."""

import json
from contextlib import closing

import pytest

from enrich.decisions.exchange import import_decisions
from enrich.decisions.serialise import decision_from
from enrich.decisions.store import Decisions
from reconcilers.common.errors import MarcEnrichError

ONE, TWO = "https://example.org/p/1", "https://example.org/p/2"
HEAD = {"format": "marc-enrich decisions", "version": 1}


def point(*names, kind="person", vocabulary=""):
    return {"kind": kind, "vocabulary": vocabulary, "forms": [[name, "", ""] for name in names], "text": "Lin, An"}


PLAIN, AS_SUBJECT = point("Lin, An"), point("Lin, An", vocabulary="lcsh")


def entry(uri=ONE, shown="", **changes):
    """`shown` has a letter for each record. Without any, the decision is for the heading everywhere."""
    return {
        "uri": uri,
        "reviewer": "mei",
        "decided": "2026-01-05T09:30:00+08:00",
        "scope": "shown" if shown else "heading",
        "points": [PLAIN],
        "records": [[letter, f"Title {letter}", ""] for letter in shown],
        "entity": None,
        "refused": [],
    } | changes


def entity(uri, *identifiers):
    described = {"source": "ours", "uri": uri, "kind": "person", "preferred": ["Lin, An", "", ""]}
    return described | {"identifiers": identifiers, "standing": "established"}


@pytest.fixture
def ours(tmp_path):
    with closing(Decisions(tmp_path / "decisions.sqlite")) as decisions:
        yield decisions


@pytest.fixture
def take(ours, tmp_path):
    def take(*entries, whole=None, **options):
        path = tmp_path / "theirs.json"
        path.write_text(json.dumps(whole or HEAD | {"decisions": entries}), encoding="utf-8")
        return import_decisions(path, ours, **options)

    return take


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"points": []}, "no heading of a known kind"),
        ({"points": [point()]}, "no heading of a known kind"),
        ({"points": [point("Lin, An", kind="ship")]}, "no heading of a known kind"),
        ({"points": [PLAIN, point("Lin, Bo")]}, "several headings"),
        ({"points": [point("Lin, \ud800")]}, "damaged character"),
        ({"scope": "shown"}, "scope does not fit"),
        ({"records": [["a", "Title a", ""]]}, "scope does not fit"),
        ({"entity": entity(TWO)}, "another URI than it chose"),
        ({"entity": entity(ONE, "Q5")}, "'Q5' is not a URI"),
        ({"entity": entity(ONE, f"{TWO}\u202e")}, "is not a URI"),
        ({"uri": "https://www.wikidata.org/wiki/Q5"}, "is not a URI as marc-enrich writes it"),
        ({"reviewer": 5}, "its reviewer cannot be read"),
        ({"points": [{}]}, "it has no 'kind'"),
    ],
)
def test_an_unsound_decision_is_refused_by_number_and_cause(take, ours, damage, cause):
    (refusal,) = take(entry(TWO), entry(**damage)).refused
    assert refusal.startswith("decision 2: ") and cause in refusal
    assert [decision.uri for decision in ours.in_force()] == [TWO]


@pytest.mark.parametrize(
    "sound",
    [
        entry(""),
        entry(points=[point("Tides", kind="record_work")]),
        entry(points=[PLAIN, AS_SUBJECT]),
        entry(entity=entity(ONE, "https://www.wikidata.org/wiki/Q5")),
    ],
)
def test_a_sound_decision_is_taken(take, sound):
    merged = take(sound)
    assert (merged.added, merged.refused) == (1, [])


@pytest.mark.parametrize(
    "whole",
    [[1], HEAD, HEAD | {"format": "other", "decisions": []}, HEAD | {"version": "1", "decisions": []}],
)
def test_other_json_is_refused_whole(take, whole):
    with pytest.raises(MarcEnrichError, match="not a file from"):
        take(whole=whole)


@pytest.mark.parametrize(
    ("mine", "theirs", "added_agreed_conflicts"),
    [
        (entry(ONE, "ab"), entry(ONE, "a"), (0, 1, 0)),
        (entry(ONE, "a"), entry(ONE, "ab"), (1, 0, 0)),
        (entry(ONE, "ab"), entry(TWO, "bc"), (0, 0, 1)),
        (entry(ONE, "a"), entry(TWO, "b"), (1, 0, 0)),
        (entry(ONE), entry(TWO, "a"), (1, 0, 0)),
        (entry(ONE), entry(""), (0, 0, 1)),
        (entry(ONE), entry(ONE.replace("https", "http")), (0, 1, 0)),
    ],
)
def test_only_another_answer_for_the_same_fields_is_a_conflict(take, mine, theirs, added_agreed_conflicts):
    take(mine)
    merged = take(theirs)
    assert (merged.added, merged.agreed, len(merged.conflicts)) == added_agreed_conflicts


def test_a_superseded_decision_of_ours_does_not_count_as_agreement(take):
    take(entry(ONE))
    take(entry(TWO), prefer_theirs=True)
    merged = take(entry(ONE))
    assert (merged.agreed, [(mine.uri, theirs.uri) for mine, theirs in merged.conflicts]) == (0, [(TWO, ONE)])


def test_a_files_later_decision_does_not_conflict_with_its_earlier_one(take):
    merged = take(entry(ONE, "ab"), entry(TWO, "b"))
    assert (merged.added, merged.conflicts) == (2, [])


@pytest.mark.parametrize(
    ("theirs", "prefer_theirs", "added_removed"),
    [
        (entry(ONE, "a"), False, (0, 1)),
        (entry(ONE, "a"), True, (1, 0)),
        (entry(TWO, "a"), False, (1, 0)),
        (entry(ONE, "b"), False, (1, 0)),
    ],
)
def test_only_the_decision_that_we_removed_is_kept_out(take, ours, theirs, prefer_theirs, added_removed):
    take(entry(ONE, "a"))
    ours.remove(ours.in_force()[0], "jo")
    merged = take(theirs, prefer_theirs=prefer_theirs)
    assert (merged.added, len(merged.removed)) == added_removed


@pytest.mark.parametrize(
    ("one", "other", "overlaps", "includes"),
    [
        (entry(), entry(), True, True),
        (entry(), entry(shown="a"), False, False),
        (entry(shown="a"), entry(), False, False),
        (entry(shown="ab"), entry(shown="a", scope="record"), True, True),
        (entry(shown="ab"), entry(shown="bc"), True, False),
        (entry(shown="a"), entry(shown="b"), False, False),
        (entry(), entry(points=[AS_SUBJECT]), False, False),
        (entry(), entry(points=[point("Lin, Bo")]), False, False),
        (entry(points=[PLAIN, AS_SUBJECT]), entry(), True, True),
        (entry(), entry(points=[PLAIN, AS_SUBJECT]), True, False),
        (entry(points=[point("Lin, An", "林安")]), entry(points=[point("Lin, An", "藺安")]), False, False),
    ],
)
def test_the_fields_that_two_decisions_share(one, other, overlaps, includes):
    one, other = decision_from(one), decision_from(other)
    assert (one.overlaps(other), one.includes(other)) == (overlaps, includes)
