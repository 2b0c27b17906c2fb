import pytest

from enrich.matching.verdict import contradiction
from reconcilers.model import Kind
from tests.enrich.matching.weighing_support import RULES, entity, query


@pytest.mark.parametrize(
    ("heading", "label", "reason"),
    [
        ("Quillon, Ada", "Ada Quillon", None),
        ("Petrarca, Francesco", "Petrarch", None),
        ("Quillon, Ada", "Квиллон, Ада", None),
        ("Quillon, Ada", "奎倫", None),
        ("Orr, Tom, 1835-1910", "Quillon, Sam, 1835-1910", None),
        ("Quillon, Ada, 1834-1902", "Quillon, Ada, 1835-1901", None),
        ("Quillon, Ada", "Orr, Tom", "other_name"),
        ("Quillon, Ada", "Orr, Ada", "other_name"),
        ("Quillon, Ada", "Quillon, Tom", "other_name"),
        ("曹雪芹", "林語堂", "other_name"),
        ("Quillon, Tom, 1870-1940", "Quillon, Tom, 1901-1985", "years_conflict"),
        ("Quillon, Ada, 1870-1940", "奎倫, 1901-1985", "years_conflict"),
        ("王明 (唐)", "王明, 1904-1974", "dynasty_conflicts"),
        ("Odo II, King of Ely", "Odo III, King of Ely", "numeral_differs"),
    ],
)
def test_a_person(heading, label, reason):
    found = contradiction(query(heading), entity(label), RULES)
    assert (found and found.key) == (reason and f"evidence.{reason}")


def test_another_kind():
    assert contradiction(query("Quillon, Ada"), entity("Quillon, Ada", Kind.WORK), RULES).key == "evidence.other_kind"
    assert not contradiction(query("Ely", Kind.ORGANIZATION), entity("Ely", Kind.PLACE), RULES)


def test_a_term_is_contradicted_only_by_its_own_vocabulary():
    heading = query("Motion pictures", Kind.TOPIC, "lcsh")
    assert not contradiction(heading, entity("film", Kind.TOPIC, "wikidata"), RULES)
    assert contradiction(heading, entity("Salt", Kind.TOPIC, "lcsh"), RULES)
