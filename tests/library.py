"""A small library with a name file, a catalogue and open questions."""

import csv
from contextlib import ExitStack, closing

import pytest

from enrich.decisions.store import Decisions
from enrich.report.questions.question_file import QuestionFile
from enrich.review.state import Review
from tests.support import csv_rows, record_text, table, write

PEOPLE = [
    ("name", "uri", "type", "variants", "titles", "wikidata"),
    ("王明, 1904-1974", "https://example.org/p/1", "person", "陳紹禹", "中共五十年", "Q1001"),
    ("王明, 1950-", "https://example.org/p/2", "person", "", "水稻栽培學", "Q1002"),
    ("Müller, Anna, 1900-1980", "https://example.org/p/3", "person", "", "", "Q1003"),
    ("Müller, Anna, 1900-1961", "https://example.org/p/4", "person", "", "", ""),
    ("Austen, Jane, 1775-1817", "https://example.org/p/5", "person", "", "Emma", "Q1005"),
]


class Library:
    """A workspace with a name file and a catalogue. Made-up people and identifiers."""

    def __init__(self, folder, cli, stack):
        self.folder, self._cli, self._stack = folder, cli, stack
        self.workspace, self.report, self.output = folder / "workspace", folder / "report", folder / "out.mrk"
        folder.mkdir()
        self.people = table(folder / "people.csv", *PEOPLE)
        self.catalogue = write(
            folder / "in.mrk",
            self.book("b1", "Briefe", "=100  1\\$aMüller, Anna,$d1900-"),
            self.book("b2", "山居筆記", "=100  1\\$a王明"),
            self.book("b3", "海邊的歌", "=700  1\\$a王明,$e譯"),
            self.book("b4", "Emma", "=100  1\\$aAusten, Jane,$d1775-1817."),
        )

    @staticmethod
    def book(number, title, *fields):
        return record_text(*([f"=001  {number}"] if number else []), f"=245  10$a{title}", *fields)

    def cli(self, *arguments):
        return self._cli(*arguments, "--workspace", self.workspace)

    def run(self, *records, options=(), source="twnaf"):
        """Each field's status and URI, by its record's 001 (or number) and its tag."""
        self._stack.close()
        if records:
            write(self.catalogue, *records)
        loaded = ("--authority", f"{source}={self.people}") if source else ()
        ending = self.cli("run", self.catalogue, "-o", self.output, "--report", self.report, *loaded, *options)
        assert ending.status == 0, ending.err
        return {
            (row["record_id"] or row["record_number"], row["tag"]): row["uri"].rpartition("/")[2] or row["status"]
            for row in csv_rows(self.report / "links.csv")
        }

    def sheet(self):
        return csv_rows(self.report / "review.csv")

    def filled(self, answers, columns=None, rows=None, **dialect):
        rows = [row | {"decision": answers.get(row["heading"], "")} for row in rows or self.sheet()]
        path = self.folder / "filled.csv"
        with path.open("w", encoding=dialect.pop("encoding", "utf-8"), errors="replace", newline="") as file:
            writer = csv.DictWriter(file, columns or list(rows[0]), extrasaction="ignore", **dialect)
            writer.writeheader()
            writer.writerows(rows)
        return path

    def take(self, path, *options):
        return self.cli("review", self.report, "--import", path, *options)

    def answer(self, answers):
        """A bare number stands for that person of the name file."""
        spelt = {name: f"https://example.org/p/{one}" if isinstance(one, int) else one for name, one in answers.items()}
        ending = self.take(self.filled(spelt), "--reviewer", "mei")
        assert ending.status == 0, ending.err
        assert f"saved: {len(answers)}." in ending.out

    def decisions(self):
        return self._stack.enter_context(closing(Decisions(self.workspace / "decisions.sqlite")))

    def review(self, reviewer="mei"):
        return Review(self._stack.enter_context(closing(QuestionFile(self.report))), self.decisions(), reviewer)


@pytest.fixture
def libraries(tmp_path, cli):
    with ExitStack() as stack:
        yield lambda name: Library(tmp_path / name, cli, stack.enter_context(ExitStack()))


@pytest.fixture
def library(libraries):
    return libraries("ours")


@pytest.fixture
def ran(library):
    """After a run that asks about 王明 (two records) and then Müller (one)."""
    library.run()
    return library
