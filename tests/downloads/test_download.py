import json
import pickle
import shutil

import pytest

from enrich.common.workspace import Workspace
from enrich.sources import downloading
from enrich.sources.catalog import open_sources
from tests.downloads.server import NAMES, Server, day, dump, person, uri
from tests.support import record_text, table, write

ADA, NEW = "Quill, Ada, 1901-1980", "Newcomer, Una, 1990-"
DOWNLOAD = ("index", "download", "lcnaf")


def downloaded(home):
    return [path.read_bytes() for path in home.glob("cache/downloads/*/*/*.gz")]


def manifest(home):
    (path,) = home.glob("cache/indexes/*.json")
    return path


def begin(cli, lc):
    """Leave half of the file on disk."""
    lc.faults[NAMES] = ["cut", 403]
    ending = cli(*DOWNLOAD)
    assert ending.status == 1
    assert "fetched so far is kept" in ending.err
    lc.requests.clear()


def test_a_downloaded_file_stands_in_for_the_service_everywhere(cli, lc, links, tmp_path):
    ending = cli(*DOWNLOAD)
    assert (ending.out, "(10 days ago). `marc-enrich index update`" in ending.err) == (
        "Loaded lcnaf. Records: 22.\n",
        True,
    )
    (request,) = lc.requests
    assert "desk@library.example" in request.headers["User-Agent"]
    assert links(ADA, NEW) == [uri(1), "unmatched"]
    assert uri(1) in cli("lookup", ADA, "--source", "lcnaf").out
    cli("check", write(tmp_path / "linked.mrk", record_text(f"=700  1\\$aNewcomer, Una$0{uri(7)}")))
    assert lc.requests == [request]
    assert f"complete, of {day(10)} (10 days ago)" in cli("sources").out


def test_only_a_file_that_is_said_to_be_complete_spares_the_service(cli, lc, links, home, tmp_path):
    file = table(tmp_path / "names.csv", ["uri", "name", "type"], [uri(1), ADA, "person"])
    cli("index", "add", "lcnaf", file, "--complete", "--date", day(3))
    assert links(NEW) == ["unmatched"]
    assert f"complete, of {day(3)}" in cli("index", "list").out
    assert pickle.loads(pickle.dumps(open_sources(Workspace(home), notify=print))).complete == {"lcnaf"}
    assert not open_sources(Workspace(home), [f"lcnaf={file}"], notify=print).complete
    assert json.loads(manifest(home).read_bytes())["format"] == 2
    assert not lc.requests
    cli("index", "add", "lcnaf", file)
    assert json.loads(manifest(home).read_bytes())["format"] == 1
    assert links(NEW) == ["deferred"]
    assert lc.asked("suggest2")


def test_it_resumes_with_a_range_after_cuts_and_after_a_restart(cli, lc, home):
    begin(cli, lc)
    lc.faults[NAMES] = ["cut", 503]
    assert cli(*DOWNLOAD).status == 0
    starts = [int(request.headers["Range"][6:-1]) for request in lc.requests]
    assert 0 < starts[0] < starts[1] == starts[2]
    assert all(request.headers["If-Range"].startswith('"') for request in lc.requests)
    assert downloaded(home) == [lc.files[NAMES]]


@pytest.mark.parametrize("lacking", ["ranges", "validators", "lengths"])
def test_a_cut_is_noticed_and_mended_whatever_the_server_lacks(cli, lc, home, lacking):
    setattr(lc, lacking, False)
    lc.faults[NAMES] = ["cut"]
    assert cli(*DOWNLOAD).status == 0
    assert downloaded(home) == [lc.files[NAMES]]


@pytest.mark.parametrize("lacking", ["nothing", "obeys_if_range", "validators"])
def test_a_file_that_changed_meanwhile_is_not_spliced(cli, lc, home, lacking):
    setattr(lc, lacking, False)
    begin(cli, lc)
    lc.files[NAMES] = dump(person(3, NEW))
    assert "has changed since the download began" in cli(*DOWNLOAD).err
    assert downloaded(home) == [lc.files[NAMES]]


def test_a_sign_in_page_costs_none_of_the_bytes_so_far(cli, lc, home):
    begin(cli, lc)
    before = downloaded(home)
    lc.faults[NAMES] = ["page"]
    assert "a web page in place of the file" in cli(*DOWNLOAD).err
    assert downloaded(home) == before


def test_the_old_index_serves_until_the_new_one_is_whole(cli, lc, links, home):
    cli(*DOWNLOAD)
    old, new = lc.files[NAMES], dump(person(3, NEW))
    lc.files[NAMES] = new[:-500]
    ending = cli(*DOWNLOAD)
    assert (ending.status, "cut off or damaged" in ending.err) == (1, True)
    assert downloaded(home) == [old]
    assert links(ADA, NEW) == [uri(1), "unmatched"]
    lc.files[NAMES] = new
    cli(*DOWNLOAD)
    assert downloaded(home) == [new]
    assert links(ADA, NEW) == ["unmatched", uri(3)]


def test_an_unchanged_file_is_not_fetched_again_unless_its_index_is_lost(cli, lc, home):
    cli(*DOWNLOAD)
    assert "already loaded" in cli(*DOWNLOAD).out
    assert lc.requests[-1].headers["Range"] == "bytes=0-1023"
    next(home.glob("cache/indexes/*.sqlite")).write_bytes(b"spoilt")
    assert "Loaded lcnaf" in cli(*DOWNLOAD).out


def test_ctrl_c_while_loading_keeps_the_file(cli, lc, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(downloading, "load", interrupt)
        assert "the same command carries on" in cli(*DOWNLOAD).err.splitlines()[-1]
    assert cli(*DOWNLOAD).status == 0
    assert lc.requests[-1].headers["Range"] == f"bytes={len(lc.files[NAMES]) - 1024}-"


def test_it_gives_up_on_a_server_that_never_gets_further(cli, lc):
    lc.ranges, lc.faults[NAMES] = False, ["cut"] * 50
    assert cli(*DOWNLOAD).status == 1
    assert len(lc.requests) == 7


def test_a_full_disk_is_noticed_before_anything_is_written(cli, lc, home, monkeypatch):
    usage = shutil.disk_usage(home)._replace(free=2 * len(lc.files[NAMES]))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert "of free space" in cli(*DOWNLOAD).err
    assert downloaded(home) == []
    assert cli(*DOWNLOAD, "--ignore-space").status == 0


def test_a_redirect_stays_with_the_service_and_obeys_base_url(cli, lc):
    other = Server()
    try:
        other.files["/names.gz"] = lc.files["/moved.gz"] = lc.files[NAMES]
        lc.faults[NAMES] = [f"{other.url}/names.gz", "http://id.loc.gov/moved.gz"]
        assert f"another site, {other.url}/names.gz" in cli(*DOWNLOAD).err
        assert cli(*DOWNLOAD).status == 0
        assert lc.requests[-1].path == "/moved.gz"
        assert not other.requests
        other.faults["/latest"] = ["/names.gz"]
        assert cli(*DOWNLOAD, "--url", f"{other.url}/latest").status == 0
        assert [request.path for request in other.requests] == ["/latest", "/names.gz"]
    finally:
        other.stop()


def test_a_table_is_fetched_by_its_address_which_is_remembered(cli, lc):
    lc.files["/con"] = "id,name,type\n1,王守仁,person\n".encode()
    template = ("--uri-template", "https://ld.ncl.edu.tw/authority/{id}")
    assert cli("index", "download", "twnaf", "--url", f"{lc.url}/con", *template).status == 0
    lc.files["/con"] += "2,曹雪芹,person\n".encode()
    lc.lengths, lc.ranges, lc.faults["/con"] = False, False, [None, "cut"]
    assert cli("index", "download", "twnaf").out == "Loaded twnaf. Records: 2.\n"


def test_isni_has_two_files_and_one_failure_does_not_stop_the_next_source(cli, lc):
    for name, number in (("persons", "0000000078519858"), ("organizations", "000000006861814X")):
        kind = "schema:Person" if name == "persons" else "schema:Organization"
        node = {"@id": f"https://isni.org/isni/{number}", "@type": kind, "schema:alternateName": f"Made-up {name}"}
        lc.files[f"/isni/public_export/ISNI_{name}.jsonld.gz"] = json.dumps({"@graph": [node]}).encode() + b"\n"
    ending = cli("index", "download", "lcgft", "isni")
    assert (ending.status, ending.out) == (1, "Loaded isni. Records: 2.\n")
    assert "lcgft could not be downloaded" in ending.err


def test_remove_deletes_even_an_unfinished_download(cli, lc, home):
    begin(cli, lc)
    assert cli("index", "remove", "lcnaf").status == 0
    assert downloaded(home) == []


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["lcnaf", "--contact="], "ask for a contact"),
        (["lcnaf", "twnaf"], "No address is known for twnaf"),
        (["names"], "These can be downloaded: lcnaf"),
        (["lcnaf", "lcsh", "--url=http://127.0.0.1/a"], "one source"),
        (["lcnaf", "--url=names.gz"], "http or https address"),
        (["names", "--set=language=zh-TW"], "沒有已知的下載網址"),
    ],
)
def test_wrong_usage_fetches_nothing(cli, lc, arguments, said):
    ending = cli("index", "download", *arguments)
    assert (ending.status, said in ending.err, lc.requests) == (2, True, [])


def test_it_goes_through_the_proxy(cli, lc, monkeypatch):
    address = "http://127.0.0.1:9/names.gz"
    lc.files[address] = lc.files[NAMES]
    monkeypatch.setenv("HTTP_PROXY", lc.url)
    lc.faults[address] = [407]
    assert "the proxy wants a name and password" in cli(*DOWNLOAD, "--url", address).err
    assert cli(*DOWNLOAD, "--url", address).status == 0
