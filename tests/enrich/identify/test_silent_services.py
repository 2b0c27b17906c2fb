"""While a service cannot answer, nothing is written that its answer might have ruled out."""

import pytest

from tests.imitation.fixtures import server
from tests.imitation.world import Thing
from tests.support import field_lines, record_text, table, write

__all__ = ["server"]

Q = "http://www.wikidata.org/entity/Q8"


@pytest.fixture
def written(cli, server, tmp_path):
    def run(field, *options):
        given, output = write(tmp_path / "in.mrk", record_text(field)), tmp_path / "out.mrk"
        ending = cli("run", given, "-o", output, *server.arguments(), *options)
        assert ending.status == 0, ending.err
        return field_lines(output)[-1]

    return run


@pytest.mark.parametrize(("down", "gained"), [(False, f"$1{Q}"), (True, "")])
def test_a_bare_name_gains_no_thing_while_the_name_file_may_have_namesakes(written, server, tmp_path, down, gained):
    wikidata = table(tmp_path / "items.csv", ("uri", "type", "name"), (Q, "person", "Quillerton, Idabelle"))
    if down:
        server.fail("403", "loc")
    field = "=100  1\\$aQuillerton, Idabelle."
    assert written(field, f"--authority=wikidata={wikidata}") == field + gained


def test_an_item_that_lc_cites_waits_until_wikidata_vouches_for_it(written, server):
    quill = Thing("Quill, Ida", "1901-1980", lccn="n99000001", lc_links=(Q,))
    server.things = [quill]
    server.fail("403", "wikidata")
    field = "=100  1\\$aQuill, Ida,$d1901-1980."
    assert written(field) == f"{field}$0{quill.lc_uri}"
