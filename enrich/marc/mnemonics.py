"""The mnemonics of MARCMaker and MarcEdit text, such as `{dollar}` and `{acute}e`."""

import re
import unicodedata
from functools import cache

from enrich.marc import marc8
from enrich.marc.encodings import character
from reconcilers.common.config import rule_table

_TOKEN = re.compile(r"\{(?:[A-Za-z0-9]{1,10}|U\+[0-9A-Fa-f]{4,6})\}|.", re.DOTALL)
_BRACED = re.compile(r"\{[A-Za-z0-9+]{1,10}\}")
_RESERVED = re.compile(r"[$\x00-\x08\x0a-\x1c]|\{[A-Za-z0-9+]{1,10}\}")


@cache
def _named() -> dict[str, str]:
    table = rule_table("mnemonics")
    named: dict[str, str] = {name: marc8.ansel(byte)[0] for name, byte in table["ansel"].items()} | table["other"]
    for name, mark in table["accents"].items():
        for letter in "ACDEGILNORSTUYZacdegilnorstuyz":
            if len(unicodedata.normalize("NFC", letter + mark)) == 1:
                named.setdefault(letter + name, letter + mark)
    return named


def _meaning(token: str) -> str:
    name = token[1:-1]
    if found := _named().get(name):
        return found
    if re.fullmatch(r"(?:U\+|u)[0-9A-Fa-f]{4,6}", name):
        return character(name.lstrip("Uu+")) or token
    if re.fullmatch(r"[A-F][0-9A-F]", name):
        return marc8.ansel(int(name, 16))[0].replace(marc8.UNKNOWN, token)
    return token


def resolve(text: str) -> str:
    """Replace mnemonics with their characters. Braces around anything unknown are kept as they are."""
    if "{" not in text:
        return text
    if "{esc}" in text and (in_marc8 := _as_marc8(text)):
        return in_marc8
    parts, marks = [], ""
    for token in _TOKEN.findall(text):
        meaning = _meaning(token) if len(token) > 1 else token
        # A named diacritic comes before its letter, as in MARC-8.
        if len(token) > 1 and unicodedata.combining(meaning[0]) and not re.match(r"\{(U\+|u[0-9A-F]{4})", token):
            marks += meaning
        else:
            parts.append(meaning + marks)
            marks = ""
    return marc8.join_halves("".join(parts) + marks)


def _as_marc8(text: str) -> str:
    """Text with `{esc}` is MARC-8 spelt out, and the letters after an escape are codes of another script."""
    if not text.isascii():
        return ""
    table = rule_table("mnemonics")["ansel"]

    def byte(found: re.Match[str]) -> str:
        name = found[0][1:-1]
        if re.fullmatch(r"[89A-F][0-9A-F]", name):
            return chr(int(name, 16))
        return chr(table[name]) if name in table else marc8.encode(_meaning(found[0])).decode("latin-1")

    return marc8.decode(_BRACED.sub(byte, text).encode("latin-1"))


def _spelling(found: re.Match[str]) -> str:
    text = found[0]
    if text == "$":
        return "{dollar}"
    if text.startswith("{"):
        return text if _meaning(text) == text else f"{{lcub}}{text[1:-1]}{{rcub}}"
    return f"{{U+{ord(text):04X}}}"


def spell(text: str) -> str:
    """The text with a mnemonic for whatever would otherwise be read back as something else."""
    return _RESERVED.sub(_spelling, text)
