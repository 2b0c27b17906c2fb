import pytest

from enrich.matching.duplicates import twins
from reconcilers.model import Kind, Standing
from tests.enrich.matching.weighing_support import entity


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("Quillon, Ada, 1900-", "Quillon, Ada, 1900-1980", True),
        ("Quillon, Ada, d. 1858", "Quillon, Ada, -1858", True),
        ("Quillon, Ada, 1899-1980", "Quillon, Ada, 1900-1980", True),
        ("Quillon, Ada", "Quillon, Ada", True),
        ("林語堂, 1895-", "林语堂, 1895-1976", True),
        ("Quillon, Ada, 1900-1950", "Quillon, Ada, 1900-1980", False),
        ("Quillon, Ada B., 1900-", "Quillon, Ada C., 1900-", False),
        ("Quillon, Ada, 1941 July 7-", "Quillon, Ada, 1941 March 3-", False),
        ("Quillon, Ada, 1900- (Potter)", "Quillon, Ada, 1900- (Judge)", False),
        ("Quillon, Ada", "Quillon, Ada, 1900-", False),
        ("道安 (唐)", "道安 (唐)", False),
    ],
)
def test_two_records(one, other, expected):
    assert bool(twins([entity(one, uri="1"), entity(other, uri="2")])) == expected


def test_a_shared_identifier_makes_twins():
    same = {"identifiers": ("http://www.wikidata.org/entity/Q1",)}
    assert twins([entity("Quillon, Ada", **same), entity("Quillon, Ada, 1900-", **same)])


def test_a_withdrawn_record_is_no_twin_but_an_untyped_one_may_be():
    current = entity("Quillon, Ada, 1900-1980")
    assert not twins([current, entity("Quillon, Ada, 1900-", standing=Standing.REPLACED)])
    assert twins([current, entity("Quillon, Ada, 1900-", Kind.UNKNOWN)])
