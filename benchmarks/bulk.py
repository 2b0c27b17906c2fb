"""Measure how fast each bulk format is read, and in how much memory, on synthetic files.

python benchmarks/bulk.py [RECORDS]

Each format is read in a process of its own. Peak memory needs Linux.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from pyoxigraph import RdfFormat, parse, serialize

from reconcilers.bulk import bulk_reader

MADS = "http://www.loc.gov/mads/rdf/v1#"
SYNTAXES = {
    "N-Triples": RdfFormat.N_TRIPLES,
    "Turtle": RdfFormat.TURTLE,
    "RDF-XML": RdfFormat.RDF_XML,
    "JSON-LD": RdfFormat.JSON_LD,
}


def records(count: int) -> Iterator[str]:
    """Names with three variants and two sources each."""
    for number in range(count):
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
    count = sum(1 for _ in reader(path, "lcnaf", print)) if reader else 0
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{path.name:14} {count:,} records, {count / (time.process_time() - began):,.0f} a second, {megabytes:.0f} MB"
    )


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        lines = Path(folder, "JSON-LD lines")
        with lines.open("w", encoding="utf-8") as file:
            file.writelines(f"{record}\n" for record in records(count))
        for name, syntax in SYNTAXES.items():
            quads = (quad for record in records(count) for quad in parse(record, RdfFormat.JSON_LD))
            serialize(quads, Path(folder, name), syntax)
        for path in sorted(Path(folder).iterdir()):
            subprocess.run([sys.executable, __file__, "--read", path], check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--read"]:
        read(Path(sys.argv[2]))
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 50_000)
