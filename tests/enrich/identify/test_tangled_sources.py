"""Small random worlds, whose files contradict each other about who is who."""

import random
from collections import Counter

import pytest

from reconcilers.identifiers import canonical, claimed_scheme
from tests.imitation.world import isni_number
from tests.support import AUTHORITY, csv_rows, record_text, table, write

WORLDS = 100
URIS = {
    "lcnaf": lambda number: f"http://id.loc.gov/authorities/names/n{99000000 + number}",
    "twnaf": lambda number: f"https://ld.ncl.edu.tw/authority/{number}",
    "ours": lambda number: f"https://example.org/names/{number}",
    "wikidata": lambda number: f"http://www.wikidata.org/entity/Q{number}",
    "viaf": lambda number: f"http://viaf.org/viaf/{number}",
    "isni": lambda number: f"https://isni.org/isni/{isni_number(number)}",
}
CITED = {"lccn": "lcnaf", "wikidata": "wikidata", "viaf": "viaf", "isni": "isni"}
LIVES = ("1901-1980", "1801-1870", "1901-")


class World:
    """Three bearers of one name. Each file has some of them, and mostly cites the right one in the other files."""

    def __init__(self, chance, number):
        self.chance = chance
        self.first = 10 * number + 10
        surname = "".join(chance.choice("bdgklmnprstv") + chance.choice("aeiou") for _ in range(7)).title()
        self.name = f"{surname}, Idabelle Zenobia"
        self.han_name = "王" + "".join(chr(chance.randrange(0x5000, 0x9000)) for _ in range(2))

    def uri(self, source, person):
        return URIS[source](self.first + (person if self.chance.random() < 0.8 else self.chance.randrange(4)))

    def rows(self, source):
        for person, life in enumerate(LIVES):
            if self.chance.random() < (0.7, 0.3, 0.1)[person]:
                name = self.chance.choice([f"{self.name}, {life}"] * 4 + [self.name, f"{self.han_name}, {life}"])
                cited = [
                    self.uri(other, person) if other != source and self.chance.random() < 0.4 else ""
                    for other in CITED.values()
                ]
                yield "person", URIS[source](self.first + person), name, *cited

    def heading(self, tag):
        return f"={tag}  10$a{self.name}" + self.chance.choice([f",$d{LIVES[0]}"] * 3 + [""])

    def given(self):
        sources = self.chance.sample(list(URIS), self.chance.choice([0, 0, 1, 1, 2]))
        uris = {source: self.uri(source, 0) for source in sources}
        return [("1" if source in ("wikidata", "viaf", "isni") else "0", uri) for source, uri in uris.items()]

    def records(self):
        for tag in ("100", "600", "700"):
            yield record_text(self.heading(tag) + "".join(f"${code}{uri}" for code, uri in self.given()))
        given = [f"=024  8\\${code}{uri}" for code, uri in self.given()]
        yield record_text(*given, self.heading("100"), leader=AUTHORITY)


def records_in(path):
    return [record.splitlines()[1:] for record in path.read_text(encoding="utf-8-sig").strip().split("\n\n")]


def links(record):
    return [(part[0], canonical(part[1:])) for line in record for part in line.split("$")[1:] if part[0] in "01"]


@pytest.mark.parametrize(("seed", "profile"), [(1, "pcc"), (2, "ncl")])
def test_no_scheme_is_written_twice_and_a_second_run_changes_nothing(cli, tmp_path, seed, profile):
    chance = random.Random(seed)
    worlds = [World(chance, number) for number in range(WORLDS)]
    options = ["--offline", "--jobs=1", "--profile", profile]
    for source in URIS:
        rows = [row for world in worlds for row in world.rows(source)]
        options += [f"--authority={source}={table(tmp_path / f'{source}.csv', ('type', 'uri', 'name', *CITED), *rows)}"]
    given = write(tmp_path / "given.mrk", *(record for world in worlds for record in world.records()))
    once, twice = tmp_path / "once.mrk", tmp_path / "twice.mrk"
    assert cli("run", given, "-o", once, *options).status == 0
    assert cli("run", once, "-o", twice, *options).status == 0

    for before, after, again in zip(*map(records_in, (given, once, twice)), strict=True):
        assert again == after, before
        assert max(Counter(claimed_scheme(uri) for _, uri in links(after)).values(), default=1) == 1, before
        assert after[-1].count("$0") <= max(1, before[-1].count("$0")), before
    rows = csv_rows(tmp_path / "once-report" / "links.csv")
    assert sum(row["status"] == "linked" for row in rows) > WORLDS
    assert sum("more than one" in row["reasons"] for row in rows) > WORLDS / 10
