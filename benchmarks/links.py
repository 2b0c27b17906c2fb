"""How often `check` and `--update-headings` are right, on the reference data. usage: links.py [SHARED_FOLDER]"""

import csv
import random
import subprocess
import sys
import unicodedata
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from enrich.headings.fields import Surroundings, field_rules, heading_of
from enrich.links.updating import updated_field
from enrich.marc.field import Changes, Field
from enrich.marc.reading import records
from enrich.marc.writing import OutputFormat
from enrich.model import Candidate, Match, Reason, Status
from reconcilers.model import Entity
from reconcilers.names.access_points import access_point, coding_of

TASKS = {"persons": "authorities.csv.gz", "chinese": "authorities.mrc.gz"}


def marc_enrich(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "enrich", *map(str, arguments)], capture_output=True)


def flagged(task: Path, answers: list[dict[str, str]], ids: list[str], folder: Path) -> int:
    """How many headings get an error from `check` when they are given these identifiers."""
    planted = {answer["record_id"]: (answer, id) for answer, id in zip(answers, ids, strict=True)}
    with (folder / "planted.mrc").open("wb") as file:
        for record in records(task / "records.mrc.gz"):
            if entry := planted.get(record.control("001")):
                answer, id = entry
                positions = [at for at, (tag, _) in enumerate(record.fields) if tag == answer["tag"]]
                link = {positions[int(answer["occurrence"]) - 1]: (("0", f"https://example.org/{task.name}/{id}"),)}
                file.write(OutputFormat("mrc").encode(record.changed(Changes(link))))
    marc_enrich("check", folder / "planted.mrc", "--csv", folder / "findings.csv", "--workspace", folder)
    with (folder / "findings.csv").open(encoding="utf-8-sig", newline="") as table:
        return len({row["record_id"] for row in csv.DictReader(table) if row["severity"] == "error"})


def measure_check(task: Path) -> str:
    with (task / "answers.tsv").open(encoding="utf-8", newline="") as table:
        rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        answers = [row for row in rows if row["right_id"] != "-"]
    right = [answer["right_id"].split()[0] for answer in answers]
    shuffled = random.Random(1).sample(right, len(right))
    with TemporaryDirectory() as folder:
        template = f"https://example.org/{task.name}/{{id}}"
        marc_enrich("index", "add", "own", task / TASKS[task.name], "--uri-template", template, "--workspace", folder)
        alarms, caught = (flagged(task, answers, ids, Path(folder)) for ids in (right, shuffled))
    return f"check, {task.name}: of {len(right):,} links, {alarms} flagged when right, {caught:,} when shuffled"


def subfields(field: Field) -> list[tuple[str, str]]:
    return [(code, " ".join(unicodedata.normalize("NFC", text).split()).rstrip(".")) for code, text in field.subfields]


def rewording(established: Field, reference: Field, tag: str, *, coded: bool) -> str:
    """Use a see-reference as a heading, reword it, and compare the result with the record's own 1XX."""
    is_title = tag[1:] == "30"
    indicators = reference.indicators[is_title] + ("0" if tag[0] == "6" else " ")
    field = Field(tag, indicators, tuple(subfield for subfield in reference.subfields if subfield[0] not in "wi5"))
    heading = heading_of(field, "bibliographic", Surroundings())
    found = access_point(established.tag, established.indicators, established.subfields)
    if not found or not heading.query:
        return "left alone"
    entity = Entity("lcnaf", "https://example.org/1", *found, coding=coding_of(*established) if coded else ())
    chosen = Candidate(entity, 1.0, (Reason("links.has_uri"),), heading.query.forms[0])
    new = updated_field(heading, Match(Status.LINKED, chosen=chosen, authority=entity.uri))
    if new is None:
        return "left alone"
    is_government = (tag[1:], established.tag, new.indicators[0]) == ("10", "151", "1")
    same_indicator = tag[1] > "1" or new.indicators[0] == established.indicators[0]
    is_coded_alike = is_government or (tag[1:] == established.tag[1:] and same_indicator)
    return "right" if is_coded_alike and subfields(new) == subfields(established) else "coded otherwise"


def measure_rewording(corpus: Path, *, coded: bool) -> str:
    outcomes: Counter[str] = Counter()
    for name, group in (("lc-names-5000.mrc", "7"), ("lcsh-5000.mrc", "6")):
        for record in records(corpus / name):
            fields = record.decoded()
            established = next(field for field in fields if field.tag[0] == "1")
            for reference in (field for field in fields if field.tag[0] == "4"):
                tag = ("6" if reference.tag[1] in "45" else group) + reference.tag[1:]
                if tag in field_rules("bibliographic"):
                    outcomes[rewording(established, reference, tag, coded=coded)] += 1
    return f"rewording, from {'MARC' if coded else 'text'}: " + ", ".join(
        f"{count:,} {outcome}" for outcome, count in outcomes.most_common()
    )


if __name__ == "__main__":
    shared = Path(sys.argv[1] if sys.argv[1:] else "../shared")
    for coded in (True, False):
        print(measure_rewording(shared / "corpus" / "authorities", coded=coded))
    for name in TASKS:
        print(measure_check(shared / "gold" / name))
