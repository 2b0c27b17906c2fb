import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from pyoxigraph import QueryResultsFormat, RdfFormat, Store, parse, parse_query_results

from enrich.site.query_process import Question, answer
from tests.enrich.site.serving import (
    BASE,
    DREAM,
    LIMITS,
    MARKUP,
    serving,
    texts,
)

TITLE = f"SELECT ?title WHERE {{ <{BASE}b1> rdfs:label ?title }}"
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"
GREEDY = (
    "ASK { BIND(STR(RAND()) AS ?s0) "
    + " ".join(f"BIND(CONCAT(?s{n}, ?s{n}) AS ?s{n + 1})" for n in range(26))
    + ' FILTER(CONTAINS(?s26, "x")) }'
)


def test_the_three_ways_to_send_a_query(site):
    direct = site.post("/sparql", content=TITLE, headers={"Content-Type": "application/sparql-query; charset=UTF-8"})
    for response in (site.get("/sparql", params={"query": TITLE}), site.post("/sparql", data={"query": TITLE}), direct):
        assert response.headers["content-type"] == "application/sparql-results+json"
        assert response.json()["results"]["bindings"] == [{"title": {"type": "literal", "value": "紅樓夢"}}]


def test_each_form_of_query_has_its_formats(site):
    def ask(query, accept):
        return site.get("/sparql", params={"query": query}, headers={"Accept": accept})

    for format in (QueryResultsFormat.XML, QueryResultsFormat.TSV):
        rows = parse_query_results(ask(TITLE, format.media_type).content, format)
        assert [row["title"].value for row in rows] == ["紅樓夢"]
    assert ask(TITLE, "text/csv").text == "title\r\n紅樓夢\r\n"
    assert ask("ASK { ?s ?p ?o }", "*/*").json()["boolean"] is True
    assert ask("SELECT * {}", "*/*").json()["results"]["bindings"] == [{}]
    assert ask("SELECT ?x {}", "*/*").json()["results"]["bindings"] == [{}]
    for accept, format in (("*/*", RdfFormat.TURTLE), ("application/ld+json", RdfFormat.JSON_LD)):
        assert "紅樓夢" in {quad.object.value for quad in parse(ask("DESCRIBE <b1>", accept).content, format)}
    assert ask(TITLE, "text/turtle").status_code == 406


def test_the_forms_examples_all_find_something(site):
    examples = site.page("/sparql").xpath("//main//li/a/@href")
    assert len(examples) == 4
    assert all(site.page(example).xpath("//td") for example in examples)


def test_the_form_shows_text_as_text_and_errors_beside_the_query(site):
    page = site.page("/sparql", params={"query": f"DESCRIBE <{BASE}x1> # </textarea><script>"})
    assert MARKUP in texts(page, "//td")
    assert not page.xpath("//script")
    page = site.page("/sparql", 400, params={"query": "SELECT"})
    assert texts(page, "//aside")[0].startswith("The query has a syntax error")
    assert texts(page, "//textarea") == ["SELECT"]


@pytest.mark.parametrize("form", ["SELECT * WHERE", "CONSTRUCT WHERE"])
def test_too_many_rows_are_refused_and_never_cut_in_silence(site, form):
    at_limit, past = (f"{form} {{ ?s ?p ?o }} LIMIT {rows}" for rows in (LIMITS.rows, LIMITS.rows + 1))
    assert site.get("/sparql", params={"query": at_limit}).status_code == 200
    refused = site.get("/sparql", params={"query": past})
    assert (refused.status_code, "more than 50 rows" in refused.text) == (422, True)
    page = site.page("/sparql", params={"query": past})
    assert len(page.xpath("//tr[td]")) == 50
    assert "Only the first 50 rows" in page.text_content()


@pytest.fixture(scope="module")
def listener():
    """A server of our own that counts the requests that reach it."""

    class Counting(BaseHTTPRequestHandler):
        def do_POST(self):
            self.server.requests += 1
            self.send_error(404)

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Counting) as server:
        server.requests, server.address = 0, f"http://127.0.0.1:{server.server_port}/"
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?s ?p ?o }",
        "sErViCe#comment\nSILENT<URL>{}",
        "SERVICESILENT<URL>{}",
        "SERVICE:x{}",
        "OPTIONAL { ?s ?p 1 }.SERVICE<URL>{}",
        "FILTER(1<2)SERVICE:x#>\n{}",
        'BIND("""#"\'""" AS ?a) SERVICE <URL> {} BIND("\'" AS ?b)',
        "FILTER EXISTS { { SELECT * { SERVICE <URL> {} } } }",
    ],
)
def test_service_is_refused_however_it_is_spelt(listener, pattern):
    query = f"PREFIX : <URL> ASK {{ {pattern} }}".replace("URL", listener.address)
    before = listener.requests
    assert answer(Store(), Question(query, BASE, {}, "text/csv", "", 9, 9)).refusal[:2] == (403, "no_service")
    assert listener.requests == before
    with suppress(OSError, RuntimeError):
        Store().query(query)
    assert listener.requests > before, "unguarded, this spelling does fetch"


def test_nothing_fetches_or_updates(site, listener):
    url, before = listener.address, listener.requests
    queries = [
        *(f"ASK {{ {word} <{url}> {{}} }}" for word in ("SERVICE", r"\u0053ERVICE", r"SER\U00000056ICE")),
        *(f"ASK {words} <{url}> {{}}" for words in ("FROM", "from named", r"F\u0052OM")),
        *(f"LOAD <{url}>", "DELETE WHERE { ?s ?p ?o }", "ASK {}; DROP ALL", "INSERT DATA { <a> <b> <c> }"),
    ]
    responses = [
        *(site.post("/sparql", data={"query": query}) for query in queries),
        site.post("/sparql", data={"update": f"LOAD <{url}>"}),
        site.post("/sparql", content="DROP ALL", headers={"Content-Type": "application/sparql-update"}),
        *(site.get("/sparql", params={"query": "ASK {}", f"{name}-graph-uri": url}) for name in ("default", "named")),
    ]
    assert {response.status_code for response in responses} == {400, 403}
    assert listener.requests == before
    assert "紅樓夢" in site.get("/sparql", params={"query": TITLE}).text


def test_the_words_are_allowed_where_they_are_no_keywords(site):
    query = """PREFIX service: <http://x.example/from/service#>
        SELECT ?service { BIND("Civil service from 1900" AS ?service) FILTER(service:from != <from>) } # SERVICE"""
    assert "Civil service from 1900" in site.get("/sparql", params={"query": query}).text


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
def test_the_process_could_not_connect_even_if_a_query_got_through(listener):
    before = listener.requests
    code = "from enrich.site.query_process import *; forbid_connections(); print('ready'); Store().query(sys.argv[1])"
    query = f"ASK {{ SERVICE <{listener.address}> {{}} }}"
    ending = subprocess.run([sys.executable, "-c", code, query], capture_output=True, text=True)
    assert (ending.stdout, ending.returncode, listener.requests) == ("ready\n", 1, before)


def test_malformed_requests_are_told_so(site):
    assert site.get("/sparql").status_code == 400
    assert site.get("/sparql?query=ASK{}&query=ASK{}").status_code == 400
    assert site.get("/sparql?query=%ff").status_code == 400
    assert site.post("/sparql", json={"query": "ASK {}"}).status_code == 415
    assert site.put("/sparql").status_code == 405


def test_a_runaway_query_is_stopped_while_pages_are_served(published):
    with serving(published, LIMITS._replace(seconds=0.5)) as site, ThreadPoolExecutor() as threads:
        runaway = threads.submit(site.post, "/sparql", data={"query": RUNAWAY})
        assert site.get(DREAM).status_code == 200
        assert "stopped at its limit of 0.5 seconds" in runaway.result().text


def test_the_endpoint_outlives_a_greedy_query_and_a_crash(published):
    with serving(published, LIMITS._replace(megabytes=120)) as site:
        assert "limit of 120 MB" in site.post("/sparql", data={"query": GREEDY}).text
        nested = {"content": "ASK " + "{" * 400_000, "headers": {"Content-Type": "application/sparql-query"}}
        assert site.post("/sparql", **nested).status_code in (400, 422)
        assert "紅樓夢" in site.post("/sparql", data={"query": TITLE}).text
