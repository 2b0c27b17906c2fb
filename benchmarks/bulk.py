"""Time the loading of bulk files. It needs Linux or macOS.

    python benchmarks/bulk.py lines ../shared/corpus/authorities/lc-names-1000.madsrdf.jsonld.gz
    python benchmarks/bulk.py marc ../shared/corpus/authorities/lc-names-5000.mrc
    python benchmarks/bulk.py syntaxes

`lines` and `marc` repeat real LC records, with new numbers and names in each copy, and time a whole load against a
yardstick: unpacking the lines and calling `json.loads`, or reading the records with pymarc. The wall ratio means
something only on a quiet machine. `syntaxes` times the reading alone of synthetic names in each RDF syntax.
"""

import argparse
import gzip
import json
import os
import re
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar

import pymarc

from enrich.common.memory import reduce_garbage_collection
from enrich.sources.index_build import load
from enrich.sources.index_store import IndexStore
from enrich.sources.readers import Recipe
from reconcilers.bulk import bulk_reader
from reconcilers.common.files import open_binary
from reconcilers.common.workers import usable_cores

T = TypeVar("T")
MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3
LC_NAMES = 12_300_000
NUMBER = re.compile(r"(?<![\d.-])\d{5,}")
LABEL = re.compile(r'(?:Label|label)": (?:{[^{}]*"@value": )?"(?:\\")?|"\d{3}..\$a')
IDENTIFIER = re.compile(r'"(?:https?://[^"]*|[^"]{0,20}\d{5})"')
MADS = "http://www.loc.gov/mads/rdf/v1#"
SYNTAXES = {"N-Triples": "N_TRIPLES", "Turtle": "TURTLE", "RDF-XML": "RDF_XML", "JSON-LD": "JSON_LD"}


def renumbered(text: str, copy: int) -> str:
    def moved(found: re.Match[str]) -> str:
        lowest = 10 ** (len(found[0]) - 1)
        return str(lowest + (int(found[0]) + copy * (lowest // 1009 + 1)) % (9 * lowest))

    return NUMBER.sub(moved, text)


def syllables(copy: int) -> str:
    """What goes before each name in this copy, so that it is one that no cache has seen."""
    return "".join("bdfgklmnrt"[int(digit)] + "aeiou"[at % 5] for at, digit in enumerate(f"{copy:02}")).title()


def copied_lines(data: bytes) -> Iterator[bytes]:
    for copy in count():
        text = IDENTIFIER.sub(lambda found, copy=copy: renumbered(found[0], copy), data.decode())
        yield from LABEL.sub(rf"\g<0>{syllables(copy)}", text).encode().splitlines(keepends=True)


def copied_records(data: bytes) -> Iterator[bytes]:
    for copy in count():
        for record in pymarc.MARCReader(data):
            record["001"].data = renumbered(record["001"].data, copy)
            for field in record.fields:
                for at, (code, value) in enumerate(field.subfields):
                    if field.tag < "040":
                        field.subfields[at] = pymarc.Subfield(code, renumbered(value, copy))
                    elif field.tag[0] in "145" and code == "a":
                        field.subfields[at] = pymarc.Subfield(code, syllables(copy) + value)
            yield record.as_marc()


def write_copies(sample: Path, path: Path, size: int, is_marc: bool) -> None:
    with open_binary(sample) as original, gzip.open(path, "wb", 6) as file:
        file.writelines(islice((copied_records if is_marc else copied_lines)(original.read()), size))


def yardstick(path: Path, is_marc: bool) -> tuple[float, float]:
    """Wall and processor seconds."""
    wall, processor = time.perf_counter(), time.process_time()
    with gzip.open(path) as file:
        for _ in pymarc.MARCReader(file) if is_marc else map(json.loads, file):
            pass
    return time.perf_counter() - wall, time.process_time() - processor


def timed_load(path: Path, jobs: int | None) -> tuple[int, float, resource.struct_rusage, resource.struct_rusage]:
    reduce_garbage_collection()
    began = time.perf_counter()
    result = load(IndexStore.of(path.parent, "lcnaf"), Recipe("lcnaf", (path,)), jobs=jobs)
    print(result, *result.notes(), sep="\n", flush=True)
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return result.records, time.perf_counter() - began, next(usages), next(usages)


def apart(function: Callable[..., T], *arguments: object) -> T:
    """In a process of its own, so that the time and the memory are its alone."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def compare(folder: Path, sample: Path, size: int, jobs: int | None, is_marc: bool) -> None:
    path = folder / "names.gz"
    apart(write_copies, sample, path, size, is_marc)
    before = apart(yardstick, path, is_marc)
    loaded, wall, parent, workers = apart(timed_load, path, jobs)
    base_wall, base = map(min, before, apart(yardstick, path, is_marc))
    own, theirs = (usage.ru_utime + usage.ru_stime for usage in (parent, workers))
    each, total = 1e6 / size, (own + theirs) / base
    print(f"{loaded:,} of {size:,} records, on {usable_cores()} cores with a load average of {os.getloadavg()[0]:.1f}")
    print(f"Yardstick:  {base * each:.0f} µs a record")
    print(f"Processor:  {own * each:.0f} µs in the parent and {theirs * each:.0f} in workers, {total:.1f}×")
    print(f"Memory:     {parent.ru_maxrss / MEGABYTE:.0f} MB, and {workers.ru_maxrss / MEGABYTE:.0f} for each worker")
    print(f"Wall:       {wall * each:.0f} µs a record, or {wall / size * LC_NAMES / 60:.0f} minutes for LC's names")
    print(f"Wall ratio: {wall / base_wall:.2f}")


def records(size: int) -> Iterator[str]:
    """Names with three variants and two sources each."""
    for number in range(size):
        path = f"/authorities/names/n{80000000 + number}"
        node = {
            "@id": f"http://id.loc.gov{path}",
            "@type": f"{MADS}PersonalName",
            f"{MADS}authoritativeLabel": f"Surname{number}, Forename, 1900-1980",
            f"{MADS}hasVariant": [{f"{MADS}variantLabel": f"Variant{number}, {one}, 1900-1980"} for one in "ABC"],
            f"{MADS}hasSource": [{f"{MADS}citationSource": f"Title {number} {one}, 1950"} for one in "AB"],
        }
        yield json.dumps({"@graph": [node]})


def read(path: Path) -> None:
    reader = bulk_reader(path)
    began = time.process_time()
    total = sum(1 for _ in reader(path, "lcnaf", print)) if reader else 0
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MEGABYTE
    print(
        f"{path.name:14} {total:,} records, {total / (time.process_time() - began):,.0f} a second, {megabytes:.0f} MB"
    )


def syntaxes(folder: Path, size: int) -> None:
    from pyoxigraph import RdfFormat, parse, serialize

    with (folder / "JSON-LD lines").open("w", encoding="utf-8") as file:
        file.writelines(f"{record}\n" for record in records(size))
    for name, syntax in SYNTAXES.items():
        quads = (quad for record in records(size) for quad in parse(record, RdfFormat.JSON_LD))
        serialize(quads, folder / name, getattr(RdfFormat, syntax))
    for path in sorted(folder.iterdir()):
        apart(read, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["lines", "marc", "syntaxes"])
    parser.add_argument("sample", type=Path, nargs="?")
    parser.add_argument("--records", type=int)
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if given.task == "syntaxes":
            syntaxes(Path(folder), given.records or 50_000)
        elif given.sample:
            compare(Path(folder), given.sample, given.records or 200_000, given.jobs, given.task == "marc")
        else:
            parser.error(f"{given.task} needs a sample of real records")


if __name__ == "__main__":
    main()
