"""Load generated name files of growing size, and time look-ups in each.

    python benchmarks/name_file.py                  # 1 and 12 million records; needs about 15 GB of disk
    python benchmarks/name_file.py 100000 1000000

Times are CPU time. Peak memory is read from the system, which Windows does not offer in this way.
"""

import argparse
import csv
import random
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import accumulate, islice, product
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from enrich.common.workspace import Workspace
from enrich.sources.catalog import add_source, open_sources
from reconcilers.local import LocalSource
from reconcilers.model import Form, Kind, Query

QUERIES = 5000
ONSETS = [*"bcdghjklmprstvw", "br", "cl", "fr", "gr", "pl", "sp", "st", "tr"]
SYLLABLES = ["".join(parts) for parts in product(ONSETS, "aeiou", ("", "ck", "l", "m", "r", "s", "th"))]
HAN_SURNAMES = "王李張劉陳楊黃趙吳周徐孫馬朱胡郭何林高羅鄭梁謝宋唐許韓馮鄧曹彭曾蕭田董潘袁蔡蔣余"


class Person(NamedTuple):
    uri: str
    name: str
    dates: str
    variants: list[str]


class Pool:
    """Words drawn as names are: a few very often, most seldom. A smaller `flatness` makes the first ones commoner."""

    def __init__(self, words: list[str], flatness: int, chance: random.Random) -> None:
        self.words, self._chance = words, chance
        self._weights = list(accumulate(1 / (rank + flatness) for rank in range(len(words))))

    def __iter__(self) -> Iterator[str]:
        while True:
            yield from self._chance.choices(self.words, cum_weights=self._weights, k=10_000)


def words(count: int, chance: random.Random) -> list[str]:
    return ["".join(chance.choices(SYLLABLES, k=chance.choice((2, 3)))).title() for _ in range(count)]


def people() -> Iterator[Person]:
    """Without end, and the same each time. The commonest Latin surname has 1 name in 120; a tenth are Chinese."""
    chance = random.Random(1)
    characters = [bytes(code).decode("gb2312") for code in product(range(0xB0, 0xD7), range(0xA1, 0xFF))]
    surnames = iter(Pool(words(1_500_000, chance), 10, chance))
    forenames = iter(Pool(words(100_000, chance), 5, chance))
    han_surnames = iter(Pool(list(HAN_SURNAMES), 5, chance))
    han = iter(Pool(characters, 20, chance))
    for number in range(sys.maxsize):
        born = 1990 - int(chance.expovariate(1 / 70)) % 900
        dates = chance.choice(("", "", f"{born}-", f"{born}-{born + chance.randrange(25, 95)}"))
        if chance.random() < 0.1:
            surname = next(han_surnames)
            name = surname + next(han) + (next(han) if chance.random() < 0.8 else "")
            variants = [surname + next(han) + next(han), next(han) + next(han) + "山人"]
        else:
            surname, forename = next(surnames), next(forenames)
            middle = chance.choice(("", f" {next(forenames)}", f" {next(forenames)[0]}."))
            name = f"{surname}, {forename}{middle}"
            variants = [f"{next(surnames)}, {forename}{middle}", f"{surname}, {forename[0]}.{middle}"]
        yield Person(f"https://example.org/names/{number}", name, dates, variants[: chance.choice((0, 0, 1, 2, 2))])


def write_file(path: Path, size: int) -> list[Person]:
    """Returns people from all through the file, to look up."""
    sample = []
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["uri", "type", "name", "variants"])
        for number, person in enumerate(islice(people(), size)):
            name, *variants = (Form(text, person.dates).label for text in (person.name, *person.variants))
            table.writerow([person.uri, "person", name, "|".join(variants)])
            if number % max(1, size // (20 * QUERIES)) == 0:
                sample.append(person)
    return sample


def load(workspace: Workspace, path: Path) -> tuple[float, float]:
    """Seconds, with its workers', and peak megabytes. It runs in a process of its own, to measure the load alone."""
    add_source(workspace, "names", [path])
    usage, workers = resource.getrusage(resource.RUSAGE_SELF), resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = usage.ru_utime + usage.ru_stime + workers.ru_utime + workers.ru_stime
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def trials(sample: list[Person]) -> dict[str, list[tuple[Form, str]]]:
    """For each kind of look-up, headings with the URI that should be among their candidates."""
    chance = random.Random(2)
    latin = [person for person in sample if "," in person.name]
    by_surname: dict[str, list[Person]] = {}
    for person in latin:
        by_surname.setdefault(person.name.partition(",")[0], []).append(person)
    common = [person for bearers in sorted(by_surname.values(), key=len)[-10:] for person in bearers]

    def misspelt(person: Person) -> Person:
        at = chance.randrange(1, len(person.name))
        return person._replace(name=f"{person.name[:at]}y{person.name[at:]}")

    chosen = {
        "exact": latin,
        "misspelt": list(map(misspelt, latin[::5])),
        "ten commonest surnames": common,
        "Chinese": [person for person in sample if "," not in person.name],
        "absent": [person._replace(name=f"Q{person.name[::-1].lower()}", uri="") for person in latin[::5]],
    }
    return {
        trial: [(Form(it.name, it.dates), it.uri) for it in chance.sample(persons, min(QUERIES, len(persons)))]
        for trial, persons in chosen.items()
    }


def look_up(index: Path, headings: list[tuple[Form, str]]) -> tuple[float, float, float]:
    """Microseconds and candidates for each heading, and the share whose own record was found."""
    queries = [Query(Kind.PERSON, (form,)) for form, _ in headings]
    with LocalSource(index) as source:
        source.search(queries[:10])
        started = time.process_time()
        answers = source.search(queries)
        seconds = time.process_time() - started
    found = sum(uri in {it.uri for it in answer.entities} for (_, uri), answer in zip(headings, answers, strict=True))
    candidates = sum(len(answer.entities) for answer in answers)
    return 1e6 * seconds / len(queries), candidates / len(queries), found / len(queries)


def measure(size: int, folder: Path, first_costs: dict[str, float]) -> None:
    workspace, path = Workspace(folder), folder / "names.csv"
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as apart:
        sample = apart.submit(write_file, path, size).result()
        seconds, megabytes = apart.submit(load, workspace, path).result()
        index = open_sources(workspace, notify=print)["names"]
        print(
            f"{size:,} records: loaded in {seconds:,.0f} s ({1e6 * seconds / size:.0f} µs each), "
            f"peak {megabytes:,.0f} MB, index {index.stat().st_size / 1e6:,.0f} MB"
        )
        for trial, headings in trials(sample).items():
            cost, candidates, found = apart.submit(look_up, index, headings).result()
            ratio = cost / first_costs.setdefault(trial, cost)
            print(f"  {trial:24}{cost:6.0f} µs  {ratio:4.1f}×  {candidates:5.1f} candidates  {found:6.1%} found")
    sys.stdout.flush()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="*", type=int, default=[1_000_000, 12_000_000])
    first_costs: dict[str, float] = {}
    for size in parser.parse_args().sizes:
        with tempfile.TemporaryDirectory() as folder:
            measure(size, Path(folder), first_costs)


if __name__ == "__main__":
    main()
