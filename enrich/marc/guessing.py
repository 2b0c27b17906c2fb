"""Telling an encoding from the bytes, because leaders lie."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from enrich.marc import marc8
from enrich.marc.encodings import MARC8, UTF8, is_valid
from reconcilers.rules import rule_table

_DESIGNATION = re.compile(rb"\x1b(?:[$(),\-]{1,2}!?[1-4BENQS]|[bgps])")
_ASCII_BYTES = bytes(range(0x80))
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")


def has_escapes(data: bytes) -> bool:
    return b"\x1b" in data and _DESIGNATION.search(data) is not None


def _high_bytes(data: bytes) -> int:
    return len(data.translate(None, _ASCII_BYTES))


def is_mostly_utf8(data: bytes) -> bool:
    """UTF-8 with a few bad bytes. In other encodings, at most about half of the bytes form UTF-8 by chance."""
    return _high_bytes(data.decode(UTF8, "ignore").encode()) >= 0.75 * _high_bytes(data) > 0


def has_stray_bytes(data: bytes) -> bool:
    """Whether it is UTF-8 but for a lone byte or two, which is too little to tell an encoding by."""
    strays = re.findall(r"[\udc80-\udcff]+", data.decode(UTF8, "surrogateescape"))
    return len(strays) == len("".join(strays)) <= 2


@lru_cache(maxsize=4096)
def _is_ansel(before: bytes, run: bytes, after: bytes) -> bool:
    """Whether a run of bytes outside ASCII is likely MARC-8, between these neighbours."""
    if len(run) > 4:
        return False
    text = marc8.decode(before + run + after)
    return re.search(rule_table("encodings")["marc-8"]["unlikely"], text, re.VERBOSE) is None


def marc8_score(data: bytes) -> float:
    """The share of the bytes outside ASCII that make sense as MARC-8: known, and diacritics on likely letters."""
    if has_escapes(data) or data.isascii():
        return 1.0
    # A subfield's code is no part of the word that follows it.
    data = b" " + re.sub(rb"[\x1f$][a-z0-9]", b" ", data) + b" "
    runs = (run.span() for run in _HIGH_RUN.finditer(data))
    likely = sum(end - at for at, end in runs if _is_ansel(data[at - 1 : at], data[at:end], data[end : end + 1]))
    return likely / _high_bytes(data)


@cache
def _common(encoding: str) -> frozenset[str]:
    ranges = rule_table("encodings")["candidates"][encoding]["common"]
    codes = ((code, codec) for codec, first, last in ranges for code in range(first, last + 1))
    return frozenset(code.to_bytes(2).decode(codec, "ignore") for code, codec in codes)


def _score(text: str, encoding: str) -> float:
    rules = rule_table("encodings")
    candidate = rules["candidates"][encoding]
    unusual = [letter for letter in text if not letter.isascii()]
    if "common" in candidate:
        common = _common(encoding)
        # Romanisation has accented letters, which say nothing about the Chinese.
        text = re.sub(r"[\u00a0-\u036f\ufe20-\ufe23]", "", text)
        unusual = [letter for letter in text if not letter.isascii()] or unusual
        # An accented letter and the letter after it may happen to be a Big5 code, but Chinese comes in runs.
        inside_words = len(re.findall(r"(?<=[A-Za-z])[^\x00-\x7f](?![^\x00-\x7f])", text))
        return (sum(letter in common for letter in unusual) - inside_words) / len(unusual)
    # A subfield's code is no part of the word that follows it.
    letters = "".join(re.findall(candidate["word"], re.sub(r"[\x1f$][a-z0-9]", " ", text)))
    if (
        "frequent" in candidate
        and sum(letter in candidate["frequent"] for letter in letters.lower()) < len(letters) / 2
    ):
        return 0.0
    return (len(letters) + sum(letter in rules["judging"]["punctuation"] for letter in unusual)) / len(unusual)


def code_page(data: bytes) -> str:
    """The one Chinese encoding or Windows code page in which these bytes are likely text, if there is one."""
    rules = rule_table("encodings")
    readings: dict[str, tuple[float, str]] = {}
    for encoding, candidate in rules["candidates"].items():
        if "unless" in candidate and is_valid(data, candidate["unless"]):
            continue
        text = data.decode(encoding, "replace")
        score = _score(text, encoding)
        if text not in readings or score > readings[text][0]:
            readings[text] = score, encoding
    (best, encoding), (second, _), *_ = sorted(readings.values(), key=lambda reading: -reading[0])
    enough = sum(not letter.isascii() for letter in data.decode(encoding, "replace"))
    lead = rules["candidates"][encoding].get("lead", rules["judging"]["lead"])
    clear = best >= rules["judging"]["least"] and best - second > lead
    return encoding if clear and enough >= rules["candidates"][encoding]["fewest"] else ""


def judge(samples: Sequence[bytes]) -> str:
    """The encoding of a file, from some of its records that are not UTF-8. Nothing if it cannot be told."""
    doubtful = [sample for sample in samples if not is_mostly_utf8(sample)]
    if not doubtful:
        return UTF8
    scores = [marc8_score(sample) for sample in doubtful]
    if sum(scores) / len(scores) >= rule_table("encodings")["judging"]["least"]:
        return MARC8
    if found := code_page(b"\n".join(sample for sample in doubtful if not has_escapes(sample)) + b"\n"):
        return found
    return MARC8 if any(map(has_escapes, doubtful)) or sum(scores) / len(scores) >= 2 / 3 else ""
