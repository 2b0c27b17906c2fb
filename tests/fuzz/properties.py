"""What must hold for any bytes at all. The fuzzer drives this, and the tests replay its seeds and findings."""

from contextlib import suppress
from pathlib import Path

from enrich.marc.errors import UnreadableRecord, Unwritable
from enrich.marc.field import Changes, Field
from enrich.marc.reading import parse, pieces
from enrich.marc.writing import OutputFormat, open_output
from enrich.undo import JOURNAL, journal_entry, journal_header
from enrich.undo.restoring import undo
from reconcilers.common.errors import MarcEnrichError

LINK = ("0", "http://id.example.org/n1")
WORK = Field("758", "  ", (("a", "紅樓夢 é"), LINK))


def _written(path, format, encoded):
    with open_output(path, format) as output:
        output.write(encoded)
    return path


def _converts(record, folder):
    """Whatever is written can be read again, with every field."""
    for name in ("mrc", "xml", "json", "mrk"):
        format = OutputFormat(name)
        with suppress(Unwritable):
            (piece,) = pieces(_written(folder / "converted", format, format.encode(record, to_utf8=True)), "utf-8")
            assert len(parse(piece).fields) == len(record.fields)


def _undoes(record, folder):
    format = OutputFormat(record.source.format.replace("aleph", "xml"))
    changes = Changes({at: (LINK,) for at, field in enumerate(record.decoded()) if field.values("a")}, [WORK])
    try:
        after = record.changed(changes)
        encoded = format.encode(after)
    except Unwritable:
        return
    (folder / JOURNAL).write_bytes(journal_header() + journal_entry(1, record, changes, after))
    output = _written(folder / "enriched", format, encoded)
    outcome = undo(output, folder, folder / "undone", format, [].append, record.encoding)
    assert (outcome.restored, outcome.doubtful) == (1, 0)
    if format.name in ("mrc", "mrk"):
        assert (folder / "undone").read_bytes() == record.source.data


def check(data: bytes, folder: Path) -> int:
    """Returns the number of records that could be read."""
    (folder / "input").write_bytes(data)
    try:
        found = list(pieces(folder / "input"))
    except MarcEnrichError:
        return 0
    if found[0].format == "mrc" and b"\0" not in data[:8] and data[:1] not in b"\x1fP\xff\xfe":
        assert b"".join(piece.fill[0] + piece.data + piece.fill[1] for piece in found) == data
    readable = []
    for piece in found:
        with suppress(UnreadableRecord):
            readable.append(parse(piece))
    for record in readable[:2]:
        _converts(record, folder)
        _undoes(record, folder)
    return len(readable)
