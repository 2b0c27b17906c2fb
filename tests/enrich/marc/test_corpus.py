"""Real files, against their own index, their published conversions, and what pymarc reads in them."""

import csv
import re
import unicodedata

import pymarc
import pytest

from enrich.marc import marc8
from enrich.marc.pymarc_records import from_pymarc
from enrich.marc.reading import records
from reconcilers.common.errors import MarcEnrichError
from tests.marc_files import shown
from tests.support import summary

SET_ASIDE = {
    "marc4j-008008027.mrc": (18, 1, "cut off"),
    "ruby-marc-three-records-second-bad.xml": (2, 1, "not well-formed"),
    "cmarc-taiwan-3byte-damaged.mrc": (0, 16, "lost its MARC-8 escape"),
}
SAME_TEXT = [
    ("pymarc-marc8.dat", "pymarc-utf8_with_leader_flag.dat"),
    ("pymarc-utf8_without_leader_flag.dat", "pymarc-utf8_with_leader_flag.dat"),
    ("pymarc-batch.xml", "pymarc-batch.json"),
    ("marc4j-brkrtest.mrc", "marc4j-brkrtest_UTF8.mrc"),
    ("marc4j-brkrtest.mrk", "marc4j-brkrtest_UTF8.mrc"),
    ("marc4j-brkrtest.mrk8", "marc4j-brkrtest_UTF8.mrc"),
    ("yaz-marc9.marc", "yaz-marc9.xml"),
    ("yaz-marc12.marc", "yaz-marc12.xml"),
    ("traject-test_data.utf8.marc.xml", "traject-test_data.utf8.mrc"),
    ("traject-test_data.utf8.json", "traject-test_data.utf8.mrc"),
]
PHRASES = {
    "formats/pymarc-1251.dat": "Ильина, Татьяна",
    "formats/pymarc-bad_eacc_encoding.dat": "米国の統治の仕組",
    "formats/ruby-marc-marc8_accented_chars.marc": "nouveau théâtre",
    "formats/ruby-marc-utf8_with_bad_bytes.marc": "=> \ufffd( <=",
    "formats/marc4j-cyrillic_capital_e.mrc": "Москва",
    "formats/folio-diac-4-theo-directly-from-sierra.mrc": "文革",
    "formats/catmandu-rug01.aleph": "$a加德滿都",
    "formats/qa-catalogue-02.marcmaker": "Smith III ; with an introduction",
    "formats/openlibrary-dasrmischepriv00rein_meta.mrc": "$aConstitutional history$zRome.",
    "chinese/marc21-eacc.mrc": "金铢",
}


def nfc(text):
    return unicodedata.normalize("NFC", text)


def texts(path):
    return [[(tag, nfc(text)) for tag, text in shown(record)] for record in records(path, None, lambda *_: None)]


@pytest.fixture(scope="module")
def corpus(shared):
    """Each file, and the number of MARC records in it."""
    counts = {}
    for folder in (shared / "corpus/formats", shared / "corpus/chinese"):
        with (folder / "index.tsv").open(encoding="utf-8") as index:
            for row in csv.DictReader(index, delimiter="\t", quoting=csv.QUOTE_NONE):
                is_marc = not re.match("text lines|PDF|TSV|CSV|BIBFRAME", row["format"])
                counts[folder / row["file"]] = int(row.get("records_expected") or row["records"]) if is_marc else 0
    assert len(counts) > 100
    return counts


def test_every_file_gives_its_count_or_a_refusal(corpus):
    for path, count in corpus.items():
        if not count:
            with pytest.raises(MarcEnrichError, match="no MARC records"):
                list(records(path))
            continue
        causes = []
        found = list(records(path, None, lambda _, cause, causes=causes: causes.append(cause)))
        readable, aside, cause = SET_ASIDE.get(path.name, (count, 0, ""))
        assert (len(found), [cause in given for given in causes]) == (readable, [True] * aside), path


def test_a_run_on_every_file_accounts_for_each_record_and_is_undone(corpus, cli, tmp_path):
    paths = [path for path, count in corpus.items() if count]
    output, report, undone = tmp_path / "out.json", tmp_path / "report", tmp_path / "undone.json"
    assert cli("run", *paths, "-o", output, "--report", report, "--offline", "--jobs", "1").status == 3
    expected = [record for path in paths for record in texts(path)]
    figures = [summary(report)[f"records_{name}"] for name in ("read", "written", "set_aside")]
    assert figures == [len(expected) + 18, len(expected), 18]
    assert summary(report)["records_changed"] > 100
    assert cli("undo", output, "--report", report, "-o", undone).status == 0
    assert texts(undone) == expected


def test_iso_2709_comes_back_byte_for_byte(corpus, cli, tmp_path):
    binary = [path for path in corpus if path.suffix in (".mrc", ".marc", ".dat", ".usmarc")]
    paths = [path for path in binary if path.name not in SET_ASIDE and not re.search("too_long|datos", path.name)]
    output, report, undone = tmp_path / "out.mrc", tmp_path / "report", tmp_path / "undone.mrc"
    assert cli("run", *paths, "-o", output, "--report", report, "--offline", "--jobs", "1").status == 0
    ending = cli("undo", output, "--report", report, "-o", undone)
    assert (ending.status, "edited" in ending.err, len(paths) > 50) == (0, False, True)
    assert undone.read_bytes() == b"".join(path.read_bytes() for path in paths) != output.read_bytes()


@pytest.mark.parametrize(("name", "conversion"), SAME_TEXT)
def test_the_text_is_that_of_the_published_conversion(shared, name, conversion):
    def comparable(path):
        # yaz drops what is damaged in its sample: control characters in the summary, and two bytes in a note.
        return [[text.replace("\ufffd", "") for _, text in record if "$6520-06/" not in text] for record in texts(path)]

    assert comparable(shared / "corpus/formats" / name) == comparable(shared / "corpus/formats" / conversion)


@pytest.mark.parametrize("name", PHRASES)
def test_the_text_of_files_with_no_conversion(shared, name):
    assert any(PHRASES[name] in text for record in texts(shared / "corpus" / name) for _, text in record)


def test_sound_utf8_files_say_what_pymarc_reads_in_them(corpus):
    checked = 0
    for path in (path for path, count in corpus.items() if count and path.name not in SET_ASIDE):
        ours = list(records(path))
        if any(record.warnings or record.encoding != "utf-8" for record in ours):
            continue
        if all(record.source.format == "mrc" and record.source.regular for record in ours):
            theirs = list(pymarc.MARCReader(path.read_bytes(), force_utf8=True))
        elif ours[0].source.format == "xml" and b"searchRetrieve" not in path.read_bytes() and "alma" not in path.name:
            theirs = pymarc.parse_xml_to_array(path)
        else:
            continue
        numbered = [[field for field in shown(record) if field[0].isdigit()] for record in ours]
        assert numbered == [[field for field in shown(from_pymarc(other)) if field[0].isdigit()] for other in theirs]
        checked += 1
    assert checked >= 35


def test_marc8_lines(shared):
    lines = (shared / "corpus/formats/pymarc-test_marc8.txt").read_bytes().split(b"\n")
    expected = (shared / "corpus/formats/pymarc-test_utf8.txt").read_bytes().decode().split("\n")
    assert [nfc(marc8.decode(line)) for line in lines] == list(map(nfc, expected))
