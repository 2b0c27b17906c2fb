"""What must hold for any heading: a link is for the whole of it, rewording loses nothing, and `check` agrees."""

from collections import Counter
from contextlib import ExitStack

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enrich.check.files import check_records
from enrich.check.meanings import Witnesses
from enrich.common.progress import Watcher
from enrich.common.settings_files import load_settings
from enrich.common.workspace import Workspace
from enrich.marc.reading import Piece, UnreadableRecord, parse, pieces
from enrich.marc.writing import OutputFormat, Unwritable
from enrich.model import Status
from enrich.pipeline.linker import opened_linker
from enrich.pipeline.setup import prepare
from reconcilers.common.errors import MarcEnrichError
from tests.enrich.identify.authority_file import NAMES, SUBJECTS, saved
from tests.enrich.identify.test_gate import LCNAF, LCSH
from tests.enrich.links import test_established_coding as reworded
from tests.enrich.links.builders import record

TARGETS = ["", "koha", "evergreen", "folio", "alma", "sierra"]
# Headings that link, each with its record's number and the subfields that could narrow it.
LINKED = [
    ("710 2#$aFenwick Rope Works.", "n90000001", "btxz"),
    ("610 20$aFenwick Rope Works.$bArchives.", "n90000002", "btvxyz"),
    ("700 1#$aHalloran, Nessa,$d1911-1987.", "n90000003", "tkpn"),
    ("600 10$aHalloran, Nessa,$d1911-", "n90000003", "tvxz"),
    ("700 12$aHalloran, Nessa,$d1911-1987.$tLow water.", "n90000004", "pnlks"),
    ("830 #4$aLes cahiers du littoral.", "n90000007", "pnl"),
    ("711 2#$aKnot Symposium.", "n90000012", "et"),
    ("700 1#$a陸海生,$d1902-1961", "n90000016", "tx"),
    ("650 #0$aRope$xTesting", "sh90000002", "vxyz"),
    ("651 #0$aSkerry Sound", "sh90000006", "bvxyz"),
]
OUTDATED = [
    "700 1#$aSkerry, Aldith,$d1201-1260",
    "700 1#$aBrack, William,$d1900-1970",
    "600 10$aHalloran, Nessa,$d1911-",
    "710 2#$aSt. Ola Lights Office",
    "830 #0$aNeap tides (Wick)",
    "650 #0$aModern cordage",
]
WORDS = st.sampled_from(
    ["Library", "Rope", "Works", "Part II", "1999", "A", "Low", "圖書館", "Sound", "History of", "St. Ola"]
)
OUTSIDE = st.sampled_from(["editor", "Ebbing", "photographer", "xylograph", "主編", "Zenith"])


def link_of(number):
    uri = (SUBJECTS if number.startswith("sh") else NAMES) + number
    return st.sampled_from(
        [
            "",
            "$0(INK)4",
            "$912",
            f"$0{uri}",
            f"$0(DLC){number}",
            f"$0{number}",
            f"$1http://id.loc.gov/rwo/agents/{number}",
        ]
    )


@st.composite
def narrowed(draw):
    line, number, codes = draw(st.sampled_from(LINKED))
    link, part = draw(link_of(number)), f"${draw(st.sampled_from(codes))}{draw(WORDS)}"
    return line, line + (link + part if draw(st.booleans()) else part + link), number


@pytest.fixture(scope="module")
def linkers(tmp_path_factory):
    """Opens a linker over the made-up files, or other `authorities`, once for each combination of settings."""
    folder = tmp_path_factory.mktemp("properties")
    files = saved(folder, lcnaf=[*LCNAF, *reworded.LCNAF[:4]], lcsh=[*LCSH, *reworded.LCSH])
    opened = {}
    with ExitStack() as stack:

        def linker(*assignments, authorities=None):
            named = tuple(f"{name}={file}" for name, file in (authorities or files).items())
            if (assignments, named) not in opened:
                workspace = Workspace(folder)
                setup = prepare(workspace, load_settings(workspace, None, assignments), named, Watcher())
                opened[assignments, named] = stack.enter_context(opened_linker(setup))
            return opened[assignments, named]

        yield linker


@settings(max_examples=300)
@given(narrowed())
def test_a_heading_with_a_further_part_does_not_keep_its_link(linkers, case):
    line, longer, number = case
    whole, narrower = linkers("works.enabled=false").link([record(line), record(longer)])
    assert whole.placed[0].outcome.uri.endswith(number)
    outcome = narrower.placed[0].outcome
    assert outcome.match.status is not Status.LINKED
    assert [code for code, _ in outcome.subfields if code in "01"] == []


@settings(max_examples=300)
@given(st.sampled_from(OUTDATED), st.sampled_from([", ", ". ", " ", *(f"${code}" for code in "ceijnpuvD49")]), OUTSIDE)
def test_rewording_keeps_every_word_that_is_outside_the_heading(linkers, line, before, word):
    plain, extended = linkers("links.update_headings=true").link([record(line), record(f"{line}{before}{word}.")])
    assert plain.changes.replaced
    assert word in extended.record.changed(extended.changes).fields[0][1].decode()


def new_errors(linker, records):
    """The errors that `check` finds after a run and not before, by record, field and kind."""

    def errors(listed):
        encoded = [
            Piece("file", 1, 0, "mrc", OutputFormat("mrc").encode(one, True), 0, "utf-8", True) for one in listed
        ]
        checked = check_records(encoded, linker.settings, Witnesses(linker.reconciliation))
        return Counter(
            (one.record_number, finding.tag, finding.fault.reason.key)
            for one in checked
            for finding in one.findings
            if finding.fault.is_error
        )

    before, after = [], []
    for linked in linker.link(records):
        try:
            changed = linked.record.changed(linked.changes)
            OutputFormat("mrc").encode(changed, True)
        except Unwritable:
            continue
        if linked.changes:
            before.append(linked.record)
            after.append(changed)
    return errors(after).keys() - errors(before).keys(), len(after)


@settings(max_examples=150)
@given(st.lists(narrowed(), min_size=1, max_size=4), st.sampled_from(OUTDATED), st.sampled_from(TARGETS), st.booleans())
def test_check_finds_no_error_that_a_run_made(linkers, cases, outdated, target, rewording):
    lines = [line for case in cases for line in case[:2]]
    linker = linkers(f"target={target}", f"links.update_headings={rewording}")
    assert new_errors(linker, [record("001 b1", "245 00$aTide tables", outdated, *lines)]) == (set(), 1)


@pytest.fixture(scope="module")
def corpus(shared):
    """The first records of every file of the corpus that holds any."""
    found = []
    for path in sorted(path for path in (shared / "corpus").rglob("*") if path.is_file()):
        try:
            for _, piece in zip(range(60), pieces(path), strict=False):
                found.append(parse(piece))
        except (MarcEnrichError, UnreadableRecord):
            continue
    return found


@pytest.mark.parametrize("target", TARGETS)
def test_nor_in_real_records(linkers, shared, corpus, target):
    folder = shared / "corpus" / "authorities"
    files = {"lcnaf": folder / "lc-names-5000.mrc", "lcsh": folder / "lcsh-5000.mrc"}
    errors, changed = new_errors(linkers(f"target={target}", authorities=files), corpus)
    assert changed > 100
    assert errors == set()
