"""MarcEdit and MARCMaker text (.mrk): a line for each field, such as `=100  1\\$aAusten, Jane`."""

import re
from collections.abc import Iterator

from enrich.marc import mnemonics
from enrich.marc.encodings import UTF8, resolve_references
from enrich.marc.errors import UnreadableRecord, Unwritable
from enrich.marc.field import Field
from enrich.marc.piece import Cut, Piece, Window
from enrich.marc.record import Record, Source, decoded_field
from enrich.marc.textual import checked_leader, field_bytes, piece_text

FIRST_LINE = re.compile(rb"(?:^|\r|\xef\xbb\xbf)=(?:LDR|[0-9]{3}) ", re.MULTILINE)

# A record ends where the next leader starts, or at a blank line that another field follows.
_END = re.compile(rb"[\r\n](?=(?:\xef\xbb\xbf)?=(?:LDR|000) )|\n[ \t]{0,80}\r?\n(?==)")
_CONTENT = re.compile(rb"[^\s\xef\xbb\xbf\x1a]")
_LINE_END = re.compile(r"\r\n|\n|\r")
_LINE = re.compile(r"=(...)(?:  ?(.*))?", re.DOTALL)
_MARGINS = "\ufeff \t\r\n\x1a"


def cuts(window: Window) -> Iterator[Cut]:
    while True:
        at, found = window.search(_CONTENT, window.start)
        if not found:
            return
        while True:
            at, found = window.search(_END, at)
            at += len(found)
            # A blank line inside a record, left by an editor, is followed by neither a leader nor a control number.
            if not found or re.match(rb"(?:\xef\xbb\xbf)?=(?:LDR|00[01])", window.between(at, at + 7)):
                break
        yield window.cut(at)


def _lines(text: str) -> Iterator[tuple[str, str]]:
    """Each tag and what is written after it."""
    lines: list[list[str]] = []
    for line in _LINE_END.split(text.lstrip(_MARGINS).rstrip("\x1a")):
        if line.startswith("=") or (line.strip() and not lines):
            lines.append([line])
        elif line.strip():
            # MARCMaker lets a long field run on over several lines.
            lines[-1].append(line if lines[-1][-1].endswith(" ") or line[0] in " $" else f" {line}")
    for parts in lines:
        found = _LINE.fullmatch("".join(parts))
        if not found or "\x1f" in found[0]:
            raise UnreadableRecord(f"the line {parts[0][:40]!r} is not a field")
        yield found[1], found[2] or ""


def _parts(tag: str, written: str, references: bool) -> Iterator[tuple[str, str]]:
    """The indicators or a control field's value, then each subfield: what it says, and how it is written."""
    is_control = tag == "LDR" or (tag.startswith("00") and written[2:3] != "$")
    head, *subfields = [written] if is_control else written.split("$")
    blanks = len(head) if is_control or not subfields else 2
    yield mnemonics.resolve(head[:blanks].replace("\\", " ") + head[blanks:]), head
    for subfield in subfields:
        text = mnemonics.resolve(subfield)
        yield "\x1f" + (resolve_references(text) if references else text), f"${subfield}"


def _has_references(text: str) -> bool:
    """In the text form of a MARC-8 record, `&#x66F9;` stands for a character. In that of a Unicode one it is text."""
    return "&#x" in text and text.isascii() and re.search(r"=(?:LDR|000)  .{9}[ \\]", text) is not None


def parse(piece: Piece) -> Record:
    warnings: list[str] = []
    text = piece_text(piece, warnings)
    references = _has_references(text)
    leaders, fields = [], []
    for tag, written in _lines(text):
        value = "".join([meaning for meaning, _ in _parts(tag, written, references)])
        if tag == "LDR" or (tag == "000" and not leaders and not fields):
            leaders.append(value)
        else:
            fields.append(field_bytes(tag, value))
    if wrapped := re.search(r"[\r\n]([^=\s\x1a].{0,30})", text.lstrip(_MARGINS)):
        warnings.append(f"the line {wrapped[1].strip()!r} has no tag, and was read as part of the field before it")
    leader = checked_leader(leaders, fields, warnings)
    return Record(leader, fields, UTF8, tuple(warnings), Source("mrk", text.encode()))


def _blanked(text: str) -> str:
    return mnemonics.spell(text).replace("\\", "{bsol}").replace(" ", "\\").replace("\x1f", "\ufffd")


def _spelt(field: Field) -> list[tuple[str, str]]:
    """As `_parts`, the other way round."""
    if not field.indicators:
        return [(field.subfields[0][1], _blanked(field.subfields[0][1]))]
    stray = "".join(value for code, value in field.subfields if not code)
    return [
        (field.indicators + stray, _blanked(field.indicators) + mnemonics.spell(stray)),
        *((f"\x1f{code}{value}", "$" + mnemonics.spell(code + value)) for code, value in field.subfields if code),
    ]


def field_line(field: Field) -> str:
    return f"={field.tag}  " + "".join(written for _, written in _spelt(field))


def leader_line(leader: str) -> str:
    return "=LDR  " + _blanked(leader).replace("\\", " ")


def _as_written(leader: str, record: Record) -> str:
    """The record spelt as its own file spelt it: the same mnemonics, blanks and line ends."""
    text = record.source.data.decode()
    references = _has_references(text)
    whole: dict[tuple[str, bytes], list[str]] = {}
    spellings: dict[tuple[str, str], str] = {}
    first = leader_line(leader)
    for tag, written in _lines(text):
        parts = list(_parts(tag, written, references))
        value = "".join([meaning for meaning, _ in parts])
        if tag in ("LDR", "000") and value == leader:
            first = f"={tag}  {written}"
        whole.setdefault((tag, value.encode()), []).append(written)
        spellings.update({(tag, meaning): spelling for meaning, spelling in parts})
    lines = [first]
    for tag, data in record.fields:
        if unchanged := whole.get((tag, data)):
            lines.append(f"={tag}  {unchanged.pop(0)}")
        else:
            parts = _spelt(decoded_field(tag, data.decode()))
            lines.append(f"={tag}  " + "".join(spellings.get((tag, meaning), ours) for meaning, ours in parts))
    inside = text.lstrip(_MARGINS)
    line_end = found[0] if (found := _LINE_END.search(inside)) else "\n"
    ending = _LINE_END.search(inside, len(inside.rstrip(_MARGINS)))
    after = inside[ending.start() :].replace("\x1a", "") if ending else ""
    return text[: len(text) - len(inside)] + line_end.join(lines) + after


def build(leader: str, record: Record) -> bytes:
    if record.source.format == "mrk":
        return _as_written(leader, record).encode()
    if odd := [tag for tag, _ in record.fields if len(tag) != 3 or tag == "LDR" or not tag.isprintable()]:
        raise Unwritable(f"MarcEdit text cannot hold the tag {odd[0]!r}")
    return "\n".join([leader_line(leader), *map(field_line, record.decoded()), "\n"]).encode()
