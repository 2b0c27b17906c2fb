import re
import signal
import socket
import subprocess
import sys

import pytest

from enrich.common.progress import Watcher
from enrich.site.store import opened_store
from tests.enrich.site.serving import (
    BASE,
    HOST,
    Site,
    book,
    publication,
    serving,
    texts,
)
from tests.support import write


class Stages(Watcher):
    def __init__(self):
        self.names = []

    def stage(self, name, total=None):
        self.names.append(name)


def is_built(published, **options):
    with opened_store(published, stages := Stages(), **options):
        return bool(stages.names)


def stores(published):
    return [path for path in (published.workspace.cache / "site").iterdir() if path.is_dir()]


def test_a_store_is_reused_until_its_files_change_or_it_is_damaged(tmp_path):
    published = publication(tmp_path, file := write(tmp_path / "in.mrk", book("b1", "Old")))
    assert is_built(published)
    file.touch()
    assert not is_built(published)
    with opened_store(published, Watcher()) as in_use:
        write(file, book("b1", "New"))
        assert is_built(published)
        assert in_use.folder in stores(published)
    assert not is_built(published)
    (store,) = stores(published)
    (store / "directory.sqlite").write_bytes(b"")
    assert is_built(published)


def test_files_with_the_same_numbers_are_kept_apart_by_their_bases(tmp_path):
    files = [
        write(tmp_path / f"{title}.mrk", book("1", title), book("search", title)) for title in ("A", "B", "C", "D")
    ]
    with serving(publication(tmp_path, *files, bases=(f"{HOST}/", f"{HOST}/item?id=", BASE, BASE))) as site:
        addresses = site.page("/browse/record").xpath("//main//li/a/@href")
        assert addresses == [
            *("/1", f"/about?uri={HOST}/search", "/item?id=1", "/item?id=search"),
            *("/record/1", "/record/search", "/record/position/3", "/record/position/4"),
        ]
        assert "".join(texts(site.page(address), "//h1")[0] for address in addresses) == "AABBCCDD"
        assert '"B"' in site.get("/item?id=1.ttl").text
        assert texts(site.page("/item?id=1&lang=zh-TW"), "//main/p") == ["書目紀錄"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("in.mrk", "--base=urn:x:"), 2, "needs an http or https address"),
        (("in.mrk", f"--base={HOST}/all#"), 2, "without #"),
        (("in.mrk", f"--base={BASE}", f"--base={BASE}"), 2, "once for each file"),
        (("gone.mrk", f"--base={BASE}"), 1, "gone.mrk: there is no such file"),
        (("notes.txt", f"--base={BASE}"), 1, "notes.txt"),
    ],
)
def test_bad_arguments_get_a_message(cli, tmp_path, monkeypatch, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "in.mrk", book("b1", "A book"))
    write(tmp_path / "notes.txt", "These are no records.")
    ending = cli("serve", *arguments, "--port=0", "--workspace=.")
    assert (ending.status, message in ending.err) == (status, True), ending.err
    assert not list(tmp_path.glob("cache/site/*-*"))


def test_a_port_in_use_is_reported_before_anything_is_built(cli, tmp_path):
    source = write(tmp_path / "in.mrk", book("b1", "A book"))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ending = cli("serve", source, "--base", BASE, "--port", taken.getsockname()[1], "--workspace", tmp_path)
    assert (ending.status, "Choose another --port" in ending.err) == (1, True)
    assert not (tmp_path / "cache").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_the_command_serves_on_loopback_until_ctrl_c(tmp_path):
    source = write(tmp_path / "in.mrk", book("b1", "A book"), book("b1", "Another"))
    command = [sys.executable, "-m", "enrich", "serve", source, "--base", BASE, "--port=0", "--name=Our library"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            lines = [process.stderr.readline() for _ in range(3)]
            assert lines[0].startswith("Records published: 2.")
            assert lines[1].startswith("Records named by their position")
            with Site(base_url=re.search(r"http://127\.0\.0\.1:\d+/", lines[2])[0], verify=False) as site:
                assert texts(site.page("/record/b1"), "//title") == ["A book · Our library"]
                assert site.get("/sparql?query=ASK{}").json()["boolean"]
            process.send_signal(signal.SIGINT)
            assert (process.stderr.read(), process.wait()) == ("", 0)
        finally:
            process.kill()
