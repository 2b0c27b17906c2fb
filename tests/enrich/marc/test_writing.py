import gzip
import json
from pathlib import Path

import pymarc
import pytest

from enrich.marc.field import Changes, Field
from enrich.marc.record import Record
from enrich.marc.writing import OutputFormat, TooLong, open_output, output_format
from reconcilers.common.errors import UsageError
from tests.marc_files import LEGACY, UNICODE, book, iso, marc_json, mrk, only, read, shown, xml

MRC, XML, JSON, MRK = map(OutputFormat, ("mrc", "xml", "json", "mrk"))
LINK = (("0", "http://x/1"),)


def write(path, *records):
    format = output_format(path)
    with open_output(path, format) as output:
        for record in records:
            output.write(format.encode(record))
    return path


def test_the_format_follows_the_extension_or_the_name():
    assert [output_format(Path(name)).name for name in ("a.MRC", "a.b.xml.gz", "a.mrk")] == ["mrc", "xml", "mrk"]
    assert output_format(Path("-"), "json").name == "json"
    for path, name in [("a.csv", None), ("a.mrc", "pdf")]:
        with pytest.raises(UsageError):
            output_format(Path(path), name)


@pytest.mark.parametrize("name", ["a.mrc", "a.xml", "a.json", "a.jsonl", "a.mrk", "a.xml.gz"])
def test_no_text_is_trimmed_normalised_or_taken_for_markup(tmp_path, name):
    text = ' é e\u0301 \uf900  <a> & "b" ]]> $5 {dollar} \\ \t\r\n\u2028 '
    record = Record(UNICODE, [("001", b" a\\b$ "), ("245", f" 0\x1fa{text}\x1fb".encode())])
    found, _ = read(tmp_path, write(tmp_path / name, record, record).read_bytes())
    assert [again.fields for again in found] == [record.fields] * 2


def test_other_programs_read_the_output(tmp_path):
    record = only(tmp_path, iso(("001", "1"), ("245", b"10\x1faCaf\xe2e"), leader=LEGACY))
    (from_xml,) = pymarc.parse_xml_to_array(write(tmp_path / "a.xml", record), strict=True)
    (from_json,) = pymarc.JSONReader(write(tmp_path / "a.json", record).read_text(encoding="utf-8"))
    assert [(again.title, again.leader[9]) for again in (from_xml, from_json)] == [("Cafe\u0301", "a")] * 2
    assert json.loads(write(tmp_path / "none.json").read_bytes()) == []
    assert gzip.decompress(write(tmp_path / "a.mrc.gz", record).read_bytes()) == MRC.encode(record)


def test_a_control_character_is_spelt_out_in_xml(tmp_path):
    assert shown(only(tmp_path, XML.encode(only(tmp_path, book(1, "a\x07b")))))[2] == ("245", "10$aa&#x0007;b")


def test_marcedit_text_keeps_its_spelling(tmp_path):
    text = "\ufeff=LDR  00000nam\\\\2200000\\i\\4500\r\n=008  a b\\c\r\n=100  1 $aZola,\r\n {acute}Emile{}\r\n"
    text += "=758  \\\\$a{eacute}\r\n\r\n\r\n"
    record = only(tmp_path, text)
    after = record.changed(Changes({1: LINK}, [Field("758", "  ", LINK)], ahead={0}))
    assert MRK.encode(record).decode() == text
    assert MRK.encode(after).decode() == text.replace("{}\r\n", "{}$0http://x/1\r\n=758  \\\\$0http://x/1\r\n")


def test_marcedit_records_from_several_files_stay_apart(tmp_path):
    record = only(tmp_path, "\ufeff" + mrk(("001", "1")).rstrip())
    assert write(tmp_path / "a.mrk", record, record).read_text(encoding="utf-8-sig") == (mrk(("001", "1")) * 2).rstrip()


def test_what_xml_and_json_say_beside_the_fields_is_kept(tmp_path):
    odd = xml(("092", "  $aNB")).replace('"a"', '"LIBRARY"').replace("<record>", '<record type="Authority"><id>7</id>')
    written = XML.encode(only(tmp_path, odd)).decode()
    assert all(part in written for part in ('type="Authority"', "<id>7</id>", 'code="LIBRARY">NB<'))
    with_id = json.loads(marc_json(("001", "1"))) | {"_id": {"n": 7}}
    assert json.loads(JSON.encode(only(tmp_path, json.dumps(with_id)))) == with_id


def test_a_text_record_becomes_sound_iso_2709(tmp_path):
    record = only(tmp_path, xml(("245", "1\xa0$a紅"), leader="     nam           i"))
    assert MRC.encode(record) == iso(("245", "1 $a紅"), leader="00000nam a2200000  i4500")


def test_the_limits_of_iso_2709_to_the_byte():
    def record(*sizes):
        return Record(UNICODE, [("500", b"x" * size) for size in sizes])

    assert len(MRC.encode(record(*[9998] * 9, 9861))) == 99_999
    with pytest.raises(TooLong, match="100,000 bytes"):
        MRC.encode(record(*[9998] * 9, 9862))
    with pytest.raises(TooLong, match="field 500 would be 10,000"):
        MRC.encode(record(9999))


def test_an_interrupted_output_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.mrc"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), open_output(path, MRC) as output:
        output.write(book(1))
        raise KeyboardInterrupt
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("a.mrc", b"old")]


@pytest.mark.parametrize(("start", "name"), [("=LDR  ", "mrk"), ("<record>", "xml"), ("000000001 LDR   L ", "mrc")])
def test_standard_output_takes_the_format_of_the_input(tmp_path, start, name):
    (tmp_path / "export").write_text(start)
    assert output_format(Path("-"), like=tmp_path / "export").name == name


def test_blanks_after_a_text_leader_are_not_converted_with_it(tmp_path):
    record = only(tmp_path, mrk(("001", "1"), leader=f"{UNICODE}  ").encode())
    assert json.loads(JSON.encode(record))["leader"] == UNICODE
