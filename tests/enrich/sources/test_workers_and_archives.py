"""A load gives the same index on any number of cores, and from any packing."""

import json
import logging
import sqlite3
from contextlib import closing

import pytest

from enrich.sources import duplicate_report, readers
from enrich.sources.index_build import load
from enrich.sources.index_store import IndexStore
from enrich.sources.readers import Recipe
from reconcilers.bulk import lines
from reconcilers.common.errors import MarcEnrichError
from reconcilers.local import building
from tests.archives import PACKINGS, tarred, zipped
from tests.marc_files import iso

NAMES = "http://id.loc.gov/authorities/names/n"


def heading(number):
    """Many namesakes, and each year twice."""
    return f"Wang, Wei, {1900 + number // 2}-"


def json_lines(numbers):
    def line(number):
        node = {
            "@id": f"{NAMES}{90000000 + number}",
            "@type": "m:PersonalName",
            "m:authoritativeLabel": heading(number),
        }
        return "{\n\n" if number % 10 == 9 else json.dumps({"@graph": [node]}) + "\n"

    return "".join(map(line, numbers)).encode()


def marc(numbers):
    def record(number):
        fields = [("001", f"n{90000000 + number}"), ("100", f"1 $a{heading(number)}")]
        return iso(*fields[: 1 if number % 10 == 9 else 2], leader="00000nz  a2200000n  4500")

    return b"".join(map(record, numbers))


def table(numbers):
    rows = (f'{NAMES}{90000000 + at},person,"{"" if at % 10 == 9 else heading(at)}"\n' for at in numbers)
    return f"uri,type,name\n{''.join(rows)}".encode()


def loaded(folder, contents, jobs=1):
    """The result, the index's tables but for its description, and the reports."""
    folder.mkdir()
    files = [folder / f"file{at}" for at in range(len(contents))]
    for file, content in zip(files, contents, strict=True):
        file.write_bytes(content)
    result = load(IndexStore.of(folder, "lcnaf"), Recipe("lcnaf", tuple(files)), jobs=jobs)
    with closing(sqlite3.connect(next(folder.glob("*.sqlite")))) as index:
        tables = ("entities", "names", "crowds", "identifiers", "endings")
        rows = [index.execute(f"SELECT * FROM {name}").fetchall() for name in tables]
    return result, rows, [path.read_text("utf-8-sig") for end in ("txt", "csv") for path in folder.glob(f"*.{end}")]


def test_workers_change_nothing(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.INFO, "reconcilers.common.workers")
    contents = [json_lines(range(60)), marc(range(50, 110)), table(range(100, 160))]
    result, *alone = loaded(tmp_path / "small", contents, jobs=3)
    assert (result.records, result.repeated, result.problems.skipped, result.twins) == (144, 18, 18, 64)
    assert "file0: line 65: " in alone[1][0] and not caplog.messages
    monkeypatch.setattr(lines, "BLOCK", 200)
    monkeypatch.setattr(readers, "_MARC_BYTES_AT_ONCE", 200)
    monkeypatch.setattr(readers, "_ENTITIES_AT_ONCE", 2)
    monkeypatch.setattr(building, "_CROWDED_AT_ONCE", 2)
    monkeypatch.setattr(duplicate_report, "_GROUPS_AT_ONCE", 2)
    assert list(loaded(tmp_path / "spread", contents, jobs=2)[1:]) == alone
    assert caplog.messages == ["Starting 2 worker processes"]


@pytest.mark.parametrize("content", [json_lines, marc, table])
@pytest.mark.parametrize("packing", PACKINGS)
def test_every_kind_of_file_in_every_packing(tmp_path, packing, content):
    packed = loaded(tmp_path / "packed", [PACKINGS[packing](content(range(3)))])
    assert (packed[0].records, packed[1]) == (3, loaded(tmp_path / "plain", [content(range(3))])[1])


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_of_several_files(tmp_path, pack):
    members = {"about.pdf": b"%PDF", "a.jsonld": json_lines(range(3)), "b.jsonld": json_lines(range(5, 12))}
    result, *_ = loaded(tmp_path / "bulk", [pack(members)])
    assert (result.records, result.problems.first[0]) == (9, "file0: b.jsonld line 5: it is not well-formed JSON.")
    assert "about.pdf is not a bulk file" in result.problems.first[1]
    assert loaded(tmp_path / "marc", [pack({"a": marc([1]), "b": marc([2])})])[0].records == 2
    with pytest.raises(MarcEnrichError, match="several files"):
        loaded(tmp_path / "tables", [pack({"a.csv": table([1]), "b.csv": table([2])})])
