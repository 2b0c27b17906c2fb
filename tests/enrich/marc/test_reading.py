import gzip
import io
import pickle
import zipfile
from pathlib import Path
from types import SimpleNamespace
from xml.sax.saxutils import escape

import pytest

from enrich.marc import piece as piece_module
from enrich.marc.reading import UnreadableRecord, pieces, records
from reconcilers.common import limits
from reconcilers.common.errors import MarcEnrichError
from tests.marc_files import LEGACY, aleph, book, iso, marc_json, mrk, only, read, saved, shown, xml

FIELDS = [("001", "a 1"), ("100", "1 $a曹雪芹$d清"), ("245", "10$a Rock & <roll>  $bé ")]
XML, JSON = xml(*FIELDS), marc_json(*FIELDS)
PREFIXED = XML.replace("<", "<m:").replace("<m:/", "</m:")
DELETED = '<record><header status="deleted"><identifier>x</identifier></header></record>'
TWO_RECORDS = {
    "iso 2709": iso(*FIELDS) * 2,
    "marcxml": f'<?xml version="1.0"?><collection xmlns="http://www.loc.gov/MARC21/slim">{XML * 2}</collection>',
    "prefix declared outside": f'<m:collection xmlns:m="info:lc/xmlns/marcxchange-v1">{PREFIXED * 2}</m:collection>',
    "commented-out record": f"<collection>{XML}<!-- {XML} -->{XML}</collection>",
    "oai-pmh": f"<OAI-PMH>{DELETED}{f'<record><header/><metadata>{XML}</metadata></record>' * 2}</OAI-PMH>",
    "sru as a string": f"<r>{f'<record><recordData>{escape(XML)}</recordData></record>' * 2}</r>",
    "sru as cdata": f"<r>{f'<record><recordData><![CDATA[{XML}]]></recordData></record>' * 2}</r>",
    "false declaration": f'<?xml version="1.0" encoding="UTF-16"?><c>{XML * 2}</c>',
    "json array": f"[{marc_json(*FIELDS, indent=2)},\n{JSON}]",
    "json lines": f"{JSON}\r\n{JSON}\r\n",
    "marcedit": "\ufeff" + mrk(*FIELDS, line_end="\r\n") * 2,
    "marcedit with no blank line": mrk(*FIELDS)[:-1] * 2,
    "aleph": aleph(*FIELDS) + aleph(*FIELDS, number=2),
}


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


PACKINGS = {
    "plain": lambda data: data,
    "gzip": gzip.compress,
    "zip": lambda data: zipped(records=data),
    "utf-16": lambda data: data.decode("utf-8-sig").encode("utf-16"),
    "utf-16 with no mark": lambda data: data.decode("utf-8-sig").encode("utf-16-be"),
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("name", TWO_RECORDS)
def test_every_format_is_told_from_its_content(tmp_path, name, packing):
    data = TWO_RECORDS[name]
    found, aside = read(tmp_path, PACKINGS[packing](data if isinstance(data, bytes) else data.encode()))
    assert ([shown(record) for record in found], aside) == ([FIELDS, FIELDS], [])


@pytest.mark.parametrize("block", [1, 7, 64])
@pytest.mark.parametrize("name", TWO_RECORDS)
def test_records_may_straddle_the_blocks_that_are_read(tmp_path, monkeypatch, name, block):
    whole = [piece[1:5] for piece in pieces(saved(tmp_path, TWO_RECORDS[name]))]
    monkeypatch.setattr(piece_module, "BLOCK", block)
    monkeypatch.setattr("enrich.marc.reading.BLOCK", 48)
    assert [piece[1:5] for piece in pieces(tmp_path / "input")] == whole


def test_a_piece_says_where_it_is_and_can_go_to_another_process(tmp_path):
    first, second = pieces(saved(tmp_path, book(1) + b"\r\n" + book(2)))
    assert (second.position, second.offset, second.data) == (2, len(book(1)) + 2, book(2))
    assert pickle.loads(pickle.dumps(first)) == first


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=io.BytesIO(gzip.compress(book(1)))))
    assert [record.control("001") for record in records(Path("-"))] == ["b1"]


def test_a_zip_gives_all_its_records_and_names_what_it_passes_over(tmp_path):
    found, _ = read(tmp_path, zipped(a=book(1), readme="Our records", b=gzip.compress(XML.encode())))
    assert [record.control("001") for record in found] == ["b1", "a 1"]
    assert "readme holds no MARC records" in found[-1].warnings[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"name,uri\nAusten,x\n", "no MARC records"),
        (b"<html><record>no</record></html>", "no MARC records"),
        (b'{"@graph": []}', "no MARC records"),
        (gzip.compress(book(1) * 50)[:-20], "cut off or damaged"),
        (zipped(a=book(1))[:-30], "cannot be unpacked"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(book(1))))), "nested past the limit"),
        (b'{"fields":' + b"[" * 100_000, "nested past the limit"),
        (gzip.compress(b"<record><leader>" + b"x" * (9 << 20), 1), "limit on a record's size"),
        (gzip.compress(book(1) + b" " * (9 << 20), 1), "limit on a record's size"),
    ],
    ids=range(10),
)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, data, cause):
    with pytest.raises(MarcEnrichError, match=f"input.*{cause}"):
        read(tmp_path, data)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(a=data)])
def test_a_file_that_unpacks_without_bound_is_refused(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(limits, "UNPACKED_ALLOWANCE", 100_000)
    with pytest.raises(MarcEnrichError, match="200 times its size"):
        read(tmp_path, pack(book(1, "x" * 5000) * 600))


def test_xml_entities_are_never_loaded_or_expanded(tmp_path):
    secret = saved(tmp_path, "secret", "other.txt")
    declared = f'<!DOCTYPE c [<!ENTITY file SYSTEM "{secret.as_uri()}"><!ENTITY a "aa"><!ENTITY b "&a;&a;">]>'
    found, aside = read(tmp_path, f"{declared}<c>{XML.replace('清', '&file;')}{XML.replace('清', '&b;')}{XML}</c>")
    assert [shown(record) for record in found] == [FIELDS]
    assert ["never expanded" in cause for _, cause in aside] == [True, True]


BAD_BETWEEN_GOOD = {
    "bare ampersand": (XML, XML.replace("&amp;", "&"), "not well-formed"),
    "unclosed record": (XML, XML[:-30], "not well-formed"),
    "unclosed comment": (XML, XML.replace("清", "<!--"), "not well-formed"),
    "deep xml": (XML, XML.replace("清", "<i>" * 300 + "</i>" * 300), "not well-formed"),
    "too many parts": (XML, XML.replace("清", "<i/>" * 200_000), "200,000 parts"),
    "markup in a subfield": (XML, XML.replace("清", "<i>清</i>"), "<i> element"),
    "text outside subfields": (XML, XML.replace("</datafield>", "lost</datafield>"), "outside any subfield"),
    "broken json": (f"{JSON}\n", JSON[:-25] + "\n", "not well-formed"),
    "json of another shape": (f"{JSON}\n", '{"leader": "x", "fields": {}}', "no list of fields"),
    "half a character": (JSON, JSON.replace("\\u6e05", "\\ud800"), "half of a character"),
    "bad line": (mrk(*FIELDS), mrk(*FIELDS).replace("=100  ", "=1"), "is not a field"),
    "leader alone": (mrk(*FIELDS), mrk(), "no fields"),
}


@pytest.mark.parametrize("name", BAD_BETWEEN_GOOD)
def test_one_bad_text_record_costs_only_itself(tmp_path, name):
    good, bad, cause = BAD_BETWEEN_GOOD[name]
    found, aside = read(tmp_path, good + bad + good)
    assert [shown(record) for record in found] == [FIELDS, FIELDS]
    assert [(data, cause in found_cause) for data, found_cause in aside] == [(bad.encode(), True)]


def test_an_unreadable_record_is_an_error_unless_the_caller_takes_it(tmp_path):
    with pytest.raises(UnreadableRecord, match="record 2 cannot be read: it is cut off"):
        list(records(saved(tmp_path, book(1) + book(2)[:-9])))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("{acute}Emile {Lstrok}{acute}od{acute}z", "E\u0301mile Ło\u0301dz\u0301"),
        ("caf{eacute} {dollar}5 {lcub}x{rcub} a\\b", "cafe\u0301 $5 {x} a\\b"),
        ("{llig}i{rlig}a {U+66F9} {E2}e &#x96EA;", "i\u0361a 曹 e\u0301 雪"),
        ("{esc}(NmOSKWA{esc}(B {unknown}", "Москва {unknown}"),
        ("over two\nlines", "over two lines"),
    ],
)
def test_mnemonics(tmp_path, written, meant):
    assert only(tmp_path, mrk(("245", f"10$a{written}"), leader=LEGACY)).field(0).first("a") == meant


def test_aleph_keeps_its_own_fields_a_price_and_the_system_number(tmp_path):
    lines = aleph(("020", "  $cPRICE$qpbk"), ("DEL", "  $aY"), number=7).replace("PRICE", "US$")
    record = only(tmp_path, f"000000007 FMT   L BK\n{lines}")
    assert (record.control("FMT"), record.control("001"), record.deleted) == ("BK", "000000007", True)
    assert record.find("020")[0].subfields == (("c", "US$"), ("q", "pbk"))
