import pytest

from tests.support import AUTHORITY, csv_rows, record_text, write


@pytest.fixture
def evaluate(cli, tmp_path):
    names = write(
        tmp_path / "names.csv",
        """\
        uri,type,name,wikidata
        https://example.org/n/1,person,"Quillon, Ada, 1900-1980",Q11
        https://example.org/n/2,person,"Orr, Tom, 1870-1940",
        https://example.org/n/3,person,"Smith, John, 1950-",
        https://example.org/n/4,organization,Ely Salt Club,
        """,
    )

    def run(text, *arguments):
        file = write(tmp_path / "linked.mrk", text)
        ending = cli("evaluate", file, "--authority", f"ours={names}", *arguments)
        assert file.read_text(encoding="utf-8") == text
        return ending

    return run


def figures(out, kind):
    return next(line.split()[1:] for line in out.splitlines() if line.startswith(kind))


def test_figures_by_kind_and_the_disagreements(evaluate, tmp_path):
    record = record_text(
        "=001  b1",
        r"=100  1\$aQuillon, Ada,$d1900-$0https://example.org/n/1",
        "=245  10$aSalt.",
        r"=650  \0$aSalt.$0http://id.loc.gov/authorities/subjects/sh85116860",
        r"=700  1\$aOrr, Tom,$d1870-1940.$0https://example.org/n/3",
        r"=700  1\$aSmith, John.$0https://example.org/n/3",
        r"=700  1\$aOrr, Tom,$d1870-1940.",
        r"=710  2\$aEly Salt Club.$0http://example.org/n/4",
    )
    status, out, _ = evaluate(record, "--csv", tmp_path / "differences.csv")
    assert status == 0
    assert figures(out, "person") == ["3", "1", "1", "0.5000", "0.3333", "0.6667", "0.3333"]
    assert figures(out, "organization")[:3] == ["1", "1", "0"]
    assert "lcsh 1" in out
    (row,) = csv_rows(tmp_path / "differences.csv")
    assert (row["record_id"], row["had"], row["found"]) == ("b1", "https://example.org/n/3", "https://example.org/n/2")
    assert row["found"] in out


@pytest.mark.parametrize(("name", "agreed"), [("Quillon, Ada,$d1900-", "1"), ("Quillon, A.", "0")])
def test_an_authority_record_is_linked_again_without_its_024(evaluate, name, agreed):
    record = record_text("=001  a1", r"=024  7\$aQ11$2wikidata", rf"=100  1\$a{name}", leader=AUTHORITY)
    assert figures(evaluate(record).out, "person")[:2] == ["1", agreed]


def test_a_file_without_links_is_explained(evaluate):
    status, _, err = evaluate(record_text(r"=100  1\$aOrr, Tom.", "=245  10$aSalt."))
    assert status == 1
    assert "nothing to compare" in err


def test_hidden_024s_do_not_fill_the_limit_of_five(evaluate):
    others = [rf"=024  7\$a{number}$2local" for number in range(5)]
    fields = "=001  a1", r"=024  7\$aQ11$2wikidata", *others, r"=100  1\$aQuillon, Ada,$d1900-"
    assert figures(evaluate(record_text(*fields, leader=AUTHORITY)).out, "person")[:2] == ["1", "1"]
