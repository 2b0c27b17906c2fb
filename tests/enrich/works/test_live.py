"""What the imitated services are asked about works."""

import pytest

from tests.enrich.works.books import AUSTEN, BASE, book
from tests.imitation.fixtures import server
from tests.imitation.world import Thing, everywhere
from tests.support import field_lines, write

__all__ = ["server"]

NOVELS = [
    Thing("Austen, Jane", "1775-1817", title=title, lccn=f"n200000000{at}")
    for at, title in enumerate(["Emma", "Persuasion"])
]
BOOKS = (
    book("a", AUSTEN, "240 10 $aEmma.$lGerman", "245 10 $aEmma"),
    book("b", AUSTEN, "245 10 $aPersuasion", "700 12 $aAusten, Jane,$d1775-1817.$tSanditon."),
)


@pytest.fixture
def run(cli, server, tmp_path):
    server.things = [everywhere(1, "Austen, Jane", "1775-1817"), *NOVELS]

    def run(source, name, setting):
        ending = cli("run", source, "-o", tmp_path / name, *server.arguments(), "--set", setting)
        assert ending.status == 0, ending.err
        return tmp_path / name

    return run


@pytest.mark.parametrize(("policy", "found"), [("none", 0), ("uniform", 1), ("all", 2)])
def test_which_records_works_are_asked_about(run, tmp_path, policy, found):
    output = run(write(tmp_path / "in.mrk", *BOOKS), "out.mrk", f"works.live={policy}")
    uris = [line.rpartition("$0")[2] for line in field_lines(output) if line.startswith("=758")]
    assert uris == [novel.lc_uri for novel in NOVELS[:found]]


def test_a_second_run_asks_nothing_about_the_hubs(run, server, tmp_path):
    once = run(write(tmp_path / "in.mrk", *BOOKS), "once.mrk", f"works.hub_base={BASE}")
    server.heal()
    assert run(once, "twice.mrk", f"works.hub_base={BASE}").read_bytes() == once.read_bytes()
    assert not server.requests
