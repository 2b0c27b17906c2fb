"""Records in each format, written without the product's own writers."""

import json
from xml.sax.saxutils import escape

from enrich.marc.reading import records

UNICODE = "00000nam a2200000 i 4500"
LEGACY = "00000nam  2200000 i 4500"


def iso(*fields, leader=UNICODE, encoding="utf-8", order=None):
    """From pairs such as ("100", "1 $aAusten, Jane"). Bytes are taken as they are. `order` is that of the data."""
    values = [(text if isinstance(text, bytes) else text.replace("$", "\x1f").encode(encoding)) for _, text in fields]
    body, offsets = b"", {}
    for index in order or range(len(fields)):
        offsets[index] = len(body)
        body += values[index] + b"\x1e"
    directory = "".join(f"{tag}{len(values[at]) + 1:04d}{offsets[at]:05d}" for at, (tag, _) in enumerate(fields))
    base = 25 + len(directory)
    head = f"{min(base + len(body) + 1, 99999):05d}{leader[5:12]}{base:05d}{leader[17:]}{directory}"
    return head.encode() + b"\x1e" + body + b"\x1d"


def book(number, title="Emma", **options):
    return iso(("001", f"b{number}"), ("100", "1 $aAusten, Jane"), ("245", f"10$a{title}"), **options)


def _subfields(text):
    return [(part[0], part[1:]) for part in text[2:].split("$")[1:]]


def xml(*fields, leader=UNICODE):
    parts = [f"<record><leader>{leader}</leader>"]
    for tag, text in fields:
        if tag < "010":
            parts.append(f'<controlfield tag="{tag}">{escape(text)}</controlfield>')
            continue
        parts.append(f'<datafield tag="{tag}" ind1="{text[0]}" ind2="{text[1]}">')
        parts += [f'<subfield code="{code}">{escape(value)}</subfield>' for code, value in _subfields(text)]
        parts.append("</datafield>")
    return "".join([*parts, "</record>"])


def marc_json(*fields, leader=UNICODE, **options):
    def field(tag, text):
        subfields = [{code: value} for code, value in _subfields(text)]
        return {tag: text if tag < "010" else {"ind1": text[0], "ind2": text[1], "subfields": subfields}}

    return json.dumps({"leader": leader, "fields": [field(*pair) for pair in fields]}, **options)


def mrk(*fields, leader=UNICODE, line_end="\n"):
    def blanked(tag, text):
        return text.replace(" ", "\\") if tag < "010" else text[:2].replace(" ", "\\") + text[2:]

    return line_end.join([f"=LDR  {leader}", *(f"={tag}  {blanked(tag, text)}" for tag, text in fields), "", ""])


def aleph(*fields, leader=UNICODE, number=1):
    lines = [f"LDR   L {leader.replace(' ', '^')}"]
    for tag, text in fields:
        control = f"{tag}   L {text.replace(' ', '^')}"
        lines.append(control if tag < "010" else f"{tag}{text[:2]} L {text[2:].replace('$', '$$')}")
    return "".join(f"{number:09d} {line}\n" for line in lines)


def shown(record):
    """The record's fields as the pairs that the builders above take."""
    return [
        (tag, marks + "".join(f"${code}{value}" if code else value for code, value in subfields))
        for tag, marks, subfields in record.decoded()
    ]


def saved(folder, data, name="input"):
    (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return folder / name


def read(folder, data, encoding=None):
    """The records in these bytes, and the bytes and cause of each that cannot be read."""
    aside = []
    found = list(records(saved(folder, data), encoding, lambda piece, cause: aside.append((piece.data, cause))))
    return found, aside


def only(folder, data, encoding=None):
    (record,), aside = read(folder, data, encoding)
    assert not aside
    return record
