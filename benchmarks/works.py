"""Measure how records are gathered into hubs, beside a plain key of the main entry and the whole title.

    python benchmarks/works.py GOLD_FOLDER [--earlier ENRICHED_FILE] [--errors]

docs/accuracy.md describes the data and the measures. Exits with 1 if a figure is under its floor.
"""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from pathlib import Path

from enrich.marc.reading import records
from enrich.marc.record import Record
from enrich.works.relations import Relation, hub_links

BASE = "https://library.example/works/"
LEAST_PRECISION, LEAST_RECALL = 0.98, 0.88
Grouping = dict[str, str]
"""For each 001, what it has in common with the records that it is grouped with."""


def by_hub(path: Path) -> Grouping:
    """A record that has no hub is left out."""
    found = ((record.control("001").strip(), hub_links(record)) for record in records(path))
    own = (Relation.EDITION, Relation.TRANSLATION)
    return {number: links[0].hub for number, links in found if links and links[0].relation in own}


def plain_key(record: Record) -> str:
    parts = [value for field in record.find("100", "110", "111") for value in field.values("ab")]
    parts += [value for field in record.find("245") for value in field.values("abnp")]
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", "".join(parts)).casefold())


def pairs(groups: Iterable[Hashable]) -> int:
    return sum(size * (size - 1) // 2 for size in Counter(groups).values())


def figures(found: Grouping, works: Grouping) -> tuple[float, float]:
    """Precision and recall, over pairs of records."""
    right = pairs((group, works[number]) for number, group in found.items())
    return right / max(pairs(found.values()), 1), right / max(pairs(works.values()), 1)


def members(grouping: Grouping) -> dict[str, frozenset[str]]:
    groups = defaultdict(set)
    for number, group in grouping.items():
        groups[group].add(number)
    return {group: frozenset(numbers) for group, numbers in groups.items()}


def kept(earlier: Grouping, hubs: Grouping, works: Grouping) -> tuple[int, int]:
    """Of the earlier hubs that held just one whole work: how many keep their URI, and how many there were."""
    whole = set(members(works).values())
    right = {hub: numbers for hub, numbers in members(earlier).items() if numbers in whole}
    return sum(all(hubs.get(number) == hub for number in numbers) for hub, numbers in right.items()), len(right)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("gold", type=Path)
    parser.add_argument(
        "--earlier", type=Path, help=f"the task's records as another version enriched them, under {BASE}"
    )
    parser.add_argument("--errors", action="store_true", help="list the hubs that hold more than one work")
    arguments = parser.parse_args()
    source = arguments.gold / "works" / "records.mrc.gz"
    with source.with_name("answers.tsv").open(encoding="utf-8", newline="") as file:
        answers = {row["record_id"]: row for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)}
    works = {number: row["work_id"] for number, row in answers.items()}
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.mrc")
        options = ["--offline", "--workspace", folder, "--set", f"works.hub_base={BASE}"]
        command = [sys.executable, "-m", "enrich", "run", str(source), "-o", str(output), *options]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        hubs = by_hub(output)
    keys = {record.control("001").strip(): plain_key(record) for record in records(source)}
    print("| Method | Precision | Recall |\n|---|---|---|")
    for name, found in (("Hubs", hubs), ("Plain key", keys)):
        print("| {} | {:.3f} | {:.3f} |".format(name, *figures(found, works)))
    if arguments.earlier:
        print("Right hubs that keep their URI: {} of {}".format(*kept(by_hub(arguments.earlier), hubs, works)))
    for hub, numbers in members(hubs).items() if arguments.errors else ():
        if len({works[number] for number in numbers}) > 1:
            for number in sorted(numbers):
                print(hub, works[number], number, answers[number]["name_and_title"], sep="\t")
    precision, recall = figures(hubs, works)
    return int(precision < LEAST_PRECISION or recall < LEAST_RECALL)


if __name__ == "__main__":
    sys.exit(main())
