import json
import random

import pytest

from enrich.links.system_links import system_links
from enrich.marc.field import Changes, Field
from enrich.marc.reading import records
from enrich.marc.writing import open_output, output_format
from enrich.undo import JOURNAL, journal_entry, journal_header
from tests.marc_files import LEGACY, UNICODE, aleph, book, iso, marc_json, mrk, only, saved, shown, xml
from tests.support import summary

AUSTEN = "1 $aAusten, Jane,$d1775-1817"
URI = "http://id.example.org/1"
NAMES = f'name,uri,type\n"Austen, Jane, 1775-1817",{URI},person\n'


@pytest.fixture
def run(cli, tmp_path):
    names = saved(tmp_path, NAMES, "names.csv")

    def run(path, output, *options, report="report"):
        arguments = ("--report", tmp_path / report, "--authority", f"local={names}", "--offline", "--jobs", "1")
        assert cli("run", path, "-o", tmp_path / output, *arguments, *options).status in (0, 3)
        return tmp_path / output

    return run


@pytest.fixture
def undo(cli, tmp_path):
    return lambda path, output: cli("undo", path, "--report", tmp_path / "report", "-o", tmp_path / output)


def novel(number, heading=AUSTEN, **options):
    return iso(("001", f"n{number}"), ("100", heading), ("245", "10$aEmma"), ("700", AUSTEN), **options)


def contents(path, encoding=None):
    return [shown(record) for record in records(path, encoding)]


def assert_taken_back(tmp_path, undo, data, changes, output):
    """Writes one MARC-8 record with these changes, as a run would, and undoes them."""
    record = only(tmp_path, data)
    format = output_format(tmp_path / output)
    with open_output(tmp_path / output, format) as written:
        written.write(format.encode(record.changed(changes)))
    (tmp_path / "report").mkdir()
    saved(tmp_path / "report", journal_header() + journal_entry(1, record, changes), JOURNAL)
    assert undo(tmp_path / output, "undone.mrc").status == 0
    assert contents(tmp_path / "undone.mrc") == [shown(record)]
    assert ((tmp_path / "undone.mrc").read_bytes() == data) == (output == "out.mrc")


def made_up_fields(chance):
    """The fields of a book with a heading that can be linked, and with text that some format must escape."""
    fields = [("001", chance.choice("ab")), ("005", "19990101000000.0"), ("100", AUSTEN), ("245", "10$aE")]
    for _ in range(chance.randrange(6)):
        text = "".join(chance.choices(" abcXYZ.,&<>\"'{}\\^é紅樓許", k=chance.randrange(12)))
        note = chance.choice(["500", "653", "880", "035", "CAT"]), f"  $a{text}"
        name = chance.choice(["600", "700"]), AUSTEN + chance.choice(["", ",$eauthor.", f"$0{URI}"])
        fields.append(chance.choice([note, note, name, ("336", "  $atext$2rdacontent")]))
    return fields


def _iso_file(encoding, leader):
    def build(books, chance):
        orders = [chance.sample(range(len(fields)), len(fields)) for fields in books]
        if encoding == "marc-8":
            books = [[(tag, _marc8(text)) for tag, text in fields] for fields in books]
        return b"".join(
            iso(*fields, leader=leader, encoding=encoding, order=order) + chance.choice([b"", b"", b"\r\n"])
            for fields, order in zip(books, orders, strict=True)
        )

    return build


def _marc8(text):
    data = text.replace("$", "\x1f").encode()
    for letter, code in {"é": b"\xe2e", "紅": b"\x1b$1!0R\x1b(B", "樓": b"&#x6A13;", "許": b"\x1b(Nm"}.items():
        data = data.replace(letter.encode(), code)
    return data


def _mrk_file(books, chance):
    styles = chance.choices([("\n", "é"), ("\r\n", "{acute}e")], k=len(books))
    spelt = zip(books, styles, strict=True)
    return "".join(mrk(*fields, line_end=line_end).replace("é", accent) for fields, (line_end, accent) in spelt)


FILES = {
    "utf-8.mrc": _iso_file("utf-8", UNICODE),
    "marc-8.mrc": _iso_file("marc-8", LEGACY),
    "big5-hkscs.mrc": _iso_file("big5hkscs", LEGACY),
    "utf-8.mrk": _mrk_file,
    "utf-8.xml": lambda books, _: f"<collection>{''.join(xml(*fields) for fields in books)}</collection>",
    "utf-8.json": lambda books, _: "\n".join(marc_json(*fields) for fields in books),
    "utf-8.aleph": lambda books, _: "".join(aleph(*fields, number=at) for at, fields in enumerate(books)),
}


@pytest.mark.parametrize("stamped", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_undo_gives_the_input_back_and_a_second_run_changes_nothing(tmp_path, run, undo, name, stamped):
    chance = random.Random(f"{name} {stamped}")
    encoding, extension = name.replace("aleph", "xml").split(".")
    books = [made_up_fields(chance) for _ in range(60)]
    source = saved(tmp_path, FILES[name](books, chance))
    options = ["--encoding", encoding, *(["--set", "agency=XxU", "--set", "links.provenance=true"] * stamped)]
    first = run(source, f"first.{extension}", *options)
    assert all(URI in dict(fields)["100"] for fields in contents(first, encoding))
    assert run(first, f"second.{extension}", *options, report="again").read_bytes() == first.read_bytes()
    assert undo(first, f"undone.{extension}").status == 0
    undone = tmp_path / f"undone.{extension}"
    if extension in ("mrc", "mrk"):
        assert undone.read_bytes() == source.read_bytes()
    else:
        assert contents(undone) == books


@pytest.mark.parametrize("stamped", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_additions_before_a_systems_own_link(tmp_path, run, undo, name, stamped):
    """Evergreen also needs UTF-8, and that is taken back with the rest."""
    chance = random.Random(f"{name} {stamped} placed")
    encoding, extension = name.replace("aleph", "xml").split(".")
    endings = ["$0(INK)4", "$eé許$0(INK)4", "$0(INK)4$0(INK)5$5é紅", "$0(INK)4$0(INK)4"]
    books = [
        [(tag, text + chance.choice(endings) * text.startswith(AUSTEN)) for tag, text in made_up_fields(chance)]
        for _ in range(25)
    ]
    source = saved(tmp_path, FILES[name](books, chance))
    options = ["--target", "evergreen", *(["--set", "agency=XxU", "--set", "links.provenance=true"] * stamped)]
    first = run(source, f"first.{extension}", "--encoding", encoding, *options)
    assert all(0 < dict(fields)["100"].find(URI) < dict(fields)["100"].find("(INK)") for fields in contents(first))
    assert run(first, f"second.{extension}", *options, report="again").read_bytes() == first.read_bytes()
    assert undo(first, f"undone.{extension}").status == undo(first, "other.json").status == 0
    assert contents(tmp_path / "other.json") == contents(source, encoding)
    if extension in ("mrc", "mrk"):
        assert (tmp_path / f"undone.{extension}").read_bytes() == source.read_bytes()


@pytest.mark.parametrize("output", ["out.mrc", "out.xml", "out.mrk"])
@pytest.mark.parametrize("ending", [b"", b"\x1f", b"\x1f\x1f5\x1b(Nm"])
def test_additions_before_a_link_in_marc8(tmp_path, undo, output, ending):
    data = iso(("001", "1"), ("700", b"1 \x1fa\x1b$1!0R\x1f0(INK)4" + ending), leader=LEGACY)
    record = only(tmp_path, data)
    changes = Changes({1: (("0", URI), ("1", URI))}, placing=system_links("evergreen").place)
    assert f"!0R\x1b(B\x1f0{URI}\x1f1{URI}\x1f0(INK)4".encode() in record.changed(changes).fields[1][1]
    assert_taken_back(tmp_path, undo, data, changes, output)


def test_a_leader_that_a_target_changed_in_xml(tmp_path, run, undo):
    linked = run(saved(tmp_path, xml(("100", AUSTEN), leader=LEGACY)), "out.xml", "--target", "folio")
    undo(linked, "undone.xml")
    assert [next(iter(records(path))).leader[9] for path in (linked, tmp_path / "undone.xml")] == ["a", " "]


@pytest.mark.parametrize("output", ["out.xml", "out.json", "out.mrk", "out.mrc.gz"])
def test_through_another_format(tmp_path, run, undo, output):
    data = novel(1) + book(2, "紅樓夢")
    assert undo(run(saved(tmp_path, data), output), "undone.mrc").status == 0
    assert (tmp_path / "undone.mrc").read_bytes() == data


@pytest.mark.parametrize("output", ["out.mrc", "out.xml"])
def test_replaced_fields_and_closed_escapes_in_marc8(tmp_path, undo, output):
    data = iso(("001", "1"), ("100", b"1 \x1faZola, \xe2Emile"), ("700", b"1 \x1fa\x1b$1!0R"), leader=LEGACY)
    changes = Changes({1: (("0", URI),), 2: (("0", URI),)}, [], {1: Field("100", "1 ", (("a", "Zola, Émile, 1840"),))})
    assert_taken_back(tmp_path, undo, data, changes, output)


def test_after_conversion_to_utf8_the_conversion_stays(tmp_path, run, undo):
    heading = "1 $a許功蓋的臺灣文學"
    source = saved(tmp_path, novel(1, heading, encoding="cp950", leader=LEGACY) + b"\n")
    assert undo(run(source, "out.mrc", "--to-utf8"), "undone.mrc").status == 0
    assert (tmp_path / "undone.mrc").read_bytes() == novel(1, heading)


def test_changed_only_with_a_record_set_aside(tmp_path, run, undo):
    source = saved(tmp_path, book(1) + novel(2)[:-20] + novel(3))
    assert undo(run(source, "out.mrc", "--changed-only"), "undone.mrc").status == 0
    assert summary(tmp_path / "report")["records_set_aside"] == 1
    assert (tmp_path / "undone.mrc").read_bytes() == novel(3)


def test_a_link_that_was_there_before_stays_even_in_a_twin(tmp_path, run, undo):
    linked = run(saved(tmp_path, novel(1)), "linked.mrc").read_bytes()
    data = linked + novel(1) + linked
    assert run(saved(tmp_path, data), "out.mrc").read_bytes() == linked * 3
    undo(tmp_path / "out.mrc", "undone.mrc")
    assert (tmp_path / "undone.mrc").read_bytes() == data


def test_edits_made_since_are_kept_and_reported(tmp_path, run, undo):
    first, second, _ = (
        run(saved(tmp_path, novel(1) + novel(2) + novel(3)), "out.mrk").read_text("utf-8").split("\n\n", 2)
    )
    edited = second.replace("=100  1\\$aAusten", "=100  1\\$aAustin") + "\n\n"
    edited += first.replace("=245  10$aEmma", "=020  \\\\$a1\n=245  10$aEmma.") + "\n\n"
    ending = undo(saved(tmp_path, edited, "edited.mrk"), "undone.mrk")
    assert contents(tmp_path / "undone.mrk") == [
        [("001", "n2"), ("100", f"{AUSTEN.replace('en', 'in')}$0{URI}"), ("245", "10$aEmma"), ("700", AUSTEN)],
        [("001", "n1"), ("100", AUSTEN), ("020", "  $a1"), ("245", "10$aEmma."), ("700", AUSTEN)],
    ]
    assert ending.status == 3
    assert "Record 1 (n2) has been edited since the run. These edited fields are left as they are: 100." in ending.err
    assert "Record 2 (n1) has been edited" in ending.err
    assert "were not found in" in ending.err


def test_the_report_of_another_file_is_refused(tmp_path, run, undo):
    data = iso(("001", "1"), ("245", "10$aEmma"), ("700", f"{AUSTEN}$0{URI}"), ("700", AUSTEN))
    source = saved(tmp_path, data)
    run(source, "out.mrc")
    for other in (source, saved(tmp_path, novel(9), "other")):
        ending = undo(other, "undone.mrc")
        assert (ending.status, "another file" in ending.err, (tmp_path / "undone.mrc").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("journal", "cause"),
    [
        (None, "there is no undo.jsonl"),
        (b"", "not a journal"),
        (journal_header().replace(b"2}", b"3}"), "newer marc-enrich"),
        (journal_header() + b'{"id":"","sum":"","encoding":"utf-8","following":[[1]]}', "line 2 is damaged"),
        (journal_header() + b'{"number":1,"id', "line 2 is damaged"),
        (journal_header() + b'{"id":"","sum":"","encoding":"utf-8","fields":3}', "line 2 is damaged"),
    ],
)
def test_a_journal_that_cannot_be_used(tmp_path, undo, journal, cause):
    (tmp_path / "report").mkdir()
    if journal is not None:
        saved(tmp_path / "report", journal, JOURNAL)
    ending = undo(saved(tmp_path, book(1)), "undone.mrc")
    assert (ending.status, cause in ending.err) == (1, True)


def test_a_journal_of_version_1_stays_readable(tmp_path, undo):
    entry = {"number": 1, "id": "b1", "sum": "204942d8c2031e91", "encoding": "utf-8", "inserted": [[1, "024"]]}
    entry |= {"fields": "b4943182e7790a1d908cdb31f6d7147d", "replaced": [[3, "245", "10\x1faEmma"]]}
    entry |= {"appended": [[2, "100", 1, 0]]}
    (tmp_path / "report").mkdir()
    saved(tmp_path / "report", f'{{"format": "marc-enrich undo journal", "version": 1}}\n{json.dumps(entry)}', JOURNAL)
    enriched = iso(("001", "b1"), ("024", "8 $0x"), ("100", "1 $aAusten, Jane$0x"), ("245", "10$aNew"))
    ending = undo(saved(tmp_path, enriched), "undone.mrc")
    assert ((tmp_path / "undone.mrc").read_bytes(), "edited" in ending.err) == (book(1), False)


def test_the_output_never_replaces_the_input(tmp_path, run, undo):
    assert undo(run(saved(tmp_path, novel(1)), "out.mrc"), "out.mrc").status == 2
