"""How often an encoding is told rightly from real records and tables. usage: code_pages.py [SHARED_FOLDER] [--errors]

Text is converted to each code page, without what that cannot hold. charset-normalizer is measured too, if installed.
"""

import random
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

from enrich.marc.encodings import MARC8, decode, encode
from enrich.marc.guessing import judge
from enrich.marc.reading import records
from reconcilers.common.config import rule_table
from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.spreadsheets.encodings import encoding_of

FILES = ("corpus/legacy/*.mrc", "corpus/chinese/marc21-[lmpa]*.mrc", "corpus/authorities/lc-names-5000.mrc")
CODE_PAGES = ("cp950", "gb18030", "cp1250", "cp1251", "cp1252")
TRIALS = 150
Fields = list[tuple[str, list[tuple[str, str]]]]


def real_records(shared: Path) -> Iterator[Fields]:
    for path in (path for pattern in FILES for path in sorted(shared.glob(pattern))):
        for record in records(path, on_unreadable=lambda *_: None):
            fields = [(field.tag, list(field.subfields)) for field in record.decoded() if field.tag >= "010"]
            if not all(value.isascii() for _, subfields in fields for _, value in subfields):
                yield fields


def held(value: str, codec: str) -> str:
    """The text, if it is of the kind that the code page is used for."""
    value = unicodedata.normalize("NFC", value)
    has_han = any("\u4e00" <= letter <= "\u9fff" for letter in value)
    if codec in ("cp950", "gb18030") and not (has_han or value.isascii()):
        return ""
    return (
        value
        if "\ufffd" not in value and (codec == MARC8 or value.encode(codec, "ignore").decode(codec) == value)
        else ""
    )


def as_record(fields: Fields, codec: str) -> bytes:
    texts = ("  " + "".join(f"\x1f{code}{held(value, codec)}" for code, value in subfields) for _, subfields in fields)
    return b"\x1e".join(encode(text, codec) for text in texts)


def as_rows(fields: Fields, codec: str) -> Iterator[bytes]:
    for tag, subfields in fields:
        if tag in ("100", "110", "400", "700", "710") or (tag == "880" and subfields[0][1][:3] in ("100", "700")):
            name = " ".join(held(value, codec) for code, value in subfields if code in "abd")
            yield f'7,"{name}"'.encode(codec)


def ours_for_table(rows: list[bytes]) -> str:
    try:
        return encoding_of([b"\n".join(rows)], "table")
    except MarcEnrichError:
        return ""


def library(samples: list[bytes]) -> str:
    """Given its best chance: only our code pages to choose from, and no MARC delimiters."""
    from charset_normalizer import from_bytes

    data = b"\n".join(samples).replace(b"\x1e", b"\n")
    data = b" ".join(part[1:] if at else part for at, part in enumerate(data.split(b"\x1f")))
    best = from_bytes(data, cp_isolation=list(rule_table("code-pages"))).best()
    return best.encoding if best else ""


def measure(what: str, pools: dict[str, list[bytes]], size: int, ours: Callable[[list[bytes]], str]) -> None:
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    for codec, pool in pools.items():
        chance = random.Random(1)
        chance.shuffle(pool)
        for start in range(0, min(len(pool) - size + 1, TRIALS * size * (10 if codec == MARC8 else 1)), size):
            samples = pool[start : start + size]
            data = b"\n".join(samples)
            found = {"ours": ours(samples)}
            if codec != MARC8 and find_spec("charset_normalizer"):
                found["charset-normalizer"] = theirs = library(samples)
                agree = found["ours"] and theirs and decode(data, found["ours"]) == decode(data, theirs)
                found["only where both agree"] = theirs if agree else ""
                found["ours, else the library"] = found["ours"] or theirs
            for method, guess in found.items():
                outcome = "asked" if not guess else "right" if decode(data, guess) == decode(data, codec) else "misread"
                tally[f"{method}, MARC-8" if codec == MARC8 else method][outcome] += 1
                if outcome == "misread" and method == "ours" and "--errors" in sys.argv:
                    print(
                        f"  {codec} as {guess}:",
                        [word for word in decode(data, codec).split() if not word.isascii()][:5],
                    )
    for method, counts in tally.items():
        print(f"| {what} | {method} | {counts.total()} | {counts['right']} | {counts['asked']} | {counts['misread']} |")


def main(shared: Path) -> None:
    found = list(real_records(shared))

    def distinct(samples: Iterator[bytes]) -> list[bytes]:
        return sorted({sample for sample in samples if not sample.isascii()})

    marc = {codec: distinct(as_record(fields, codec) for fields in found) for codec in (*CODE_PAGES, MARC8)}
    rows = {codec: distinct(row for fields in found for row in as_rows(fields, codec)) for codec in CODE_PAGES}
    print("| Judged from | By | Trials | Right | Asked | Misread |\n|---|---|---|---|---|---|")
    for size in (1, 10):
        measure(f"{size} record{'s' * (size > 1)}", marc, size, judge)
    for size in (1, 10):
        measure(f"{size} name{'s' * (size > 1)} in a table", rows, size, ours_for_table)


if __name__ == "__main__":
    main(Path(next((argument for argument in sys.argv[1:] if argument != "--errors"), "../shared")))
