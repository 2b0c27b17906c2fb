"""RDF as plain dictionaries. Properties and classes go by their local names, so no @context has to be resolved."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from reconcilers.documents import listed

if TYPE_CHECKING:
    from pyoxigraph import Quad

# An XML entity defined by other entities can grow to any size.
_NESTED_ENTITY = re.compile(rb"<!ENTITY[^>]*&[^#]")


class Value(NamedTuple):
    """A literal, or the id of another node."""

    text: str
    language: str = ""


Node = dict[str, list[Value]]
Statement = tuple[str, str, Value]


class Graph(Protocol):
    def get(self, subject: str, /) -> Node | None: ...


@lru_cache(maxsize=4096)
def local_name(iri: str) -> str:
    return re.split(r"[#/:]", iri)[-1]


def texts(node: Node, *properties: str) -> list[str]:
    return [value.text for name in properties for value in node.get(name, ())]


def classes(node: Node) -> set[str]:
    return set(map(local_name, texts(node, "type")))


def linked(graph: Graph, node: Node, *properties: str) -> list[Node]:
    return [found for subject in texts(node, *properties) if (found := graph.get(subject))]


def members(graph: Graph, node: Node, name: str) -> list[Node]:
    """The nodes of an ordered list, whether JSON-LD gave it whole or RDF as a chain."""
    found = linked(graph, node, name)
    chain: list[Node] = []
    while found and "first" in found[0] and len(chain) < 50:
        chain += linked(graph, found[0], "first") or [{}]
        found = linked(graph, found[0], "rest")
    return chain or found


def graph_of(statements: Iterable[Statement]) -> dict[str, Node]:
    graph: dict[str, Node] = defaultdict(dict)
    for subject, name, value in statements:
        graph[subject].setdefault(name, []).append(value)
    return dict(graph)


def statements_of(quads: Iterable["Quad"], scope: str = "") -> Iterator[Statement]:
    """`scope` keeps apart the blank nodes of records that use the same labels for them."""
    from pyoxigraph import BlankNode, Literal

    def value(term: Any) -> Value:
        if isinstance(term, Literal):
            return Value(term.value, term.language or "")
        return Value(f"_:{scope}{term.value}" if isinstance(term, BlankNode) else getattr(term, "value", ""))

    for quad in quads:
        yield value(quad.subject).text, local_name(quad.predicate.value), value(quad.object)


def refuse_nested_entities(xml: bytes) -> None:
    if _NESTED_ENTITY.search(xml):
        raise ValueError("it defines XML entities in terms of others")


def rdf_xml_graph(data: bytes) -> dict[str, Node]:
    from pyoxigraph import RdfFormat, parse

    refuse_nested_entities(data)
    if not re.search(rb"</(?:\w+:)?RDF>\s*$", data[-200:]):
        raise ValueError("the RDF is cut off")
    return graph_of(statements_of(parse(data, RdfFormat.RDF_XML, lenient=True)))


class JsonLd:
    """Reads expanded, flattened and nested JSON-LD, with the terms and prefixes that the document itself defines."""

    def __init__(self, document: Any) -> None:
        self.graph: dict[str, Node] = {}
        self._terms: dict[str, str] = {}
        for item in listed(document):
            for context in listed(item.get("@context")):
                if isinstance(context, dict):
                    self._define(context)
            self._value(item)

    def _define(self, context: dict[str, Any]) -> None:
        for term, meaning in context.items():
            iri = meaning.get("@id") if isinstance(meaning, dict) else meaning
            if isinstance(iri, str):
                self._terms[term] = iri

    def _expanded(self, iri: str) -> str:
        prefix, colon, rest = iri.partition(":")
        return self._terms[prefix] + rest if colon and prefix in self._terms and rest[:2] != "//" else iri

    def _value(self, item: Any) -> list[Value]:
        if isinstance(item, str):
            return [Value(item)]
        if isinstance(item, list):
            return [value for part in item for value in self._value(part)]
        if not isinstance(item, dict):
            return []
        if self._terms:
            item = {self._terms.get(key, key): value for key, value in item.items()}
        if "@value" in item:
            return [Value(str(item["@value"]), item.get("@language") or "")]
        if "@list" in item:
            return self._value(item["@list"])
        subject = self._expanded(item.get("@id") or f"_:{len(self.graph)}.unnamed")
        if len(item) > 1 or "@id" not in item:
            node = self.graph.setdefault(subject, {})
            for key, value in item.items():
                if key not in ("@id", "@context"):
                    node.setdefault(local_name(key.lstrip("@")), []).extend(self._value(value))
        return [Value(subject)]
