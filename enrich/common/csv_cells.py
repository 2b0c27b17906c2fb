"""CSV that a spreadsheet opens as text: UTF-8 with a byte-order mark, and no cell that runs as a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from enrich.common.messages import spelt_out

ENCODING = "utf-8-sig"
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def cell(text: str) -> str:
    """Escape a formula so that it stays text, and control characters, since the file may be printed to a terminal."""
    if not text.isprintable():
        text = spelt_out(_CONTROLS, text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


class _Echo:
    def write(self, line: str) -> str:
        return line


_lines = csv.writer(_Echo())


def csv_line(cells: Iterable[object]) -> str:
    line: str = _lines.writerow([cell(value) if isinstance(value, str) else value for value in cells])
    return line


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", encoding=ENCODING, newline="") as file:
        file.write(csv_line(columns))
        file.writelines(map(csv_line, rows))
