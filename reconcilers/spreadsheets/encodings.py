"""Tell a text file's encoding from its bytes, or say that it cannot be told. See config/code-pages.toml."""

import codecs
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from reconcilers.errors import MarcEnrichError, UsageError
from reconcilers.rules import rule_table

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
# People say "Big5" and "GB2312" of files that Windows wrote with its larger sets.
_SUPERSETS = {"big5": "cp950", "gb2312": "gb18030", "gbk": "gb18030"}
_SAMPLE_BYTES = 100_000
_MOST_UNLIKELY_SHARE = 0.3
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_SCRIPTS = {
    "han": (r"[\u4e00-\u9fff]", [("big5", 0xA440, 0xC67E), ("gb2312", 0xB0A1, 0xD7F9)]),
    "hangul": (r"[\uac00-\ud7a3]", [("euc_kr", 0xB0A1, 0xC8FE)]),
}
_REMEDY = "Save it as UTF-8 (in Excel, 'CSV UTF-8'), or name its encoding with --encoding where the command has it."


class _Reading(NamedTuple):
    unlikely_share: float
    encoding: str
    text: str


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of the file called `name`. A byte-order mark outranks `encoding`, which outranks the evidence."""
    encoding = encoding_of([data], name, encoding)
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise MarcEnrichError(f"{name}: line {line} is not {encoding} text. {_REMEDY}") from None


def encoding_of(blocks: Iterable[bytes], name: str, encoding: str | None = None) -> str:
    """The codec for a file, given as blocks that end at line ends."""
    named = text_codec(encoding) if encoding else ""
    sample: list[bytes] = []
    size = 0
    for number, block in enumerate(blocks):
        if number == 0 and (known := _marked(block) or named or _wide(block)):
            return known
        if not block.isascii():
            for line in block.splitlines():
                if size < _SAMPLE_BYTES and not line.isascii():
                    sample.append(line)
                    size += len(line)
        if size >= _SAMPLE_BYTES:
            break
    return "utf-8" if _is_mostly_utf8(sample) else _code_page(b"\n".join(sample), name)


def _is_mostly_utf8(lines: list[bytes]) -> bool:
    """Then it has only some damaged lines. Some of a legacy encoding's bytes form UTF-8 by chance, but not most."""
    if 2 * sum(_decoded(line, "utf-8") is not None for line in lines) > len(lines):
        return True
    data = b"\n".join(lines)
    strays = len(data) - len(data.decode("utf-8", "ignore").encode())
    return 8 * strays <= sum(byte > 0x7F for byte in data)


def text_codec(encoding: str) -> str:
    """Python's name for an encoding that a user named."""
    try:
        "".encode(encoding)
        codec = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise UsageError(f"'{encoding}' is not a known encoding. Try utf-8, big5, gb18030 or cp1252.") from None
    return _SUPERSETS.get(codec, codec)


def _marked(opening: bytes) -> str:
    return next((codec for mark, codec in _MARKS if opening.startswith(mark)), "")


def _wide(opening: bytes) -> str:
    """UTF-16 without its mark shows by the zero beside each separator, digit and line end."""
    even, odd = opening[:4096:2].count(0), opening[1:4096:2].count(0)
    if 20 * max(even, odd) <= len(opening[:4096]):
        return ""
    return "utf-16-le" if odd > even else "utf-16-be"


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        return None


def _code_page(sample: bytes, name: str) -> str:
    readings: dict[str, _Reading] = {}
    for codec, rule in rule_table("code-pages").items():
        if rule.get("only_without") not in readings and (text := _decoded(sample, codec)) is not None:
            readings[codec] = _Reading(_unlikely_share(text, rule["unlikely"], rule.get("common", "")), codec, text)
    ranked = sorted(readings.values(), key=lambda reading: reading.unlikely_share)
    if not ranked or not _is_plausible(ranked[0]):
        raise MarcEnrichError(f"{name}: it is not UTF-8, and its encoding cannot be told. {_REMEDY}")
    best = ranked[0]
    for rival in ranked[1:]:
        if rival.text != best.text and rival.unlikely_share <= 2 * best.unlikely_share:
            raise MarcEnrichError(f"{name}: its encoding cannot be told: {_contrast(best, rival)}. {_REMEDY}")
    return best.encoding


def _is_plausible(reading: _Reading) -> bool:
    enough: bool = len(_BEYOND_ASCII.findall(reading.text)) >= rule_table("code-pages")[reading.encoding].get(
        "fewest", 0
    )
    return enough and reading.unlikely_share <= _MOST_UNLIKELY_SHARE


def _unlikely_share(text: str, unlikely: str, script: str) -> float:
    count = len(re.findall(unlikely, text))
    if script:
        common = _common(script)
        count += sum(character not in common for character in re.findall(_SCRIPTS[script][0], text))
    return count / max(1, len(_BEYOND_ASCII.findall(text)))


@cache
def _common(script: str) -> frozenset[str]:
    codes = ((code, codec) for codec, first, last in _SCRIPTS[script][1] for code in range(first, last + 1))
    return frozenset(_decoded(code.to_bytes(2), codec) or "" for code, codec in codes)


def _contrast(one: _Reading, other: _Reading) -> str:
    """The first place where two readings differ, for the user to choose between."""
    at = next((at for at, pair in enumerate(zip(one.text, other.text, strict=False)) if pair[0] != pair[1]), 0)
    start = max(at - 8, one.text.rfind("\n", 0, at) + 1)
    return ", or ".join(
        f"'{reading.text[start : at + 8].splitlines()[0]}' in {reading.encoding} "
        f"({rule_table('code-pages')[reading.encoding]['label']})"
        for reading in (one, other)
    )
