"""Measure matching on the six accuracy tasks, beside a baseline that links whenever there is one exact match.

    python benchmarks/accuracy.py GOLD_FOLDER [TASK...] [--workspace DIR] [--errors]

docs/accuracy.md describes the data and the measures. Exits with 1 if a figure is under its floor.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from enrich.common.workspace import Workspace
from enrich.headings.records import headings
from enrich.marc.reading import records
from enrich.sources.catalog import open_sources
from reconcilers.local import LocalSource
from reconcilers.model import Form, Query
from reconcilers.names.folding import fold
from reconcilers.names.han import has_han

Place = tuple[str, str, str]
"""A record's 001, a tag, and the field's place among those with that tag."""


class Figures(NamedTuple):
    precision: float
    recall: float
    reach: float
    review: float
    needless: float

    def meets(self, floor: "Figures") -> bool:
        """For review and needless the floor is a ceiling."""
        high_enough = all(ours >= least for ours, least in zip(self[:3], floor, strict=False))
        return high_enough and self.review <= floor.review and self.needless <= floor.needless


class Task(NamedTuple):
    profile: str
    sources: dict[str, str]
    floor: Figures
    uri_template: str = ""


VOCABULARIES = {"lcsh": "vocabularies/lcsh.csv.gz", "fast": "vocabularies/fast.csv.gz"}
NAMES = "https://example.org/names/{id}"
TASKS = {
    "catalogue": Task("pcc", VOCABULARIES, Figures(0.999, 0.988, 0.995, 0.05, 0.03)),
    "outdated": Task("pcc", VOCABULARIES, Figures(0.998, 0.80, 0.945, 0.19, 0.22)),
    "persons": Task("pcc", {"people": "persons/authorities.csv.gz"}, Figures(0.99, 0.45, 0.92, 0.20, 0.05)),
    "chinese": Task(
        "ncl",
        {"dila": "chinese/authorities.mrc.gz"},
        Figures(0.98, 0.42, 0.93, 0.58, 0.42),
        "https://example.org/dila/{id}",
    ),
    "authors": Task("pcc", {"lcnaf": "authors/authorities.mrc.gz"}, Figures(0.996, 0.83, 0.99, 0.18, 0.20), NAMES),
    "hanzi": Task("ncl", {"people": "hanzi/authorities.mrc.gz"}, Figures(0.98, 0.82, 0.99, 0.15, 0.08), NAMES),
}


def marc_enrich(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "enrich", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def identifier(uri: str) -> str:
    return uri.rpartition("/")[2]


def loaded(task: Task, gold: Path, folder: Path) -> dict[str, Path]:
    """The task's indexes, loaded unless the workspace has them from an earlier run."""
    workspace = Workspace.locate(folder)
    for name in task.sources.keys() - open_sources(workspace, notify=print).keys():
        template = ["--uri-template", task.uri_template] if task.uri_template else []
        marc_enrich("index", "add", name, gold / task.sources[name], *template, "--workspace", folder)
    return open_sources(workspace, notify=print)


def run(task: Task, file: Path, workspace: Path) -> tuple[dict[Place, str], dict[Place, list[str]]]:
    """The links that a run makes, and the candidates that it sends to review."""
    links, offered = {}, {}
    with tempfile.TemporaryDirectory() as scratch:
        output, report = Path(scratch, "out.mrc"), Path(scratch, "report")
        options = ("--profile", task.profile, "--offline", "--workspace", workspace)
        marc_enrich("run", file, "-o", output, "--report", report, *options)
        with (report / "links.csv").open(encoding="utf-8-sig", newline="") as table:
            for row in csv.DictReader(table):
                place = row["record_id"], row["tag"], row["occurrence"]
                if row["status"] == "linked":
                    links[place] = identifier(row["uri"])
                elif row["status"] == "review":
                    offered[place] = [identifier(uri) for uri in row["candidates"].split()]
    return links, offered


def compared(form: Form) -> str:
    """Chinese headings give a dynasty or dates as they please, so the baseline would match few with them."""
    return fold(form.text if has_han(form.text) else form.label)


def exact_matches(file: Path, indexes: dict[str, Path], wanted: set[Place]) -> dict[Place, str]:
    """The baseline: link when just one record has the heading, as its own or a variant, once both are folded."""
    queries: dict[Place, Query] = {}
    record_ids = {place[0] for place in wanted}
    for record in records(file):
        record_id, seen = record.control("001").strip(), Counter[str]()
        for _, heading in headings(record) if record_id in record_ids else ():
            seen[heading.field.tag] += 1
            if heading.query and (place := (record_id, heading.field.tag, str(seen[heading.field.tag]))) in wanted:
                queries[place] = heading.query
    links = {}
    with ExitStack() as stack:
        for name, path in indexes.items():
            asked = {
                place: query for place, query in queries.items() if query.vocabulary in ("", name) or len(indexes) == 1
            }
            answers = stack.enter_context(LocalSource(path)).search(list(asked.values()))
            for (place, query), answer in zip(asked.items(), answers, strict=True):
                label = compared(query.forms[0])
                hits = [e for e in answer.entities if any(compared(f) == label for f in (e.preferred, *e.variants))]
                if len(hits) == 1:
                    links[place] = identifier(hits[0].uri)
    return links


def score(answers: dict[Place, str], links: dict[Place, str], offered: dict[Place, list[str]]) -> Figures:
    made = [place for place in answers if place in links]
    right = sum(links[place] == answers[place] for place in made)
    reviewed = [place for place in answers if place in offered]
    within_reach = sum(answers[place] in offered[place][:3] for place in reviewed)
    linkable = sum(answer != "-" for answer in answers.values())
    return Figures(
        right / max(len(made), 1),
        right / linkable,
        (right + within_reach) / linkable,
        len(reviewed) / len(answers),
        sum(answers[place] == "-" for place in reviewed) / max(len(answers) - linkable, 1),
    )


def measure(name: str, gold: Path, workspaces: Path, errors: bool) -> bool:
    task, file = TASKS[name], gold / name / "records.mrc.gz"
    with (gold / name / "answers.tsv").open(encoding="utf-8", newline="") as table:
        rows = {
            (row["record_id"], row["tag"], row["occurrence"]): row
            for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        }
    answers = {place: row["right_id"] for place, row in rows.items()}
    # Two tasks give their files the same source name.
    workspace = workspaces / ("lcsh-fast" if task.sources is VOCABULARIES else name)
    indexes = loaded(task, gold, workspace)
    links, offered = run(task, file, workspace)
    ours, baseline = score(answers, links, offered), score(answers, exact_matches(file, indexes, set(answers)), {})
    holds = ours.meets(task.floor)
    cells = [name, *(f"{figure:.4f}" for figure in ours[:3]), f"{ours.review:.1%}", f"{ours.needless:.1%}"]
    cells += [f"{baseline.precision:.4f}", f"{baseline.recall:.4f}", "hold" if holds else "MISSED"]
    print(f"| {' | '.join(cells)} |", flush=True)
    for place, answer in answers.items() if errors else ():
        if links.get(place, answer) != answer:
            print(f"{name}: {rows[place]['heading']}: linked to {links[place]}, not {answer}", file=sys.stderr)
    return holds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("gold", type=Path, help="the folder that holds the tasks")
    parser.add_argument("tasks", nargs="*", metavar="task", help=f"{', '.join(TASKS)}; default: all")
    parser.add_argument("--workspace", type=Path, help="keep the loaded files here, for the next run")
    parser.add_argument("--errors", action="store_true", help="list the wrong links")
    options = parser.parse_args()
    for name in options.tasks or TASKS:
        if name not in TASKS or not (options.gold / name / "answers.tsv").is_file():
            parser.error(f"{options.gold} has no task named {name}")
    columns = ["Task", *map(str.title, Figures._fields), "Exact match: precision", "Exact match: recall", "Floors"]
    print(f"| {' | '.join(columns)} |\n|{'---|' * len(columns)}")
    with tempfile.TemporaryDirectory() as scratch:
        workspaces = options.workspace or Path(scratch)
        held = [measure(name, options.gold, workspaces, options.errors) for name in options.tasks or TASKS]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
