import pytest
from pyoxigraph import parse

from enrich.rdf.terms import PREFIXES
from tests.support import write

BASE = "https://library.example/record/"


def short(term):
    """A record by its 001, a term of a vocabulary by its prefix, and anything else as it is."""
    for prefix, namespace in PREFIXES.items():
        if term.value.startswith(namespace):
            return f"{prefix}:{term.value.removeprefix(namespace)}"
    return term.value.removeprefix(BASE)


def values(graph, subject, *path):
    """What is reached from a subject by these predicates in turn."""
    reached = {subject}
    for step in path:
        reached = {value for start, predicate, value in graph if start in reached and predicate == step}
    return reached


@pytest.fixture
def exported(cli, tmp_path):
    """Exports records, and gives the statements that a strict parser reads back. `.err` is what was said."""

    def export(*records, options=(), name="out.ttl", status=0):
        source = write(tmp_path / "in.mrk", *records)
        ending = cli("export", source, "-o", tmp_path / name, "--base", BASE, *options)
        assert ending.status == status, ending.err
        export.err = ending.err
        return {tuple(map(short, quad.triple)) for quad in parse(path=tmp_path / name)}

    return export
