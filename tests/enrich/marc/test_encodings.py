import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enrich.marc import encodings
from enrich.marc.writing import OutputFormat
from reconcilers.common.errors import MarcEnrichError, UsageError
from tests.marc_files import LEGACY, UNICODE, aleph, book, iso, marc_json, mrk, only, read, xml

MRC = OutputFormat("mrc")
TITLES = [
    ("cp950", "許功蓋的臺灣文學史"),
    ("cp950", "紅樓夢研究"),
    ("gb18030", "中国现代文学三十年"),
    ("gb18030", "紅樓夢與曹雪芹的世界"),
    ("cp1251", "Основы расчета инженерных сетей"),
    ("cp1252", "Müller à Genève: l’été"),
    ("cp1252", "Frédéric et la comédie"),
    ("cp1252", "España y García Márquez"),
    ("cp1250", "Łódź i Kraków: książka żółta"),
    ("cp1253", "Ιστορία της νέας ελληνικής λογοτεχνίας"),
    ("cp1255", "תולדות הספרות העברית החדשה"),
    ("cp1256", "تاريخ الأدب العربي الحديث"),
]


def title(record):
    return record.find("245")[0].first("a")


@pytest.mark.parametrize("leader", [UNICODE, LEGACY])
@pytest.mark.parametrize(("encoding", "text"), [*TITLES, ("utf-8", "紅樓夢 é")])
def test_the_bytes_decide_whatever_the_leader_says(tmp_path, encoding, text, leader):
    data = book(2, text, encoding=encoding, leader=leader)
    (_, record), _ = read(tmp_path, book(1) + data)
    assert (record.encoding, title(record)) == (encoding, text)
    assert MRC.encode(record) == data
    assert MRC.encode(record, to_utf8=True) == book(2, text)


@pytest.mark.parametrize("build", [mrk, aleph, xml, lambda *fields: marc_json(*fields, ensure_ascii=False)])
@pytest.mark.parametrize(("encoding", "text"), TITLES[:6])
def test_text_formats_in_a_code_page(tmp_path, build, encoding, text):
    assert title(only(tmp_path, build(("001", "1"), ("245", f"10$a{text}")).encode(encoding))) == text


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"Dvo\xe9r\xe2ak, \xa1\xe2od\xe2z", "Dvor\u030ca\u0301k, Ło\u0301dz\u0301"),
        (b"\xe9Capek, Vale\xe9s, P\xe9remysl", "C\u030capek, Vales\u030c, Pr\u030cemysl"),
        (b"K\xf2r\xf2s\xf2na, \xb0Al\xe5i, \xc3 1990", "Kr\u0323s\u0323n\u0323a, ʻAli\u0304, © 1990"),
        (b"\xebT\xecsar \x88The \x89end", "T\u0361sar \x98The \x9cend"),
        (b"\x1b$1!0R!C'\x1b(B, \x1b(NmOSKWA\x1b(B", "于是, Москва"),
        (b"\x1b(2ylem\x1b(B \x1b(3cJGH\x1b(B H\x1bb2\x1bsO", "שלום كتاب H₂O"),
        (b"\x1b)N\xed\xcf\x1b)!E \xe2e", "Мо e\u0301"),
        (b"&#x66F9; {u96EA} &#x1E;", "曹 雪 &#x1E;"),
        (b"\x1b$1!0R :", "于 :"),
    ],
)
def test_marc8(tmp_path, data, text):
    record = only(tmp_path, iso(("245", b"10\x1fa" + data + b"\x1fbLatin again"), leader=LEGACY))
    assert (record.field(0).subfields, record.warnings) == ((("a", text), ("b", "Latin again")), ())


@pytest.mark.parametrize(("declared", "text"), [("Big5", "王"), ("UTF-8", "許功蓋的臺灣文學史")])
def test_an_xml_declaration_is_believed_unless_it_says_unicode(tmp_path, declared, text):
    data = f'<?xml version="1.0" encoding="{declared}"?>{xml(("245", f"10$a{text}"))}'.encode("cp950")
    assert title(only(tmp_path, data)) == text


def test_text_records_with_a_bad_byte_are_set_aside(tmp_path):
    good = xml(("245", "10$aEmma")).encode()
    bad = good.replace(b"Emma", b"Em\x81ma")
    found, aside = read(tmp_path, bad + good + bad)
    assert (len(found), [data for data, _ in aside]) == (1, [bad, bad])


def test_marc8_under_a_unicode_leader_beside_real_unicode(tmp_path):
    found, _ = read(tmp_path, book(1, "Café") + iso(("245", b"10\x1faCaf\xe2e")) + book(3, "紅"))
    assert [title(record) for record in found] == ["Café", "Cafe\u0301", "紅"]
    assert found[1].warnings == ("its leader says UTF-8, but its bytes are MARC-8",)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("cp949", "한국 문학의 역사"), ("koi8-r", "Основы Расчета Сетей"), ("shift_jis", "こころの話")],
)
def test_an_encoding_that_cannot_be_told_is_asked_for(tmp_path, encoding, text):
    data = book(1, text, encoding=encoding, leader=LEGACY) * 2
    with pytest.raises(MarcEnrichError, match=r"record 1 .*--encoding"):
        read(tmp_path, data)
    assert title(read(tmp_path, data, encoding)[0][0]) == text


def test_one_record_in_an_unknown_encoding_does_not_stop_a_sound_file(tmp_path):
    odd = book(2, "こころの話", encoding="shift_jis")
    found, aside = read(tmp_path, book(1, "紅") + odd + book(3))
    assert (len(found), aside[0][0], "--encoding" in aside[0][1]) == (2, odd, True)


def test_a_named_encoding_leaves_unicode_records_alone(tmp_path):
    found, _ = read(tmp_path, book(1, "王", encoding="big5", leader=LEGACY) + book(2, "王"), "Big5")
    assert [title(record) for record in found] == ["王", "王"]


@pytest.mark.parametrize("name", ["klingon", "rot13", "base64", "cp037", "unicode_escape"])
def test_an_unusable_encoding_name_is_wrong_usage(tmp_path, name):
    with pytest.raises(UsageError, match=name):
        read(tmp_path, book(1), name)


@pytest.mark.parametrize("encoding", ["marc-8", "cp950", "gb18030", "cp1251"])
@given(text=st.text(st.characters(min_codepoint=0x20, exclude_categories=["Cs"], exclude_characters="&{\ufe20\ufe22")))
def test_no_character_is_lost_to_an_encoding(encoding, text):
    again = encodings.decode(encodings.encode(f"x{text}", encoding), encoding)
    assert unicodedata.normalize("NFD", again) == unicodedata.normalize("NFD", f"x{text}")


@pytest.mark.parametrize("text", ["Köln", "Renée Holmström", "Andrés", "François", "Hänssler", "políticas", "España"])
def test_one_windows_word_is_not_taken_for_marc8(tmp_path, text):
    record = only(tmp_path, book(1, text, encoding="cp1252", leader=LEGACY))
    assert (title(record), "--encoding" in record.warnings[0]) == (text, True)


def test_a_word_that_two_code_pages_could_have_is_asked_about(tmp_path):
    with pytest.raises(MarcEnrichError, match="--encoding"):
        read(tmp_path, book(1, "København", encoding="cp1252", leader=LEGACY))


@pytest.mark.parametrize("text", ["Beneš", "Čapek", "Księżyc", "España", "Müller", "Tōkyō", "Riz̤ā"])
def test_one_marc8_word_is_not_taken_for_windows(tmp_path, text):
    record = only(tmp_path, iso(("245", b"10\x1fa" + encodings.encode(text, "marc-8")), leader=LEGACY))
    assert (title(record), record.warnings) == (unicodedata.normalize("NFD", text), ())


@pytest.mark.parametrize("linkage", ["100-01/$1", "100-01/$1/r", "100-01/{dollar}1"])
def test_the_script_code_in_marcedit_text_needs_no_mnemonic(tmp_path, linkage):
    text = f"=LDR  {UNICODE}\n=880  1\\$6{linkage}$a曹雪芹$1http://viaf.org/viaf/1\n\n"
    record = only(tmp_path, text.encode())
    assert record.field(0).subfields[:2] == (("6", linkage.replace("{dollar}", "$")), ("a", "曹雪芹"))
    assert OutputFormat("mrk").encode(record) == text.encode()
