"""The whole command, over real HTTP, against the imitation of the four services."""

import re
import threading
import time

import pytest

from reconcilers.common.config import rule_table
from tests.imitation.replies import sru, statement
from tests.imitation.server import FAULTS, SERVICES
from tests.imitation.world import Thing, everywhere, isni_number
from tests.support import csv_rows, field_lines, record_text, table, write

AUSTEN = everywhere(1, "Austen, Jane", "1775-1817")
NAMESAKE = everywhere(2, "Austen, Jane", "1901-1980")
NOT_IN_LC = everywhere(3, "Okonkwo-Baird, Thandiwe", "1950-2011", lccn="")
ONLY_VIAF = Thing("Lindqvistova, Ottoline", "1880-1961", viaf="9999159477794927990009")
ONLY_ISNI = Thing("Marchetti-Oduya, Prosper", "1902-1977", isni=isni_number(5))
CATS = Thing("Cats--Anatomy", tag="150", lccn="sh85000001")
NOVELS = Thing("Novels", tag="155", lccn="gf2015000001")
MIXED = [AUSTEN, NOT_IN_LC, ONLY_VIAF, ONLY_ISNI]


def name_field(thing, tag="700"):
    return f"={tag}  1\\$a{thing.name},$d{thing.dates}."


MIXED_FIELDS = [*map(name_field, MIXED), "=700  1\\$aNobody, Atall,$d1900-1950.", "=650  \\0$aCats$xAnatomy."]


@pytest.fixture
def run(cli, server, tmp_path):
    """Runs these fields, each in a record of its own. Gives the fields written, and the rows of links.csv."""

    def run(fields, *options, workspace="library", **settings):
        given = write(tmp_path / "in.mrk", *(record_text("=245  00$aA title.", field) for field in fields))
        run.ending = cli(
            "run", given, "-o", tmp_path / "out.mrk", "--report", tmp_path / "report",
            "--workspace", tmp_path / workspace, *server.arguments(**settings), *options,
        )  # fmt: skip
        assert run.ending.status == 0, run.ending.err
        written = [line for line in field_lines(tmp_path / "out.mrk") if line[1:4] not in ("245", "758")]
        return written, [row for row in csv_rows(tmp_path / "report" / "links.csv") if row["tag"] not in ("245", "758")]

    return run


def statuses(rows):
    return [row["status"] for row in rows]


def test_a_dated_name_gets_four_links_in_three_requests(run, server):
    server.things = [AUSTEN, NAMESAKE]
    written, _ = run([name_field(AUSTEN, "100")])
    assert written == [name_field(AUSTEN, "100") + AUSTEN.links]
    assert [request.service for request in server.requests] == ["loc", "wikidata", "wikidata"]
    assert "roughly" in run.ending.err + run.ending.out


def test_each_service_gives_what_only_it_has_and_a_second_run_asks_nothing(run, server):
    server.things = [*MIXED, NAMESAKE, CATS]
    first = run(MIXED_FIELDS)
    assert first[0] == [*(name_field(one) + one.links for one in MIXED), MIXED_FIELDS[4], MIXED_FIELDS[5] + CATS.links]
    assert statuses(first[1])[4] == "unmatched"
    server.heal()
    assert run(MIXED_FIELDS) == first
    assert run(MIXED_FIELDS, "--offline") == first
    assert run(first[0])[0] == first[0]
    assert not server.requests


@pytest.mark.parametrize("fault", [*FAULTS, "cut off", "half", "hang"])
def test_an_outage_defers_everything_and_leaves_no_trace(run, server, fault):
    server.things = [AUSTEN, ONLY_VIAF, ONLY_ISNI]
    fields = list(map(name_field, server.things))
    server.fail(fault)
    written, rows = run(fields, timeout=0.02 if fault == "hang" else 15)
    assert (written, set(statuses(rows))) == (fields, {"deferred"})
    assert all(len(server.asked(service)) <= 12 for service in SERVICES)
    server.heal()
    assert run(fields)[0] == [name_field(one) + one.links for one in server.things]


@pytest.mark.parametrize("service", SERVICES)
def test_with_one_service_down_nothing_is_wrong_and_the_next_run_equals_a_clean_one(run, server, service):
    server.things = [*MIXED, NAMESAKE, CATS]
    clean = run(MIXED_FIELDS, workspace="clean")
    server.fail("web page", service)
    written, rows = run(MIXED_FIELDS)
    assert "unmatched" not in statuses(rows)
    assert all(set(got.split("$")) <= set(right.split("$")) for got, right in zip(written, clean[0], strict=True))
    server.heal()
    assert run(MIXED_FIELDS) == clean


def test_isnis_silent_quota_defers(run, server):
    server.things = [ONLY_ISNI]
    server.fail((200, sru(1)), "isni")
    _, rows = run([name_field(ONLY_ISNI)])
    assert statuses(rows) == ["deferred"]
    assert "quota" in rows[0]["reasons"]


def test_a_lesser_source_gives_no_authority_while_the_preferred_one_is_down(run, server, tmp_path):
    server.things = [AUSTEN]
    table = write(tmp_path / "own.csv", 'name,uri\n"Austen, Jane, 1775-1817",https://example.org/names/1\n')
    server.fail("403", "loc")
    written, rows = run([name_field(AUSTEN)], "--authority", f"own={table}")
    assert "$0" not in written[0]
    assert statuses(rows) == ["deferred"]


def test_runs_that_are_cut_short_carry_on_from_the_cache(run, server):
    server.things = [AUSTEN]
    for made in range(1, 4):
        written, _ = run([name_field(AUSTEN)], "--max-requests", 1)
        assert len(server.requests) == made
    assert written == [name_field(AUSTEN) + AUSTEN.links]


def quills(count):
    return [
        everywhere(at, f"Quill{chr(97 + at // 26)}{chr(97 + at % 26)}, Ada", f"{1800 + at}-{1870 + at}")
        for at in range(10, 10 + count)
    ]


@pytest.mark.parametrize("in_a_round", [5, 1000])
def test_a_limit_is_spent_on_finishing_the_most_used_headings(run, server, monkeypatch, in_a_round):
    monkeypatch.setattr("enrich.pipeline.prefetch._HEADINGS_IN_A_ROUND", in_a_round)
    server.things = quills(20)
    favourite = server.things[-1]
    written, rows = run(list(map(name_field, [*server.things, favourite])), "--max-requests", 12)
    assert written[-1] == name_field(favourite) + favourite.links
    assert sum("$0" in field and "$1" not in field for field in written) <= 1
    assert len(server.requests) == 12
    assert "limit on requests" in rows[-3]["reasons"]


def test_a_stale_miss_is_asked_about_again_but_a_hit_is_not(run, server, monkeypatch):
    server.things = [AUSTEN]
    fields = [name_field(AUSTEN), name_field(NOT_IN_LC)]
    assert statuses(run(fields)[1]) == ["linked", "unmatched"]
    server.things.append(NOT_IN_LC)
    server.heal()
    later = time.time() + 10 * 86400
    monkeypatch.setattr(time, "time", lambda: later)
    assert statuses(run(fields)[1]) == ["linked", "linked"]
    assert not any("Austen" in str(request.query) for request in server.requests)


def test_the_forecast_is_right_within_a_third(run, server):
    server.things = [*quills(30), CATS]
    run([*map(name_field, server.things[:-1]), *(f"=650  \\0$aCats$x{part}." for part in ("Anatomy", "Law", "Food"))])
    forecast = int(re.search(r"33 headings: roughly (\d+) requests", run.ending.err)[1])
    assert abs(forecast - len(server.requests)) < len(server.requests) / 3
    assert "index download" not in run.ending.err


@pytest.mark.parametrize(("language", "opening"), [("en", "requests, 3 hours."), ("zh-TW", "需時約 3 小時")])
def test_a_forecast_of_over_an_hour_names_the_download(run, language, opening):
    run(list(map(name_field, quills(40))), "--max-requests", 1, f"--set=language={language}", interval=200)
    assert opening in run.ending.err
    assert "marc-enrich index download lcnaf " in run.ending.err


def test_headings_that_failed_before_are_asked_last(run, server):
    server.things = quills(13)
    fields = list(map(name_field, server.things))
    sound = [thing.name.replace(",", "") for thing in server.things[11:]]
    server.fault = lambda request: "403" if request.service == "loc" and request.query.get("q") not in sound else None
    assert statuses(run(fields)[1]) == ["deferred"] * 13
    assert statuses(run(fields)[1]) == ["deferred"] * 11 + ["linked"] * 2
    server.heal()
    assert run(fields)[0] == [name_field(one) + one.links for one in server.things]


def test_loaded_names_gain_their_items_in_batches_without_waiting_for_viaf(run, server, tmp_path, monkeypatch):
    monkeypatch.setattr("enrich.pipeline.prefetch._HEADINGS_IN_A_ROUND", 20)
    known = quills(40)
    server.things = known[::2]
    loaded = table(tmp_path / "lc.csv", ("type", "uri", "name"), *(("person", t.lc_uri, t.heading) for t in known))
    was_told, waited = threading.Event(), []
    monkeypatch.setattr("enrich.cli.running.warn", lambda text: "loses nothing" in text and was_told.set())

    def hold_viaf(request):
        if request.service == "viaf" and not waited:
            waited.append((was_told.wait(10), len(server.asked("wikidata"))))

    server.fault = hold_viaf
    written, _ = run(list(map(name_field, known)), f"--authority=lcnaf={loaded}", daily_budget=5)
    assert written[::2] == [name_field(one) + one.links for one in server.things]
    assert (waited, len(server.asked("wikidata"))) == ([(True, 4)], 4)


def test_what_only_lcs_record_has_is_fetched_when_it_is_asked_for(run, server):
    server.things = [AUSTEN]
    run([name_field(AUSTEN)])
    written, _ = run([name_field(AUSTEN)], "--set=links.things=lcrwo")
    assert written == [f"{name_field(AUSTEN)}$0{AUSTEN.lc_uri}$1{AUSTEN.agent_uri}"]


def test_a_fields_own_identifier_is_held_against_lcs_full_record(run, server):
    server.things = [Thing(AUSTEN.name, AUSTEN.dates, lccn=AUSTEN.lccn, lc_links=("http://viaf.org/viaf/7001",))]
    _, rows = run([name_field(AUSTEN) + "$1http://viaf.org/viaf/7777"])
    assert [request.path.endswith(".json") for request in server.asked("loc")] == [False, True]
    assert "7001" in rows[0]["reasons"]


def test_a_works_hub_is_sought_before_viaf_is_asked(run, server):
    hub = "09ebf9a4-26a0-576b-20d4-3c71d6255c07"
    server.things = [Thing("Austen, Jane", "1775-1817", title="Emma", lccn="n90000013", hub=hub, viaf="7013")]
    (written,), _ = run(["=700  12$aAusten, Jane,$d1775-1817.$tEmma."])
    assert hub in written
    assert "viaf/7013" in written
    assert [request.service for request in server.requests if request.service != "wikidata"] == ["loc", "loc", "viaf"]


def test_a_name_whose_item_lacks_its_lccn_still_gains_every_link(run, server):
    server.things = [everywhere(1, "Austen, Jane", "1775-1817", claims={"P244": []})]
    assert run([name_field(AUSTEN)])[0] == [name_field(AUSTEN) + AUSTEN.links]


def test_a_reconciliation_candidate_is_told_apart_by_its_description(run, server):
    server.things = [Thing("王守仁", description=f"{life}| 學者") for life in ("1901-1980", "1472-1528")]
    ldt = [f"--set=sources.ldt.{setting}" for setting in (f"base_url={server.url}", "interval=0", "enabled=true")]
    assert run(["=700  1\\$a王守仁,$d1472-1528"], *ldt)[0][0].endswith("$0https://ld.ncl.edu.tw/authority/2")


def test_many_names_cross_to_wikidata_in_batches_while_lc_is_still_being_asked(run, server, monkeypatch):
    monkeypatch.setitem(rule_table("services")["services"]["wikidata"], "identifiers_at_once", 25)
    server.things = quills(60)
    wikidata_was_asked = threading.Event()
    overlapped = []

    def hold_the_last_name(request):
        if request.service == "wikidata":
            wikidata_was_asked.set()
        elif request.query.get("q") == server.things[-1].name.replace(",", ""):
            overlapped.append(wikidata_was_asked.wait(10))

    server.fault = hold_the_last_name
    written, _ = run(list(map(name_field, server.things)))
    assert overlapped == [True]
    assert written == [name_field(one) + one.links for one in server.things]
    assert (len(server.asked("loc")), len(server.asked("viaf")), len(server.asked("isni"))) == (60, 0, 0)
    assert len(server.asked("wikidata")) == 6


def test_search_syntax_in_a_heading_stays_text(run, server):
    name = 'Smith & Sons "A/B" | Co* ?x=1#top'
    server.things = [AUSTEN]
    _, rows = run([f"=710  2\\$a{name}"])
    assert statuses(rows) == ["unmatched"]
    assert server.asked("loc")[0].query["q"] == "Smith Sons A B Co x 1 top"
    assert server.asked("wikidata")[0].query["search"] == name
    assert server.asked("viaf")[0].query["query"] == 'local.corporateNames all "Smith Sons A B Co x 1 top"'
    assert server.asked("isni")[0].query["query"] == 'pica.nw = "Smith & Sons A/B | Co x=1#top"'


def test_a_text_control_number_gains_its_uri_with_no_request(run, server):
    written, _ = run(["=650  \\7$aCats.$2fast$0(OCoLC)fst00849374"])
    assert written[0].endswith("$0http://id.worldcat.org/fast/849374")
    assert not server.requests


def test_an_identifier_on_the_field_is_a_starting_point(run, server):
    server.things = [AUSTEN]
    field = "=700  1\\$aAusten, Jane.$1http://www.wikidata.org/entity/Q9001"
    written, _ = run([field])
    assert set(written[0].split("$")) == set((field + AUSTEN.links).split("$"))
    assert not any("suggest2" in request.path for request in server.requests)


def test_a_merged_item_is_written_as_its_survivor(run, server):
    server.things = [
        everywhere(1, "Austen, Jane", "1775-1817", former=("Q77",), lc_links=("http://www.wikidata.org/entity/Q77",))
    ]
    assert run([name_field(AUSTEN) + f"$0{AUSTEN.lc_uri}"])[0] == [name_field(AUSTEN) + AUSTEN.links]


def test_an_item_of_other_dates_that_claims_the_lccn_gives_nothing(run, server):
    server.things = [
        Thing(AUSTEN.name, AUSTEN.dates, lccn=AUSTEN.lccn),
        everywhere(2, "Austen, Jane", "1901-1980", lccn="", claims={"P244": [statement(AUSTEN.lccn)]}),
    ]
    written, rows = run([name_field(AUSTEN)])
    assert written == [name_field(AUSTEN) + f"$0{AUSTEN.lc_uri}"]
    assert "Q9002" in rows[0]["reasons"]


def test_a_disambiguation_page_that_lc_cites_is_not_written(run, server):
    server.things = [
        Thing(AUSTEN.name, AUSTEN.dates, lccn=AUSTEN.lccn, lc_links=("http://www.wikidata.org/entity/Q8",)),
        Thing(AUSTEN.name, item="Q8", classes=("Q4167410",)),
    ]
    written, rows = run([name_field(AUSTEN) + f"$0{AUSTEN.lc_uri}"])
    assert written == [name_field(AUSTEN) + f"$0{AUSTEN.lc_uri}"]
    assert "disambiguation page" in rows[0]["reasons"]


def test_a_deleted_item_that_lc_cites_is_not_written(run, server):
    server.things = [
        Thing(AUSTEN.name, AUSTEN.dates, lccn=AUSTEN.lccn, lc_links=("http://www.wikidata.org/entity/Q8",))
    ]
    written, rows = run([name_field(AUSTEN) + f"$0{AUSTEN.lc_uri}"])
    assert written == [name_field(AUSTEN) + f"$0{AUSTEN.lc_uri}"]
    assert "wikidata has no such record" in rows[0]["reasons"]


def test_of_two_viaf_ids_the_cluster_that_holds_the_lccn_is_taken(run, server):
    server.things = [
        everywhere(1, "Austen, Jane", "1775-1817", claims={"P214": [statement("7777"), statement("7001")]})
    ]
    written, _ = run([name_field(AUSTEN)])
    assert written == [name_field(AUSTEN) + AUSTEN.links]
    again, rows = run(written)
    assert (again, "7777" in rows[0]["reasons"]) == (written, False)
    assert [request.path for request in server.asked("viaf")] == [f"/viaf/lccn/{AUSTEN.lccn}"]


@pytest.mark.parametrize("fault", [None, "503", (404, {})], ids=["a third", "down", "none"])
def test_two_viaf_ids_that_viaf_does_not_settle_are_both_left_out(run, server, fault):
    server.things = [
        everywhere(1, "Austen, Jane", "1775-1817", claims={"P214": [statement("7002"), statement("7777")]})
    ]
    server.fail(fault, "viaf")
    written, rows = run([name_field(AUSTEN)])
    assert written == [name_field(AUSTEN) + AUSTEN.links.replace("$1http://viaf.org/viaf/7001", "")]
    assert "7777" in rows[0]["reasons"]


@pytest.mark.parametrize("dates", ["", "1901-1980"])
def test_an_undifferentiated_name_is_not_linked(run, server, dates):
    server.things = [everywhere(1, "Wolstenholme, Peregrine", dates, undifferentiated=True)]
    field = name_field(server.things[0]).replace(",$d.", ".")
    assert run([field])[0] == [field]


def test_a_chinese_heading_is_found_by_its_han_form(run, server):
    cao = everywhere(8, "Cao, Xueqin", "1715-1763", variants=("曹雪芹, 1715-1763",), labels={"zh": "曹雪芹"})
    server.things = [cao]
    assert run(["=700  1\\$a曹雪芹,$d(清)"])[0] == ["=700  1\\$a曹雪芹,$d(清)" + cao.links]


def test_bodies_places_genres_and_works(run, server):
    body = everywhere(11, "Bodleian Library", tag="110", classes=("Q7075",))
    place = everywhere(
        12, "Afsluitdijk (Netherlands)", tag="151", isni="", classes=("Q515",), labels={"en": "Afsluitdijk"}
    )
    work = Thing("Austen, Jane", "1775-1817", title="Emma", lccn="n90000013")
    server.things = [AUSTEN, body, place, work, NOVELS]
    fields = [
        "=710  2\\$aBodleian Library.",
        "=651  \\0$aAfsluitdijk (Netherlands)",
        "=700  12$aAusten, Jane,$d1775-1817.$tEmma.",
        "=655  \\7$aNovels.$2lcgft",
    ]
    assert run(fields)[0] == [field + one.links for field, one in zip(fields, server.things[1:], strict=True)]


def test_ldt_is_off_until_it_is_enabled(run, server):
    server.things = [Thing("王守仁", "1472-1528")]
    ldt = ["--profile", "ncl", f"--set=sources.ldt.base_url={server.url}", "--set=sources.ldt.interval=0"]
    field = "=700  1\\$a王守仁,$d1472-1528"
    assert run([field], *ldt)[0] == [field]
    assert run([field], *ldt, "--set=sources.ldt.enabled=true")[0] == [
        field + "$2twnaf$0https://ld.ncl.edu.tw/authority/1"
    ]
