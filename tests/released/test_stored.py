"""What release 1ae44f5 stored opens whole, and does what it did. Only the command line and the public API are used."""

import re
import shutil
from pathlib import Path

import pymarc
import pytest

from enrich import Enricher
from tests.imitation.server import Imitation
from tests.support import csv_rows, field_lines, record_text, summary, write

LC = "http://id.loc.gov/authorities/names/"
TWNAF = "https://ld.ncl.edu.tw/authority/"
HUBS = "--set=works.hub_base=https://library.example/works/"

pytestmark = pytest.mark.usefixtures("library")


def fields(file):
    """Without the time of the run."""
    return [line for line in field_lines(Path(file)) if not line.startswith("=005")]


def marc_fields(file):
    records = pymarc.MARCReader(Path(file).read_bytes())
    return [str(field) for record in records for field in record if field.tag != "005"]


def links(report="out-report"):
    return csv_rows(Path(report) / "links.csv")


def outcomes(report):
    return [[row[key] for key in ("record_id", "tag", "occurrence", "status", "uri")] for row in links(report)]


def listed(done, *options):
    """The decisions, each as its heading, choice, reach, reviewer and time."""
    return [line.split("\t")[1:6] for line in done("decisions", "list", *options).out.splitlines()[1:]]


@pytest.fixture
def row_for(done):
    """The row of links.csv for one heading, in a record that the release never saw."""

    def run(field, title="Something new."):
        write(Path("new.mrk"), record_text("=001  new", f"=245  00$a{title}", field))
        done("run", "new.mrk", "-o", "out.mrk")
        return next(row for row in links() if row["tag"] == field[1:4])

    return run


def with_dates_kept(fields):
    """A corrected result: version 1 reworded these headings from a table, and so lost their dates."""
    for reworded, kept in (("Marchbanks, Odile.", "Tarrant, Odile,$d1933-2004."), ("葉懷瑾", "葉懷瑾,$d(清)")):
        fields = [field.replace(f"=700  1\\$a{reworded}$0", f"=700  1\\$a{kept}$0") for field in fields]
    return fields


def test_the_indexes_are_listed(done):
    out = done("index", "list").out
    for name, records in {"lcnaf": 18, "lcsh": 5, "twnaf": 6, "ourlibrary": 3}.items():
        assert re.search(rf"{name}\W+{records}\b", out)


def test_the_indexes_and_settings_give_the_same_records_without_the_authority_files(done):
    done("run", "catalogue.mrc", "-o", "out.mrc", "--update-headings", "--authority", "lcgft=genres.csv")
    assert marc_fields("out.mrc") == with_dates_kept(marc_fields("catalogue-linked.mrc"))
    assert outcomes("out-report") == outcomes("report")


def test_an_index_made_for_one_run_serves_no_other(row_for):
    assert row_for("=655  \\7$aTide tables.$2lcgft")["uri"] == ""


def test_an_undifferentiated_name_is_still_known_as_one(row_for):
    row = row_for("=700  1\\$aPellworth, Ansgar.", "Knots.")
    assert (row["status"], row["candidates"]) == ("review", f"{LC}n2099000005")
    assert "several people share" in row["reasons"]


def test_the_api_uses_the_workspace():
    with Enricher(workspace="workspace") as enricher:
        results = list(enricher.enrich_all(pymarc.MARCReader(Path("catalogue.mrc").read_bytes())))
    assert results[2].record["100"]["0"] == f"{TWNAF}990001"
    assert results[2].record["040"]["d"] == "XxLib"


def test_the_settings_apply(done):
    done("run", "catalogue.mrc", "-o", "out.mrk")
    text = "\n".join(fields("out.mrk"))
    assert "$cXxOld$dXxLib" in text  # agency
    assert f"$2twnaf$0{TWNAF}990006" in text  # profile
    assert "$eauthor.$4http://rdaregistry.info/" in text  # links.relationships
    assert "/Q990001$1http://viaf.org/viaf/990001" in text  # links.things
    (hale,) = (row for row in links() if (row["record_id"], row["tag"]) == ("c7", "700"))
    assert len(hale["candidates"].split()) == 2  # matching.most_candidates


@pytest.mark.parametrize("imported", [False, True])
def test_every_decision_applies(done, imported):
    if imported:
        Path("workspace/decisions.sqlite").unlink()
        done("decisions", "import", "decisions.json")
    done("run", "decided.mrk", "-o", "out.mrk")
    assert fields("out.mrk") == fields("decided-linked.mrk")
    assert [row["record_id"] for row in links() if row["status"] == "review"] == ["d5"]  # its decision was removed


def test_a_decision_keeps_its_links_without_the_index(done, row_for):
    shutil.rmtree("workspace/cache")
    assert row_for("=700  1\\$aOstrander, Wilhelmina,$d1871-1945.")["uri"] == f"{LC}n2099000006"


@pytest.mark.parametrize(
    ("field", "status", "uri"),
    [
        ("=100  1\\$aBrackwater, Ione,$d1921-1998,$eauthor.", "linked", "https://names.example/brackwater"),
        ("=700  1\\$aDunmarrow, Edda,$d1889-1962.", "linked", "http://www.wikidata.org/entity/Q990077"),
        ("=700  1\\$a(唐)柳澄", "linked", f"{TWNAF}990002"),
        ("=700  1\\$aLarkspur, Hesper,$d1910-1980.", "unmatched", ""),
    ],
)
def test_a_decision_on_a_heading_holds_in_a_new_record(row_for, field, status, uri):
    row = row_for(field)
    assert (row["status"], row["uri"]) == (status, uri)


def test_a_decision_on_a_bare_name_is_only_offered_in_a_new_record(row_for):
    row = row_for("=700  1\\$aHale, Tom.")
    assert (row["status"], row["candidates"].split()[0]) == ("review", f"{LC}n2099000003")


def test_the_history_of_decisions_is_whole(done):
    in_force, history = listed(done), listed(done, "--all")
    superseded, removed = (row for row in history if row not in in_force)
    assert len(history) == 16
    assert f"{LC}n2099000009" in superseded[1] and "superseded" in superseded[2]
    assert f"{LC}n2099000010" in removed[1] and "removed by mei" in removed[2]
    assert {row[3] for row in history} == {"mei", "jo"}
    assert all(row[4].startswith("2026-12-20") for row in history)


def test_the_export_holds_what_the_workspace_does(done):
    stored = listed(done)
    done("decisions", "import", "decisions.json")
    assert listed(done) == stored
    done("decisions", "import", "decisions.json", "--workspace", "other")
    assert listed(done, "--workspace", "other") == stored


@pytest.mark.parametrize("options", [[], ["--offline"]])
def test_cached_replies_answer_without_a_request(done, options):
    with Imitation() as server:
        done("run", "live.mrk", "-o", "out.mrk", *server.arguments(), *options)
    assert not server.requests
    assert fields("out.mrk") == fields("live-linked.mrk")
    assert [row["status"] for row in links() if row["heading"].startswith("Nobody")] == ["unmatched"]


def test_undo_gives_the_inputs_bytes(done):
    done("undo", "catalogue-linked.mrc", "--report", "report", "-o", "back.mrc")
    assert Path("back.mrc").read_bytes() == Path("catalogue.mrc").read_bytes()


def test_the_report_opens_for_review(done):
    assert "review.csv" in done("review", "report").out


@pytest.mark.parametrize("later_run", [False, True])
def test_the_filled_sheet_imports(done, later_run):
    if later_run:
        done("run", "catalogue.mrc", "-o", "out.mrk", "--report", "report")
    before = listed(done)
    done("review", "report", "--import", "review-filled.csv")
    assert {row[0]: (row[1].split()[0], row[2]) for row in listed(done) if row not in before} == {
        "林安": (f"{TWNAF}990005", "record c5"),
        "Pellworth, Ansgar": ("none", "record c4"),
        "Fennimore, Osric, 1831-1898": ("https://names.example/fennimore", "every record"),
    }


@pytest.fixture
def with_sources(library):
    """The folder as the release had it. Its run.json still names /library, so to the report this is a move."""
    (library / "sources").mkdir()
    shutil.copy("genres.csv", "sources")


@pytest.mark.parametrize("lost", ["output", "source"])
def test_apply_refuses_a_replaced_output_or_a_lost_source(cli, done, with_sources, lost):
    if lost == "source":
        done("index", "remove", "lcnaf")  # A few of its service's replies are still in the cache.
    else:
        shutil.copy("catalogue.mrc", "catalogue-linked.mrc")
    before = Path("catalogue-linked.mrc").read_bytes()
    ending = cli("review", "--apply")
    assert (ending.status, "not written again" in ending.err) == (1, True)
    assert Path("catalogue-linked.mrc").read_bytes() == before


def test_apply_makes_the_run_again_with_its_options(done, with_sources):
    before = with_dates_kept(marc_fields("catalogue-linked.mrc"))
    done("review", "report", "--import", "review-filled.csv", "--apply")
    after = marc_fields("catalogue-linked.mrc")
    assert [field for field in before if field not in after] == [
        "=700  1\\$a林安",
        "=700  1\\$aFennimore, Osric,$d1831-1898.",
    ]
    assert {f"{TWNAF}990005", "https://names.example/fennimore"} <= {row["uri"] for row in links("report")}


def test_a_run_over_the_hubs_changes_nothing(done):
    done("run", "works-linked.mrk", "-o", "out.mrk", HUBS)
    assert Path("out.mrk").read_bytes() == Path("works-linked.mrk").read_bytes()
    assert summary(Path("out-report"))["records_changed"] == 0


def test_the_same_hubs_are_minted(done):
    done("run", "works.mrk", "-o", "out.mrk", HUBS)
    # The release left a role word in one label.
    assert fields("out.mrk") == [line.replace("顾兰台著. ", "顾兰台. ") for line in fields("works-linked.mrk")]
