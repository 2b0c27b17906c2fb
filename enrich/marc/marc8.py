"""MARC-8, read and written with pymarc's tables.

pymarc's own converter turns what it does not know into a blank and drops non-filing marks; here an unknown byte
becomes U+FFFD, so that it can be reported.
"""

import re
import unicodedata
from functools import cache

ASCII, ANSEL, EACC, GREEK, GREEK_SYMBOLS = b"BE1Sg"
UNKNOWN = "\ufffd"

Character = tuple[str, bool]
"""The text, and whether it is a diacritic."""

_ESCAPE = re.compile(rb"\x1b(?:(\$?[)\-])!?([1-4BENQS])|(?:\$?[(,]|\$)!?([1-4BENQSbgp])|([bgps]))")
# Innovative's systems write an East Asian code that they cannot map as {213021}.
_BRACED_CODE = re.compile(rb"\{([0-9a-fA-F]{6})\}")
_BRACED_CHARACTER = re.compile(rb"\{u[0-9a-fA-F]{4,6}\}")
_HALVES = re.compile(r"\ufe20([\u0300-\u036f]*.[\u0300-\u036f]*)\ufe21|\ufe22([\u0300-\u036f]*.[\u0300-\u036f]*)\ufe23")


@cache
def _characters(final: int) -> dict[int, Character]:
    """One character set. A set may be put in either half of the byte range, so the high bit is left out."""
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    table = {code & 0x7F7F7F: (chr(point), bool(mark)) for code, (point, mark) in CODESETS[final].items()}
    if final == GREEK_SYMBOLS:
        # Sierra writes all its Greek under the escape that stands for only three letters.
        return _characters(GREEK) | table
    return table | {code: (chr(point), False) for code, point in ODD_MAP.items()} if final == EACC else table


def ansel(byte: int) -> Character:
    return _characters(ANSEL).get(byte & 0x7F, (UNKNOWN, False))


def _designate(escape: re.Match[bytes], sets: tuple[int, int]) -> tuple[int, int]:
    if escape[1]:
        return sets[0], escape[2][0]
    final = escape[3] or escape[4]
    return ASCII if final == b"s" else final[0], sets[1]


def _east_asian(data: bytes, at: int) -> tuple[Character, int]:
    table = _characters(EACC)
    if braced := _BRACED_CODE.match(data, at):
        return table.get(int(braced[1], 16), (braced[0].decode(), False)), len(braced[0])
    code = data[at : at + 3].partition(b"\x1b")[0]
    found = table.get(int.from_bytes(code) & 0x7F7F7F) if len(code) == 3 else None
    if found:
        return found, 3
    # Closing punctuation is often typed without a return to ASCII.
    if data[at] < 0x80 and len(code) < 3 and not code.strip(b" .,:;/=)]"):
        return (code.decode(), False), len(code)
    return (UNKNOWN, False), len(code)


def _character(data: bytes, at: int, sets: tuple[int, int]) -> tuple[Character, int]:
    byte = data[at]
    if byte == 0x1B:
        return (UNKNOWN, False), 1
    if byte == 0x7B and (braced := _BRACED_CHARACTER.match(data, at)):
        return (braced[0].decode(), False), len(braced[0])
    if byte <= 0x20:
        return (chr(byte), False), 1
    if 0x80 <= byte <= 0xA0:
        return ansel(byte) if byte in b"\x88\x89\x8d\x8e" else (UNKNOWN, False), 1
    final = sets[byte >> 7]
    if final == EACC:
        return _east_asian(data, at)
    return _characters(final).get(byte & 0x7F, (UNKNOWN, False)), 1


def join_halves(text: str) -> str:
    """A tie or a double tilde is two halves in MARC-8, and one mark between the letters in Unicode."""
    return _HALVES.sub(lambda found: f"\u0361{found[1]}" if found[1] else f"\u0360{found[2]}", text)


def _subfield(data: bytes) -> str:
    if data.isascii() and b"\x1b" not in data:
        return data.decode()
    text: list[str] = []
    marks = ""
    sets, at = (ASCII, ANSEL), 0
    while at < len(data):
        if data[at] == 0x1B and (escape := _ESCAPE.match(data, at)):
            sets, at = _designate(escape, sets), escape.end()
            continue
        (character, is_mark), width = _character(data, at, sets)
        at += width
        # MARC-8 puts a diacritic before its letter, and Unicode after.
        if is_mark:
            marks += character
        else:
            text.append(character + marks)
            marks = ""
    return join_halves("".join(text) + marks)


def decode(data: bytes) -> str:
    """A field as text. Every subfield starts in ASCII and ANSEL. Letters and their diacritics stay apart."""
    if data.isascii() and b"\x1b" not in data:
        return data.decode()
    return "\x1f".join(map(_subfield, data.split(b"\x1f")))


def closing_escapes(data: bytes) -> bytes:
    """What brings a field back to ASCII and ANSEL. Some systems would otherwise read an added URI as Chinese."""
    sets = (ASCII, ANSEL)
    for escape in _ESCAPE.finditer(data):
        sets = _designate(escape, sets)
    left = b"" if sets[0] == ASCII else b"\x1bs" if sets[0] in b"bgp" else b"\x1b(B"
    return left if sets[1] == ANSEL else left + b"\x1b)E"


@cache
def _latin_bytes() -> dict[str, bytes]:
    extended = {character: bytes([code | 0x80]) for code, (character, _) in _characters(ANSEL).items()}
    return extended | {chr(code): bytes([code]) for code in range(0x80)}


def _letter(letter: str) -> bytes:
    """A letter with its diacritics in ANSEL, or else as character references."""
    if letter.isascii():
        return letter.encode()
    table = _latin_bytes()
    parts = unicodedata.normalize("NFD", letter)
    for horned in ("O\u031b", "o\u031b", "U\u031b", "u\u031b"):
        parts = parts.replace(horned, unicodedata.normalize("NFC", horned))
    if all(part in table for part in parts) and not unicodedata.combining(parts[0]):
        return b"".join(table[part] for part in parts[1:] + parts[0])
    return "".join(part if part.isascii() else f"&#x{ord(part):04X};" for part in letter).encode()


def encode(text: str) -> bytes:
    """What ANSEL lacks is written as `&#x66F9;`, which is MARC 21's lossless method."""
    if text.isascii():
        return text.encode()
    return b"".join(map(_letter, re.findall(r"(?s)\x1f.|.[\u0300-\u036f\ufe20-\ufe23]*", text)))
