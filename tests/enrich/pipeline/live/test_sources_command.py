import pytest

from tests.imitation.server import SERVICES
from tests.imitation.world import KNOWN_TO_CHECK
from tests.support import write


def rows(ending):
    return {line.split()[0]: line for line in ending.out.splitlines() if line}


def test_lists_files_and_services_and_creates_nothing(cli, tmp_path):
    ending = cli("sources", "--workspace", tmp_path)
    assert "no contact" in rows(ending)["viaf"]
    assert "off" in rows(ending)["ldt"]
    assert not any(tmp_path.iterdir())
    table = write(tmp_path / "own.csv", "name,uri\nSomeone,https://example.org/1\n")
    cli("index", "add", "own", table, "--workspace", tmp_path)
    assert "just now" in rows(cli("sources", "--workspace", tmp_path))["own"]


def test_check_passes_never_uses_the_cache_and_spends_from_the_budget(cli, server):
    server.things = KNOWN_TO_CHECK
    for _ in range(2):
        ending = cli("sources", "--check", *server.arguments())
        assert (ending.status, [rows(ending)[name].split()[1] for name in SERVICES]) == (0, ["ok"] * 4)
    assert "896 of 900 requests" in rows(cli("sources"))["viaf"]


@pytest.mark.parametrize(
    ("fault", "state"), [("403", "blocked"), ("web page", "blocked"), ("503", "down"), ((200, {"new": 1}), "changed")]
)
def test_check_names_the_service_that_fails(cli, server, fault, state):
    server.things = KNOWN_TO_CHECK
    server.fail(fault, "viaf")
    ending = cli("sources", "--check", *server.arguments())
    assert (ending.status, [rows(ending)[name].split()[1] for name in SERVICES]) == (1, ["ok", "ok", state, "ok"])
    assert len(server.asked("viaf")) == 1


def test_check_needs_a_contact(cli):
    ending = cli("sources", "--check")
    assert ending.status == 2
    assert "--contact" in ending.err
