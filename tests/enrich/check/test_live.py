"""The check, against the synthetic imitation of the live services."""

import pytest

from tests.imitation.world import everywhere
from tests.support import record_text, write

QUILL, NIB = everywhere(1, "Quill, Ada", "1901-1990"), everywhere(2, "Nib, Otto", "1700-1750")


@pytest.fixture
def records(server, tmp_path):
    server.things = [QUILL, NIB]
    links = f"$0http://id.loc.gov/authorities/names/{QUILL.lccn}$1http://www.wikidata.org/entity/{NIB.item}"
    return write(tmp_path / "in.mrk", record_text(f"=100  1\\$aQuill, Ada,$d1901-1990{links}"))


def test_a_service_shows_a_link_to_be_someone_elses(cli, server, records):
    ending = cli("check", records, *server.arguments())
    assert ending.status == 1
    assert f"entity/{NIB.item} names" in ending.out
    assert "1 error," in ending.out


def test_offline_asks_nothing(cli, server, records):
    ending = cli("check", records, *server.arguments(), "--offline")
    assert (ending.status, server.requests) == (0, [])
    assert "No source could say what 2 of 2 links name" in ending.out


def test_a_service_that_fails_is_named_and_condemns_nothing(cli, server, records):
    server.fail("403", "wikidata")
    ending = cli("check", records, *server.arguments())
    assert ending.status == 0
    assert "wikidata left some links unchecked" in ending.out
