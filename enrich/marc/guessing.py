"""Telling an encoding from the bytes, because leaders lie."""

import re
from collections.abc import Iterator, Sequence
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
def _reads_as(kind: str, before: bytes, run: bytes, after: bytes) -> bool:
    """Whether a run of bytes outside ASCII, between these neighbours, is `unlikely` or `rare` as MARC-8."""
    pattern = rule_table("encodings")["marc-8"][kind]
    return len(run) > 4 or re.search(pattern, marc8.decode(before + run + after), re.VERBOSE) is not None


def _runs(data: bytes) -> Iterator[tuple[bytes, bytes, bytes]]:
    """Each run of bytes outside ASCII, with its neighbours."""
    # A subfield's code is no part of the word that follows it.
    data = b" " + re.sub(rb"[\x1f$][a-z0-9]", b" ", data) + b" "
    for run in _HIGH_RUN.finditer(data):
        yield data[run.start() - 1 : run.start()], run[0], data[run.end() : run.end() + 1]


def marc8_score(data: bytes) -> float:
    """The share of the bytes outside ASCII that make sense as MARC-8: known, and diacritics on likely letters."""
    if has_escapes(data) or data.isascii():
        return 1.0
    return sum(len(run[1]) for run in _runs(data) if not _reads_as("unlikely", *run)) / _high_bytes(data)


def _shows_marc8(data: bytes) -> bool:
    """Whether anything in it is everyday MARC-8. `Köln` in Windows-1252 is valid MARC-8 too, but of a rare kind."""
    if has_escapes(data) or data.isascii():
        return True
    return not all(_reads_as("unlikely", *run) or _reads_as("rare", *run) for run in _runs(data))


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
    score = sum(map(marc8_score, doubtful)) / len(doubtful)
    least, shown = rule_table("encodings")["judging"]["least"], any(map(_shows_marc8, doubtful))
    unescaped = b"\n".join(sample for sample in doubtful if not has_escapes(sample)) + b"\n"
    if score >= least and (shown or _score(unescaped.decode("cp1252", "replace"), "cp1252") < least):
        return MARC8
    return code_page(unescaped) or (MARC8 if any(map(has_escapes, doubtful)) or (shown and score >= 2 / 3) else "")
