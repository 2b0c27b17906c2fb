"""Other people's tools find nothing new in real records once they are enriched."""

import csv
import re
import shutil
import subprocess
from collections import Counter
from itertools import islice

import pytest

from enrich.cli import main
from enrich.headings.records import headings
from enrich.marc.reading import parse, pieces

FILES = (
    "legacy/gpo-already-linked.mrc",
    "legacy/jazz_1k.mrc",
    "legacy/uva_001_2000.mrc",
    "chinese/marc21-pennstate-cjk.mrc",
    "chinese/marc21-eacc.mrc",
)
RECORDS_OF_EACH = 60
LINT = r"""
use MARC::File::USMARC; use MARC::Lint;
binmode STDOUT, ':utf8';
my ($file, $lint, $number) = (MARC::File::USMARC->in($ARGV[0]), MARC::Lint->new, 0);
while (my $record = $file->next) {
    $lint->check_record($record);
    $number++;
    print "$number $_\n" for $lint->warnings;
}
print "read $number\n";
"""


def name_table(records, path):
    """A made-up identifier for every name in the records, so that as many fields as possible gain links."""
    queries = (heading.query for record in records for _, heading in headings(record) if heading.query)
    names = {(query.kind, query.forms[0].label) for query in queries if query.kind in ("person", "organization")}
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(("uri", "type", "name", "viaf"))
        for number, (kind, name) in enumerate(sorted(names), 1):
            table.writerow((f"http://id.loc.gov/authorities/names/n2099{number:06}", kind, name, number))
    return path


@pytest.fixture(scope="module")
def enriched(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    cut = [piece for name in FILES for piece in islice(pieces(shared / "corpus" / name), RECORDS_OF_EACH)]
    before, after = folder / "before.mrc", folder / "after.mrc"
    before.write_bytes(b"".join(piece.data for piece in cut))
    names = name_table(map(parse, cut), folder / "names.csv")
    options = [f"--authority=lcnaf={names}", "--set=agency=XX", "--offline", "--jobs=1", f"--workspace={folder}"]
    assert main(["run", str(before), "-o", str(after), *options]) == 0
    assert after.read_bytes().count(b"\x1f1http://viaf.org/") > len(cut) / 2
    return before, after, options


def output_of(*command):
    done = subprocess.run(command, capture_output=True, check=True)
    return (done.stdout + done.stderr).decode("utf-8", "replace").splitlines()


def test_yaz_has_no_new_complaint(enriched):
    if not shutil.which("yaz-marcdump"):
        pytest.skip("yaz-marcdump is not installed")
    before, after = (output_of("yaz-marcdump", path) for path in enriched[:2])
    leaders = [sum(bool(re.fullmatch(r"\d{5}.{19}", line)) for line in lines) for lines in (before, after)]
    assert leaders[0] == leaders[1] > RECORDS_OF_EACH
    # It puts each complaint in parentheses, on a line of its own.
    assert [line for line in after if line.startswith("(")] == [line for line in before if line.startswith("(")]


def test_marc_lint_has_no_new_complaint(enriched, tmp_path):
    if not shutil.which("perl") or subprocess.run(["perl", "-MMARC::Lint", "-e1"], capture_output=True).returncode:
        pytest.skip("MARC::Lint is not installed")
    before, after = (Counter(output_of("perl", "-e", LINT, path)) for path in enriched[:2])
    assert any(line.startswith("read ") and line in after for line in before)
    assert list(after - before) == []
    # It does look at the additions: one under a code that MARC lacks is found.
    miscoded = tmp_path / "miscoded.mrc"
    miscoded.write_bytes(enriched[1].read_bytes().replace(b"\x1f1http://viaf.org/", b"\x1f9http://viaf.org/"))
    assert Counter(output_of("perl", "-e", LINT, miscoded)) - after


def test_check_finds_nothing_new(enriched, cli):
    before, after, options = enriched
    options = [option for option in options if not option.startswith("--jobs")]
    found = []
    for path in (before, after):
        lines = cli("check", path, "--all", *options).out.splitlines()
        assert lines[-1].startswith("Checked")
        found.append({line for line in lines if line.startswith("record ")})
    assert found[1] <= found[0]
