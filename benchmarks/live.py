"""Count a live run's requests against the tests' imitation of the services, and compare them with the forecast.

    python -m benchmarks.live CATALOGUE [--subjects LABELS.csv.gz] [--known 0.9] [--release COMMAND]

The imitated LC has the subjects in a table with a `name` column, and a share of the catalogue's own names and works.
Wikidata has half of those names, and VIAF all of them. Nothing is sent beyond loopback.
"""

import argparse
import csv
import gzip
import json
import random
import subprocess
import sys
import uuid
from bisect import bisect_left
from collections import Counter, defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from enrich.headings.records import extract, heading_at
from enrich.marc.reading import records
from reconcilers.model import Kind, Query
from reconcilers.names.parts import is_subdivided
from tests.imitation import replies
from tests.imitation.server import Imitation
from tests.imitation.world import Thing, isni_number

TAGS = {Kind.PERSON: "100", Kind.ORGANIZATION: "110", Kind.MEETING: "111", Kind.WORK: "130"}
CLASSES = {Kind.PERSON: "Q5", Kind.ORGANIZATION: "Q43229", Kind.MEETING: "Q2020153"}


def headings_of(catalogue: Path) -> list[Query]:
    found = (
        heading_at(record, position)
        for record in records(catalogue, None, lambda *_: None)
        for position, _ in extract(record)[1]
    )
    return list(dict.fromkeys(heading.query for heading in found if heading.query and not heading.obstacle))


def names(queries: list[Query], share: float) -> list[Thing]:
    chance, things = random.Random(1), []
    forms = {query.forms[0]: query.kind for query in queries if query.kind in TAGS}
    for number, (form, kind) in enumerate(forms.items(), 1):
        if is_subdivided(form) or chance.random() >= share:
            continue
        thing = Thing(form.text, form.dates, TAGS[kind], lccn=f"n{90000000 + number}")
        if kind is Kind.WORK:
            thing.hub = str(uuid.UUID(int=number))
            if form.creator:
                thing.name, thing.title, thing.tag = form.creator, form.text, "100"
        else:
            thing.viaf, thing.isni, thing.classes = str(number), isni_number(number), (CLASSES[kind],)
            thing.item = f"Q{number}" if number % 2 else ""
        things.append(thing)
    return things


def subjects(table: Path) -> list[Thing]:
    with gzip.open(table, "rt", encoding="utf-8", newline="") as file:
        rows = enumerate(csv.DictReader(file))
        return [Thing(row["name"], tag="150", lccn=f"sh{85000000 + number}") for number, row in rows]


class Index:
    """Narrows the things that a request could be about, since the imitation reads all that it is given."""

    def __init__(self, things: list[Thing]) -> None:
        self.things = sorted(things, key=lambda thing: replies.plain(thing.heading))
        self.labels = [replies.plain(thing.heading) for thing in self.things]
        self.by_word: dict[str, list[Thing]] = defaultdict(list)
        for thing, label in zip(self.things, self.labels, strict=True):
            for word in {*label.split(), *map(str.lower, (thing.lccn, thing.item, thing.viaf, thing.isni))} - {""}:
                self.by_word[word].append(thing)

    def answer(self, request: Any) -> Any:
        query = request.query
        text = replies.plain(query.get("q") or query.get("search") or query.get("query", '""').split('"')[1])
        if "q" in query and "searchtype" not in query:
            first = bisect_left(self.labels, text)
            near = self.things[first : min(first + 400, bisect_left(self.labels, text + "\uffff"))]
        elif text and "pica.isn" not in query.get("query", ""):
            near = min((self.by_word.get(word, []) for word in text.split()), key=len)[:2000]
        else:
            words = replies.plain(" ".join([request.path, *query.values()])).split()
            ids = {word for word in words if any(map(str.isdigit, word))}
            near = [thing for word in ids for thing in self.by_word.get(word, ()) if word not in thing.heading]
        return getattr(replies, request.service)(near, request)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogue", type=Path)
    parser.add_argument("--subjects", type=Path)
    parser.add_argument("--known", type=float, default=0.9, help="the share of names and works that LC has")
    parser.add_argument("--release", help="another marc-enrich command to measure")
    parser.add_argument("--set", action="append", default=[])
    given = parser.parse_args()
    queries = headings_of(given.catalogue)
    index = Index(names(queries, given.known) + (subjects(given.subjects) if given.subjects else []))
    with Imitation() as server, TemporaryDirectory() as folder:
        server.fault = index.answer
        command = [given.release] if given.release else [sys.executable, "-m", "enrich"]
        command += ["run", str(given.catalogue), "-o", f"{folder}/out.mrc", "--workspace", folder, "--jobs=1"]
        subprocess.run([*command, *server.arguments(), *(f"--set={one}" for one in given.set)], check=True)
        summary = json.loads(Path(folder, "out-report", "summary.json").read_text(encoding="utf-8"))
        with Path(folder, "out-report", "links.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
    held = set(index.labels)
    missed = {row["heading"] for row in rows if row["status"] == "unmatched" and replies.plain(row["heading"]) in held}
    print(f"Unmatched, though one of the files has the wording: {len(missed)}", sorted(missed)[:20])
    print(f"{len(queries):,} distinct headings; fields: {summary['statuses']}")
    print(dict(Counter(request.service for request in server.requests)))
    print(dict(Counter(request.path.split("/")[2] for request in server.asked("loc"))))


if __name__ == "__main__":
    main()
