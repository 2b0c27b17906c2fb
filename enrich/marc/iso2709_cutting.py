"""Finding where each ISO 2709 record starts and ends, without trusting its stated length."""

import re
from collections.abc import Iterator

from enrich.marc.iso2709 import RECORD_BYTES
from enrich.marc.piece import Cut, Window

# A leader and a first directory entry.
LEADER = re.compile(rb"[0-9]{5}[ -~]{7}[0-9]{5}[ -~]{7}[ -~]{3}[0-9]{9}")
_LIKELY_LEADER = re.compile(rb"[0-9]{5}[a-zA-Z][a-z][ -~]{5}[0-9]{5}[ -~]{3}45[ -~]{2}[ -~]{3}[0-9]{9}")
_END_OR_LEADER = re.compile(rb"\x1d|" + _LIKELY_LEADER.pattern)
# Line ends, padding, DOS's end-of-file byte, doubled terminators and byte-order marks.
_NOT_FILL = re.compile(rb"[^\0\t\n\r \x1a\x1d\x1e\xef\xbb\xbf\xff]")
_BLANK_LENGTH = re.compile(rb" {1,5}[0-9]{0,4}[a-z][a-z]")


def _end(window: Window, start: int) -> int:
    digits = window.between(start, start + 5)
    stated = start + int(digits) if digits.isdigit() else start
    end = window.find(b"\x1d", start, within=RECORD_BYTES)
    if stated == end:
        return end
    if end < 0:
        # It is oversize or the last, or else the file's records have no terminators.
        end = window.search(_END_OR_LEADER, start + 1)[0]
        return end + (window.between(end, end + 1) == b"\x1d")
    # A stray terminator inside a record does not make two of it.
    if stated > end and window.between(stated - 2, stated) == b"\x1e\x1d":
        rest = window.between(end, stated)
        if not LEADER.search(rest[:64]) and not _LIKELY_LEADER.search(rest):
            return stated
    # A record that was cut short, or lost its terminator, must not take the next one with it.
    following, found = window.search(_END_OR_LEADER, start + 1)
    return following if len(found) > 1 else end


def _next_start(window: Window) -> int:
    if window.between(window.start, window.start + 1).isdigit():
        return window.start
    start, found = window.search(_NOT_FILL, window.start)
    # Some writers leave the record length blank, or pad it with blanks.
    for earlier in range(max(window.start, start - 5), start) if found else ():
        blank = _BLANK_LENGTH.match(window.between(earlier, earlier + 7))
        if blank and len(blank[0]) == 7:
            return earlier
    return start


def cuts(window: Window) -> Iterator[Cut]:
    before = window.cut(_next_start(window)).data
    while window.between(window.start, window.start + 1):
        offset, data, _ = window.cut(_end(window, window.start))
        start = _next_start(window)
        yield Cut(offset, data, (before, window.cut(start).data if start > window.start else b""))
        before = b""
