import random
import sqlite3
from contextlib import closing

import pytest

from reconcilers.local import LocalSource, build_index
from reconcilers.local.patching import patch_index
from reconcilers.model import Entity, Form, Kind, Query


def person(number, name, year, **details):
    return Entity("ours", f"https://library.example/{number}", Kind.PERSON, Form(name, f"{year}-"), **details)


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        tables = ("entities", "names", "crowds", "identifiers", "endings")
        return {table: connection.execute(f"SELECT * FROM {table}").fetchall() for table in tables}


@pytest.mark.parametrize("seed", range(3))
def test_a_patched_index_is_what_loading_afresh_would_give(tmp_path, seed):
    """About twenty people bear each name, so that names become crowded and cease to be."""
    chance = random.Random(seed)

    def someone(number):
        names = [
            "Wang, Wei",
            "Smith, John",
            "王明",
            f"Rare, {chance.choice(['Ann', 'Bob', 'Cy'])} {chr(65 + number % 26)}.",
        ]
        variants = (Form(chance.choice(names)),) if chance.random() < 0.2 else ()
        cited = (f"http://viaf.org/viaf/{chance.randrange(10, 50)}",)
        return person(number, chance.choice(names), chance.randrange(1900, 1905), variants=variants, identifiers=cited)

    before = [someone(number) for number in range(70)]
    changes = [someone(number) for number in [*chance.choices(range(70), k=60), *range(70, 75)]]
    build_index(tmp_path / "patched", "ours", before)
    patch_index(tmp_path / "patched", changes)
    build_index(tmp_path / "fresh", "ours", {entity.uri: entity for entity in before + changes}.values())
    assert contents(tmp_path / "patched") == contents(tmp_path / "fresh")


def test_a_name_with_more_bearers_than_are_listed_never_seems_rare(tmp_path):
    path = tmp_path / "index"
    build_index(path, "ours", [person(number, "Wang, Wei", 1500 + number) for number in range(200)])
    patch_index(path, [person(number, "Renamed, Person", 1500 + number) for number in range(45, 200)])
    patch_index(path, [person(200, "Wang, Wei", 1990)])
    with LocalSource(path) as source:
        (answer,) = source.search([Query(Kind.PERSON, (Form("Wang, Wei", "1990-"),))])
        assert (answer.entities[0].uri, answer.complete) == ("https://library.example/200", False)
        assert source.info.records == 201
