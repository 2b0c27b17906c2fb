import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from pyoxigraph import RdfFormat, parse, serialize

from enrich.common.settings import Settings
from enrich.marc.field import Field
from enrich.marc.record import Record, field_text
from enrich.rdf import export
from enrich.rdf.reading import NumberedRecord
from enrich.rdf.terms import PREFIXES
from tests.support import record_text, write

BASE = "https://library.example/record/"
THING = "https://example.org/thing/1"
FORMATS = (RdfFormat.TURTLE, RdfFormat.N_TRIPLES, RdfFormat.JSON_LD, RdfFormat.RDF_XML)
BOOK = record_text("=001  b1", '=245  10$a紅樓夢 <&"> {bsol}', f"=650  \\0$aLove$0{THING}")
UNREADABLE = "=LDR  broken\nthis is no field\n\n"


def test_every_format_holds_the_same_statements(exported, tmp_path):
    graphs = [exported(BOOK, name=f"out.{ending}") for ending in ("ttl", "nt", "jsonld", "rdf", "xml")]
    assert ("b1", "rdfs:label", '紅樓夢 <&"> \\') in graphs[0]
    assert all(graph == graphs[0] for graph in graphs)
    assert json.loads((tmp_path / "out.jsonld").read_bytes())
    assert etree.parse(tmp_path / "out.rdf").getroot().tag.endswith("}RDF")


def test_the_output_can_be_compressed_or_piped(cli, tmp_path):
    source = write(tmp_path / "in.mrk", BOOK)
    cli("export", source, "-o", tmp_path / "out.nt.gz", "--base", BASE.rstrip("/"))
    piped = cli("export", source, "-o", "-", "--format", "nt", "--base", BASE).out
    assert f"<{BASE}b1>" in piped
    assert gzip.decompress((tmp_path / "out.nt.gz").read_bytes()).decode() == piped


TEXT = st.text(st.sampled_from('a1 /#%<>"\\{|^`[].:-\t\n\r\0\x1b\x7f\x85\ufffe\uffff紅&'), max_size=8)
STARTS = ("", "http://", "http://x.org/", "http://x.org/a", "http://viaf.org/viaf/", PREFIXES["rdf"], PREFIXES["bf"])
VALUE = st.builds(str.__add__, st.sampled_from(STARTS), TEXT)
SUBFIELDS = st.lists(st.tuples(st.sampled_from("aat0014"), VALUE), min_size=2, max_size=6)
TAGS = ["024", "046", "100", "153", "245", "400", "550", "650", "670", "700", "758", "852"]
FIELD = st.builds(Field, st.sampled_from(TAGS), st.just("1 "), SUBFIELDS)


@given(TEXT, st.lists(FIELD, min_size=3, max_size=8), st.sampled_from("azw"))
def test_nothing_in_a_record_breaks_the_file(number, fields, kind):
    encoded = [("001", number.encode()), *((field.tag, field_text(field).encode()) for field in fields)]
    job = export.Export(BASE, "links", Settings(), lambda message: None)
    record = Record(f"00000n{kind}m a2200000 i 4500", encoded)
    triples = list(job.triples([NumberedRecord(1, record, record)]))
    for format in FORMATS:
        written = serialize(triples, format=format, prefixes=PREFIXES)
        assert {quad.triple for quad in parse(written, format)} == set(triples)
    assert etree.fromstring(written) is not None


def test_a_malformed_uri_is_named_and_the_rest_of_its_field_kept(exported):
    graph = exported(record_text("=001  b1", f"=700  1\\$aA$4http://x.org/12$0http://x.org/a b$1{THING}"), name="o.rdf")
    assert ("b1", "rdaw:P10311", THING) in graph
    assert "Record 1, field 700" in exported.err
    assert "Malformed URIs left out: 2." in exported.err


def test_records_without_an_001_of_their_own_stay_apart(exported):
    records = (record_text(*lines, "=245  00$aT") for lines in (["=001  a b/c"], ["=001  a b/c"], []))
    graph = exported(UNREADABLE, *records, status=3)
    assert {subject for subject, _, _ in graph} == {"a%20b%2Fc", "position/3", "position/4"}


def test_an_unreadable_record_is_named_and_the_others_exported(exported):
    assert exported(BOOK, UNREADABLE, status=3) != set()
    assert exported.err.count("in.mrk: record 2 cannot be read") == 1


def test_a_deleted_record_is_passed_over(exported):
    assert exported(BOOK.replace("00000nam", "00000dam")) == set()
    assert "passed over: 1" in exported.err


def test_a_failed_export_leaves_the_earlier_one(cli, tmp_path):
    output = write(tmp_path / "out.ttl", "earlier")
    ending = cli("export", write(tmp_path / "in.mrk", UNREADABLE), "-o", output, "--base", BASE)
    assert (ending.status, output.read_text()) == (1, "earlier")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.mrk", "out.ttl"]


@pytest.mark.parametrize(
    ("output", "options", "said"),
    [
        ("in.xml", ("--base", BASE), "would replace"),
        ("out.csv", ("--base", BASE), "must end in .ttl"),
        ("out.ttl", ("--base", "library.example"), "give a whole URI"),
        ("out.ttl", ("--base", "https://library.example/a b/"), "give a whole URI"),
        ("out.ttl", ("--base", "https://library.example/r#", "--model", "bibframe"), "cannot hold #"),
        ("out.ttl", ("--base", BASE, "--model", "bibframe", "--set", "export.call_number=shelf"), "such as 945ab"),
    ],
)
def test_wrong_usage_is_explained(cli, tmp_path, output, options, said):
    source = write(tmp_path / "in.xml", BOOK)
    ending = cli("export", source, "-o", tmp_path / output, *options)
    assert (ending.status, said in ending.err) == (2, True)
    assert source.read_text(encoding="utf-8") == BOOK


def test_cmarc_from_a_pipe_is_refused_rather_than_half_read(cli, tmp_path, monkeypatch):
    cmarc = record_text("=001  c1", "=200  1\\$a紅樓夢", leader="=LDR  00000nam0\\2200000\\\\\\450\\")
    with write(tmp_path / "in.mrk", cmarc).open(encoding="utf-8") as pipe:
        monkeypatch.setattr("sys.stdin", pipe)
        hubs = "works.hub_base=https://library.example/hub/"
        ending = cli("export", "-", "-o", tmp_path / "out.ttl", "--base", BASE, "--set", hubs)
    assert (ending.status, "Save them to a file" in ending.err) == (2, True)
