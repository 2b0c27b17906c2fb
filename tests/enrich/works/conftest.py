from typing import NamedTuple

import pytest

from enrich.marc.reading import records
from enrich.works.relations import Relation, hub_links
from tests.enrich.works.books import BASE
from tests.support import csv_rows, field_lines, write


class Run(NamedTuple):
    output: object
    report: object

    @property
    def records(self):
        return {record.control("001"): record for record in records(self.output)}

    @property
    def links(self):
        return {name: hub_links(record) for name, record in self.records.items()}

    @property
    def hubs(self):
        """Each record's own hub, by its 001."""
        own = (Relation.EDITION, Relation.TRANSLATION)
        return {
            name: links[0].hub if links and links[0].relation in own else None for name, links in self.links.items()
        }

    @property
    def sets(self):
        """The 001s that share a hub."""
        hubs = self.hubs
        return {"".join(sorted(name for name in hubs if hubs[name] == hub)) for hub in hubs.values() if hub}

    @property
    def questions(self):
        return csv_rows(self.report / "review.csv")

    def lines(self, tag):
        return [line for line in field_lines(self.output) if line.startswith(f"={tag}")]

    def rows(self, tag):
        return [row for row in csv_rows(self.report / "links.csv") if row["tag"] == tag]


@pytest.fixture
def run(cli, tmp_path):
    """Runs over records (as text) or a file. Each keyword is a source, with the text of its table."""
    count = iter(range(100))

    def run(*texts, settings=(), base=BASE, options=(), **tables):
        folder = tmp_path / str(next(count))
        folder.mkdir()
        source = write(folder / "in.mrk", *texts) if isinstance(texts[0], str) else texts[0]
        arguments = ["run", source, "-o", folder / "out.mrk", "--report", folder / "report", "--offline", *options]
        for setting in (f"works.hub_base={base}", *settings):
            arguments += ["--set", setting]
        for name, table in tables.items():
            arguments += ["--authority", f"{name}={write(folder / f'{name}.csv', table)}"]
        ending = cli(*arguments)
        assert ending.status == 0, ending.err
        return Run(folder / "out.mrk", folder / "report")

    return run
