"""The lists that a library works from. Each is written in full as CSV, and its first entries go on the page."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from enrich.common.csv_cells import ENCODING, write_csv
from enrich.report.categories import GROUPS, conflict
from enrich.report.counter import CountedEntry, EntryCounter, Key

SHOWN = 25
_GROUP_OF_KIND = {kind: group for group, kinds in GROUPS.items() for kind in kinds}


class Layout(NamedTuple):
    file: str
    columns: tuple[str, ...]
    cells: Callable[[Key], Key] = tuple
    group: Callable[[Key], str] = lambda key: ""


LAYOUTS = {
    "unmatched": Layout("unmatched.csv", ("heading", "kind", "vocabulary"), group=lambda key: _GROUP_OF_KIND[key[1]]),
    "main_terms": Layout("main-terms.csv", ("main_term", "vocabulary", "likely_correction", "uri", "basis")),
    "outdated": Layout("outdated.csv", ("heading", "current_form", "source", "uri", "updated")),
    "conflicts": Layout("conflicts.csv", ("heading", "conflict"), lambda key: (key[0], conflict(key).text())),
    "no_room": Layout("024-left-out.csv", ("heading", "uri")),
}


@dataclass
class Head:
    """The first entries of a list, or of one group in it, and how long it is."""

    entries: list[CountedEntry] = field(default_factory=list)
    length: int = 0
    fields: int = 0


def write_list(folder: Path, name: str, counter: EntryCounter) -> dict[str, Head]:
    """Even an empty list is written, so that none is left over from an earlier run. Returns each group's head."""
    layout = LAYOUTS[name]
    heads: dict[str, Head] = defaultdict(Head)

    def rows() -> Iterator[tuple[object, ...]]:
        for entry in counter.drain():
            head = heads[layout.group(entry.key)]
            head.length += 1
            head.fields += entry.fields
            if head.length <= SHOWN:
                head.entries.append(entry)
            yield (*layout.cells(entry.key), *entry[1:])

    write_csv(folder / layout.file, (*layout.columns, "fields", "first_record_number", "first_record_id"), rows())
    return dict(heads)


def first_problems(path: Path) -> dict[str, list[dict[str, str]]]:
    """The first rows of problems.csv for each action."""
    found: dict[str, list[dict[str, str]]] = {"set aside": [], "written": []}
    with path.open(encoding=ENCODING, newline="") as file:
        # No cell holds a line break, and one that is too long for the csv module is left to the file itself.
        for row in csv.DictReader(line for line in file if len(line) < csv.field_size_limit()):
            shown = found[row["action"]]
            if len(shown) < SHOWN:
                shown.append(row)
    return found
