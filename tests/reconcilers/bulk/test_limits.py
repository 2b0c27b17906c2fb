"""Bulk files past a limit, and RDF/XML that the RDF parser cannot be given as it is."""

import gzip
import json

import pytest

from reconcilers.authority.mads.graph import Value, json_ld_graph, rdf_xml_graph
from reconcilers.authority.mads.rdf_xml import checked
from reconcilers.bulk import bulk_reader, lines
from reconcilers.bulk.nesting import shallow_json
from reconcilers.common import limits
from reconcilers.common.errors import MarcEnrichError

SKOS = "http://www.w3.org/2004/02/skos/core#"
XML = (
    f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="{SKOS}">'
    '<s:Concept rdf:about="http://x.example/1"><s:prefLabel>a</s:prefLabel>%s</s:Concept></rdf:RDF>\n'
)
DEEP_XML = XML % ("<s:broader><s:Concept>" * 200 + "</s:Concept></s:broader>" * 200)
TRIPLE = f'<http://x.example/1> <{SKOS}prefLabel> "a" .\n'
DEEP_TRIPLE = TRIPLE.replace('"a"', "<<( <http://a/a> <http://a/b> " * 70 + '"a"' + " )>>" * 70)
TURTLE = f"@prefix s: <{SKOS}> .\n"
NODE = f'"@id": "http://x.example/1", "{SKOS}prefLabel": "a"'
LINE = f"{{{NODE}}}\n"


def deep_json(depth):
    return f'{NODE}, "http://a/b": ' + '{"http://a/b": ' * depth + '"a"' + "}" * depth


@pytest.fixture
def load(tmp_path):
    def load(content):
        path, load.malformed = tmp_path / "file", []
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return list(bulk_reader(path)(path, "mine", load.malformed.append))

    return load


REFUSED = {
    "rdf/xml": (DEEP_XML, "XML is nested past the limit of 256"),
    "viaf": ("<VIAFCluster>\n" + "<a>" * 300 + "</a>" * 300 + "</VIAFCluster>", "XML is nested past the limit of 256"),
    "json-ld": ("{\n" + deep_json(70) + "}", "JSON is nested past the limit of 64"),
    "remote context": ('{\n"@context": "http://x/", ' + deep_json(5000) + "}", "JSON is nested past the limit of 64"),
    "turtle": (TURTLE + DEEP_TRIPLE, "triples are nested past the limit of 64"),
    "n-triples": (TRIPLE + DEEP_TRIPLE, "triples are nested past the limit of 64"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_document_that_is_nested_too_deep_is_refused(load, name):
    with pytest.raises(MarcEnrichError, match=f"file: .*{REFUSED[name][1]}"):
        load(REFUSED[name][0])


@pytest.mark.parametrize(
    ("good", "bad"),
    [(XML % "", DEEP_XML), (LINE, f"{{{deep_json(70)}}}\n"), (LINE, f"{{{deep_json(5000)}}}\n")],
    ids=range(3),
)
def test_a_line_that_is_nested_too_deep_costs_only_itself(load, good, bad):
    assert len(load(good + bad + good)) == 2
    assert ["line 2: " in message and "past the limit" in message for message in load.malformed] == [True]


def test_brackets_in_text_are_no_nesting(load):
    text = json.dumps(['\\"[{' * 100, "\\", "[" * 100]).encode()
    assert b"".join(shallow_json(text[at : at + 1] for at in range(len(text)))) == text
    assert len(load(TURTLE + TRIPLE.replace('"a"', '"<<The"') * 100)) == 1


@pytest.mark.parametrize("line", [LINE, TRIPLE])
def test_the_limit_on_a_line(load, monkeypatch, line):
    monkeypatch.setattr(lines, "BLOCK", 50)
    monkeypatch.setattr(limits, "BULK_LINE", len(line) - 1)
    assert load(line * 5)
    with pytest.raises(MarcEnrichError, match=r"line 6 is over .* the limit"):
        load(line * 5 + " " + line)


def test_the_limit_on_a_document_that_is_read_whole(load, monkeypatch):
    monkeypatch.setattr(limits, "WHOLE_DOCUMENT", 50)
    with pytest.raises(MarcEnrichError, match=r"one document of over .* the limit"):
        load(f'{{\n"@context": "http://x/", {NODE}}}')


@pytest.mark.parametrize("layout", [XML % "<s:note>%s</s:note>", TURTLE + TRIPLE.replace('"a"', '"%s"')], ids=range(2))
def test_the_limit_on_one_text(load, layout):
    with pytest.raises(MarcEnrichError, match="text of over 8 MB, which is the limit"):
        load(layout % ("x" * (17 << 20)))


def test_a_file_that_unpacks_without_bound_is_refused_before_any_line_is_parsed(load, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_ALLOWANCE", 3 << 20)
    with pytest.raises(limits.PastLimit, match="200 times"):
        load(gzip.compress(LINE.encode() * 3 + b"x\n" * (2 << 20)))
    assert not load.malformed


def test_attributes_that_rdf_does_not_allow(load):
    labels = """<s:altLabel lclang="fr" note='a > b'>b lclang="x"</s:altLabel>
        <s:altLabel xml:lang="de" lclang="en"><![CDATA[<c lclang="x">]]></s:altLabel>"""
    data = (XML % labels).encode()
    expected = [Value('b lclang="x"', "fr"), Value('<c lclang="x">', "de")]
    assert rdf_xml_graph(data)["http://x.example/1"]["altLabel"] == expected
    assert [form.text for form in load(data)[0].variants] == [value.text for value in expected]
    assert b"".join(checked(data[at : at + 1] for at in range(len(data)))) == b"".join(checked([data]))


def test_a_json_number_keeps_its_digits_and_a_node_may_be_described_anywhere():
    data = b'{"@id": "http://x/1", "notation": 857.40, "p": {"@id": "_:2", "notation": 12345678901234567890123}}'
    _, graph = json_ld_graph(data, frozenset(["notation"]))
    assert [node["notation"] for node in graph.values()] == [[Value("857.40")], [Value("12345678901234567890123")]]


def test_lcs_own_rdf_xml(load, shared):
    (entity,) = load((shared / "services/recorded/loc/name-n80115701-lclang.rdf").read_bytes())
    assert entity.preferred.label == "Papps, Ivy, 1947-"
