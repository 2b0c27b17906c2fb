import io
import tomllib

import pytest

from enrich.cli import init
from enrich.sources import needs
from tests.downloads.server import NAMES
from tests.support import record_text, write

FIELDS = ["=100  1\\$aQuill, Ada,$d1901-1980", "=650  \\0$aPens", "=650  \\7$aPens$2fast", "=700  1\\$a王明"]


@pytest.fixture
def catalogue(tmp_path):
    return write(tmp_path / "my books.mrk", record_text(*FIELDS, "=338  \\\\$avolume$2rdacarrier"))


@pytest.fixture
def typing(monkeypatch):
    def type_(*lines):
        monkeypatch.setattr(init, "_has_terminal", lambda: True)
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in lines)))

    return type_


def settings(home):
    return tomllib.loads((home / "marc-enrich.toml").read_text(encoding="utf-8"))


def test_without_a_terminal_it_names_the_files_and_fetches_none(cli, lc, catalogue):
    ending = cli("init", catalogue)
    assert (ending.status, lc.requests) == (0, [])
    for said in ("lcnaf (fields: 2)", "6.1 GB", "lcsh (fields: 1)", "fast (1)", "download twnaf --url"):
        assert said in ending.out
    assert "marc-enrich index download lcnaf lcsh" in ending.out
    assert "rdacarrier" not in ending.out
    assert f'marc-enrich run "{catalogue}" -o' in ending.out


def test_a_file_from_notepad_keeps_its_comments_settings_and_line_ends(cli, home):
    before = (
        "# 本館\r\ntarget = 'koha'  # since 2020\r\nagency = 'TWNCL'\r\n\r\n# Roles\r\n[links]\r\nmain_term = true\r\n"
    )
    (home / "marc-enrich.toml").write_text(before, encoding="utf-16", newline="")
    assert cli("init", "--target=Alma", "--language=zh_tw").status == 0
    after = (home / "marc-enrich.toml").read_bytes().decode()
    assert after == 'language = "zh-TW"\r\n\r\n' + before.replace("koha", "alma")
    assert "未變更" in cli("init").out


@pytest.mark.parametrize("flag", ["--contact=me", "--target=aleph", "--profile=rda", "--language=fr", "--download"])
def test_a_wrong_flag_writes_nothing(cli, home, flag):
    assert cli("init", flag).status == 2
    assert not (home / "marc-enrich.toml").exists()


def test_it_asks_what_the_flags_leave_open_and_asks_again_after_a_slip(cli, lc, home, catalogue, typing):
    typing("", "not an address", "", "kohha", "koha", "y", "n")
    ending = cli("init", catalogue, "--profile=ncl")
    assert ending.status == 0, ending.err
    written = {key: value for key, value in settings(home).items() if key != "sources"}
    assert written == {"contact": "desk@library.example", "target": "koha", "profile": "ncl", "language": "en"}
    assert [request.path for request in lc.requests] == [NAMES]
    assert "index download lcsh" in ending.out


def test_a_large_catalogue_is_sampled_to_its_end(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(needs, "_SAMPLE", 5)
    path = write(tmp_path / "large.mrk", record_text(FIELDS[0]) * 48, record_text(FIELDS[1]) * 32)
    said = cli("init", path).out
    assert ("Judging by 10" in said, "lcnaf (fields: 48)" in said, "lcsh (fields: 32)" in said) == (True, True, True)
