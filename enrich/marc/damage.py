"""Defects that leave a record readable, as warnings."""

import re

from enrich.marc.encodings import MARC8, UTF8, is_valid
from enrich.marc.record import Record

_ORDINARY_BYTES = bytes(range(0x1D, 0x100)) + b"\t\n\r"
_ODD_START = re.compile(rb"\x1e(?![0-9a-z #|\\]{2}\x1f[^\x1e\x1f])")
_DOUBLE_ENCODED = re.compile(rb"\xc3[\x82-\x85]\xc2[\x80-\xbf]")


def _structure(record: Record) -> list[str]:
    found = []
    for tag, data in record.fields:
        if len(tag) != 3 or not (tag.isascii() and tag.isalnum()):
            found.append(f"it has the malformed tag {tag!r}")
        elif tag.isdigit() and tag >= "010" and _ODD_START.match(b"\x1e" + data):
            found.append(f"field {tag} does not start with two valid indicators and a subfield")
    return found


def _encoding(record: Record, data: bytes) -> list[str]:
    found = []
    name = record.encoding.upper()
    if record.source.format == "mrc":
        if not is_valid(data, record.encoding):
            tags = ", ".join(dict.fromkeys(tag for tag, value in record.fields if not is_valid(value, record.encoding)))
            found.append(f"{tags}: some bytes are not {name}; they stay as they are, or become U+FFFD if converted")
        says_unicode = record.leader[9:10] == "a"
        if says_unicode != (record.encoding == UTF8) and record.kind != "unimarc":
            found.append(f"its leader says {'UTF-8' if says_unicode else 'MARC-8'}, but its bytes are {name}")
    if record.encoding == UTF8 and b"\xc2" in data and _DOUBLE_ENCODED.search(data):
        found.append("its text seems to have been converted to UTF-8 twice, and was left so")
    return found


def damage(record: Record) -> list[str]:
    found = []
    if len(record.leader) != 24 or not record.leader.isascii() or record.leader[10:12] != "22":
        found.append(f"its leader {record.leader[:40]!r} is malformed")
    data = b"\x1e".join([b"", *[value for _, value in record.fields]])
    tags = [tag for tag, _ in record.fields]
    joined = "".join(tags)
    # Only a control field should fail to start with indicators.
    controls = len([tag for tag in tags if tag < "010"])
    if len(_ODD_START.findall(data)) != controls or len(joined) != 3 * len(tags) or not joined.isdecimal():
        found += _structure(record)
    if b"\x1f\x1f" in data or b"\x1f\x1e" in data or data.endswith(b"\x1f"):
        found.append("it has a subfield delimiter with no code")
    control_bytes = data.translate(None, _ORDINARY_BYTES)
    if control_bytes.strip(b"\x1b") if record.encoding == MARC8 else control_bytes:
        found.append("it holds control characters, which MARCXML can only spell out, as in &#x001B;")
    if control_bytes or not data.isascii():
        found += _encoding(record, data)
    return found
