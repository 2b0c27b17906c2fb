import pytest
from pymarc import Field, Indicators, Record, Subfield

import enrich
from enrich import Enricher, MarcEnrichError
from tests.support import table

TIDES = "http://id.loc.gov/authorities/subjects/sh99000001"


def book(subject):
    return Record(fields=[Field("650", Indicators(" ", "0"), [Subfield("a", subject)])], force_utf8=True)


@pytest.fixture
def lcsh(tmp_path):
    return {"lcsh": table(tmp_path / "lcsh.csv", ("uri", "name"), (TIDES, "Tides"))}


def test_a_copy_is_enriched_and_the_links_are_explained(lcsh):
    record = book("Tides.")
    with Enricher(authorities=lcsh, settings={"links.relationships": "rda"}) as enricher:
        result = enricher.enrich(record)
        assert not enricher.enrich(result.record).changed
    assert result.changed
    assert [code for code, _ in result.record["650"].subfields] == ["a", "4", "0"]
    assert record["650"].get("0") is None
    (link,) = result.links
    assert (link.tag, link.occurrence, link.heading, link.status, link.uri) == ("650", 1, "Tides", "linked", TIDES)
    assert link.reasons


def test_records_come_back_in_order_until_one_that_pymarc_could_not_read(lcsh):
    with Enricher(authorities=lcsh) as enricher:
        results = enricher.enrich_all([book("Eddies."), book("Tides."), None])
        assert [next(results).changed, next(results).changed] == [False, True]
        with pytest.raises(MarcEnrichError, match="Record 3"):
            next(results)


def test_a_wrong_setting_raises_the_public_error():
    with pytest.raises(MarcEnrichError, match=r"links\.relationships"):
        Enricher(settings={"links.relationship": "rda"})


def test_the_public_names_are_few():
    assert all(getattr(enrich, name) for name in enrich.__all__)
    assert not hasattr(enrich, "Linker")
