"""A record that an identifier leads to is refused when it is plainly another's, and only then."""

import pytest

from enrich.matching.verdict import contradiction
from reconcilers.model import Kind
from tests.enrich.matching.weighing_support import RULES, entity, query


@pytest.mark.parametrize(
    ("kind", "heading", "label", "refused"),
    [
        ("organization", "Salt Club", "Tide Trust", True),
        ("organization", "Club of Ely", "Bank of Bath", True),
        ("organization", "Salters 1990", "Tide Trust 1990", True),
        ("organization", "3M Company", "Tide Trust", True),
        ("organization", "BP", "GE", True),
        ("organization", "鹽業博物館", "海洋大學", True),
        ("organization", "鹽業博物館", "國立臺南市鹽業博物館附設圖書室", False),
        ("organization", "Salt Club", "Society of Salt Workers", False),
        ("person", "Odo", "Anselm", True),
        ("person", "Quillon, Ada", "Quillon, Edmund", True),
        ("person", "Quillon, John", "Quillon, Juan", False),
        ("person", "Quillon, Katherine", "Quillon, Catherine", False),
        ("person", ["Quillon, Ada", "奎倫"], "林語堂", True),
        ("topic", "Salt--History", "Salt--Early history", False),
    ],
)
def test_refused_or_not(kind, heading, label, refused):
    assert bool(contradiction(query(heading, Kind(kind)), entity(label, Kind(kind)), RULES)) == refused
