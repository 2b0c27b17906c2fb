"""A uniform title links on its exact form, but only in a name file. A record's own title needs more."""

import pytest

from tests.support import record_text, table

TITLE = "Saltmarsh almanac"
OURS = "https://example.org/names/51"


@pytest.fixture
def work(tmp_path):
    return lambda uri: table(tmp_path / "works.csv", ("type", "uri", "name"), ("work", uri, TITLE))


@pytest.mark.parametrize("field", [f"=730  0\\$a{TITLE}.", f"=830  \\0$a{TITLE} ;$v4."])
def test_a_uniform_title_links_in_whichever_name_file_established_it(enriched, work, field):
    assert enriched(record_text(field), ours=work(OURS)).fields == [f"{field}$0{OURS}"]


def test_the_work_behind_a_translation_is_a_question_when_only_its_title_agrees(enriched, work):
    field = f"=130  0\\$a{TITLE}.$lFrench."
    done = enriched(record_text(field), ours=work(OURS))
    assert done.fields == [field]
    assert [(row["status"], row["candidates"]) for row in done.rows if row["tag"] == "758"] == [("review", OURS)]


def test_a_label_in_wikidata_is_no_established_title(enriched, work):
    field = f"=730  0\\$a{TITLE}."
    assert enriched(record_text(field), wikidata=work("http://www.wikidata.org/entity/Q51")).fields == [field]
