"""Records and files for tests, written as MarcEdit text."""

import csv
import json
import textwrap

BOOK = "=LDR  00000nam\\a2200000\\i\\4500"
AUTHORITY = "=LDR  00000nz\\\\a2200000n\\\\4500"


def record_text(*lines, leader=BOOK):
    """One record, from lines such as `=100  1\\$aAusten, Jane`."""
    return "\n".join([leader, *lines]) + "\n\n"


def write(path, *parts):
    path.write_text("".join(map(textwrap.dedent, parts)), encoding="utf-8", newline="")
    return path


def field_lines(path):
    """The fields of a MarcEdit text file, leaders aside."""
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    return [line for line in lines if line.startswith("=") and not line.startswith("=LDR")]


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def summary(report):
    return json.loads((report / "summary.json").read_text(encoding="utf-8"))


def table(path, *rows):
    """An authority table; the first row names the columns."""
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path
