"""Tell a legacy encoding from the bytes, for MARC records and text files alike. See config/code-pages.toml."""

import codecs
import re
from functools import cache
from typing import NamedTuple

from reconcilers.common.config import rule_table

# People say "Big5" and "GB2312" of files that Windows wrote with its larger sets.
_SUPERSETS = {"big5": "cp950", "gb2312": "gb18030", "gbk": "gb18030"}
_MOST_UNLIKELY_SHARE = 0.3
_SCRIPTS = {
    "han": (r"[\u4e00-\u9fff]", [("big5", 0xA440, 0xC67E), ("gb2312", 0xB0A1, 0xD7F9)]),
    "hangul": (r"[\uac00-\ud7a3]", [("euc_kr", 0xB0A1, 0xC8FE)]),
}


class Reading(NamedTuple):
    encoding: str
    text: str
    beyond_ascii: int
    unlikely_share: float


def codec_named(name: str) -> str:
    """Python's name for the text encoding that a user means. Nothing if there is none."""
    try:
        "".encode(name)
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return ""
    return _SUPERSETS.get(codec, codec)


def decodes(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except UnicodeError:
        return False
    return True


def likely_readings(sample: bytes, *, damaged: bool = False) -> list[Reading]:
    """The best reading, if it is plausible, then those that differ and are nearly as good. One alone is an answer.

    A byte that means nothing in an encoding rules it out, or only counts against it if the sample may be `damaged`.
    """
    rules = rule_table("code-pages")
    sound = {codec for codec in rules if decodes(sample, codec)}
    tried = [codec for codec in rules if (damaged or codec in sound) and rules[codec].get("only_without") not in sound]
    ranked = sorted((_reading(sample, codec) for codec in tried), key=lambda reading: reading.unlikely_share)
    if not ranked or not _is_plausible(best := ranked[0]):
        return []
    return [best, *(rival for rival in ranked[1:] if _rivals(rival, best))]


def _is_plausible(reading: Reading) -> bool:
    fewest: int = rule_table("code-pages")[reading.encoding].get("fewest", 0)
    return reading.beyond_ascii >= fewest and reading.unlikely_share <= _MOST_UNLIKELY_SHARE


def _rivals(other: Reading, best: Reading) -> bool:
    is_its_extension = rule_table("code-pages")[other.encoding].get("only_without") == best.encoding
    return other.text != best.text and other.unlikely_share <= 2 * best.unlikely_share and not is_its_extension


def _reading(sample: bytes, codec: str) -> Reading:
    rule, text = rule_table("code-pages")[codec], sample.decode(codec, "replace")
    unlikely = len(re.findall(rule["unlikely"], text))
    if script := rule.get("common"):
        common = _common(script)
        unlikely += sum(character not in common for character in re.findall(_SCRIPTS[script][0], text))
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return Reading(codec, text, beyond_ascii, unlikely / max(1, beyond_ascii))


@cache
def _common(script: str) -> frozenset[str]:
    codes = ((code, codec) for codec, first, last in _SCRIPTS[script][1] for code in range(first, last + 1))
    return frozenset(code.to_bytes(2).decode(codec, "ignore") for code, codec in codes)
