"""Detect an encoding from the bytes, because the leader's is often wrong."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from enrich.marc import marc8
from enrich.marc.encodings import MARC8, UTF8
from reconcilers.common.config import rule_table
from reconcilers.common.encodings import likely_readings

_DESIGNATION = re.compile(rb"\x1b(?:[$(),\-]{1,2}!?[1-4BENQS]|[bgps])")
_FEW_RECORDS = 10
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


def _without_codes(data: bytes) -> bytes:
    """A subfield's code is no part of the word that follows it."""
    return re.sub(rb"[\x1f$][a-z0-9]", b" ", data)


def _runs(data: bytes) -> Iterator[tuple[bytes, bytes, bytes]]:
    """Each run of bytes outside ASCII, with its neighbours."""
    data = b" " + _without_codes(data) + b" "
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


def _shows_windows(data: bytes) -> bool:
    """Whether nearly all of it is everyday Windows-1252."""
    rules, text = rule_table("encodings")["judging"], _without_codes(data).decode("cp1252", "replace")
    letters = "".join(re.findall(rules["windows_letters"], text))
    everyday = len(letters) + sum(letter in rules["windows_punctuation"] for letter in text)
    return bool(everyday / _high_bytes(data) >= rules["least"])


def code_page(data: bytes) -> str:
    """The one Chinese encoding or Windows code page in which these bytes are likely text, if there is one."""
    readings = likely_readings(_without_codes(data), damaged=True)
    fewest = rule_table("encodings")["fewest"]
    if len(readings) != 1 or readings[0].encoding not in fewest:
        return ""
    return readings[0].encoding if readings[0].beyond_ascii >= fewest[readings[0].encoding] else ""


def _is_plain_chinese(data: bytes) -> bool:
    """Whether all of it reads as everyday Chinese. A name or two in Big5 can be valid MARC-8 as well."""
    readings = likely_readings(_without_codes(data))
    is_plain = len(readings) == 1 and not readings[0].unlikely_share and readings[0].beyond_ascii > 1
    return is_plain and rule_table("code-pages")[readings[0].encoding].get("common") == "han"


def judge(samples: Sequence[bytes]) -> str:
    """Detect a file's encoding from some of its records that are not UTF-8. Empty if it cannot be detected."""
    doubtful = [sample for sample in samples if not is_mostly_utf8(sample)]
    if not doubtful:
        return UTF8
    score = sum(map(marc8_score, doubtful)) / len(doubtful)
    least, shown = rule_table("encodings")["judging"]["least"], any(map(_shows_marc8, doubtful))
    unescaped = b"\n".join(sample for sample in doubtful if not has_escapes(sample)) + b"\n"
    if len(doubtful) < _FEW_RECORDS and not any(map(has_escapes, doubtful)) and _is_plain_chinese(unescaped):
        return code_page(unescaped)
    if score >= least and (shown or not _shows_windows(unescaped)):
        return MARC8
    return code_page(unescaped) or (MARC8 if any(map(has_escapes, doubtful)) or (shown and score >= 2 / 3) else "")
