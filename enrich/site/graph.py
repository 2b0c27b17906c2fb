"""Statements in memory, read by the names and paths of config/site.toml."""

import sys
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from enrich.rdf.terms import PREFIXES, term
from reconcilers.common.config import rule_table
from reconcilers.vocabularies import element_label

RULES: dict[str, Any] = rule_table("site")
TYPE = term("rdf:type").value
_AGENTS = ("agent", "person", "family", "corporate body")


class Text(str):
    """A literal. Any other string in a Graph is a URI or a blank node."""

    __slots__ = ()


def uris(names: Iterable[str]) -> frozenset[str]:
    return frozenset(term(name).value for name in names)


SAME, SIMILAR, CREATOR = (uris(RULES["links"][name]) for name in ("same", "similar", "creator"))
_LISTS: dict[str, str] = {uri: name for name, rule in RULES["lists"].items() for uri in uris(rule.get("terms", ()))}


@cache
def list_of(predicate: str) -> str:
    """The list on its object's page that a statement puts its subject into. Empty for none."""
    if predicate in _LISTS:
        return _LISTS[predicate]
    if predicate in SAME | SIMILAR | uris(RULES["links"]["unshown"]):
        return ""
    is_role = predicate.startswith(PREFIXES["relators"]) or any(word in element_label(predicate) for word in _AGENTS)
    return "roles" if is_role else "others"


@cache
def _paths(name: str) -> list[list[str]]:
    return [[term(step).value for step in path.split("/")] for path in RULES["texts"][name]]


def is_blank(node: str) -> bool:
    return node.startswith("_:")


def _plain(node: object) -> str:
    if isinstance(node, Literal):
        return Text(node.value)
    assert isinstance(node, NamedNode | BlankNode)
    return sys.intern(node.value if isinstance(node, NamedNode) else f"_:{node.value}")


class Graph:
    def __init__(self, statements: Iterable[Triple | Quad] = ()) -> None:
        self.about: dict[str, list[tuple[str, str]]] = {}
        """Each subject's predicates and objects."""
        for statement in statements:
            self.add(statement)

    def add(self, statement: Triple | Quad) -> None:
        pair = sys.intern(statement.predicate.value), _plain(statement.object)
        self.about.setdefault(_plain(statement.subject), []).append(pair)

    def objects(self, subject: str, predicate: str) -> list[str]:
        return [value for stated, value in self.about.get(subject, ()) if stated == predicate]

    def links(self, subject: str) -> Iterator[tuple[str, str]]:
        """Its predicates and objects, where the object is a URI."""
        return (pair for pair in self.about.get(subject, ()) if not (isinstance(pair[1], Text) or is_blank(pair[1])))

    def texts(self, subjects: Iterable[str], name: str) -> list[str]:
        """The distinct literals at the paths of one entry in [texts], in the order of those paths."""
        found: list[str] = []
        described = [subject for subject in subjects if subject in self.about]
        for path in _paths(name):
            nodes = described
            for step in path:
                nodes = [value for node in nodes for value in self.objects(node, step)]
            found += (str(node) for node in nodes if node and isinstance(node, Text))
        return list(dict.fromkeys(found))
