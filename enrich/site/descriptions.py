"""The statements about one thing."""

from collections.abc import Iterable, Iterator
from itertools import islice

from pyoxigraph import BlankNode, NamedNode, Store, Triple

from enrich.rdf.terms import term

MOST_INCOMING = 500
_LABEL = term("rdfs:label")


def outgoing(store: Store, uris: Iterable[str]) -> Iterator[Triple]:
    """What is said of these URIs, and of their parts: blank nodes, and URIs that only add a `#` fragment."""
    for uri in uris:
        waiting: list[NamedNode | BlankNode] = [NamedNode(uri)]
        seen = set(waiting)
        while waiting:
            for quad in store.quads_for_pattern(waiting.pop(), None, None):
                yield quad.triple
                part = quad.object
                is_fragment = isinstance(part, NamedNode) and part.value.startswith(f"{uri}#")
                if isinstance(part, NamedNode | BlankNode) and (is_fragment or isinstance(part, BlankNode)):
                    waiting += [] if part in seen else [part]
                    seen.add(part)


def described(store: Store, uris: list[str]) -> list[Triple]:
    """A thing's RDF: what is said of it, a bounded number of the links to it, and a label for each URI in those."""
    own = list(outgoing(store, uris))
    links = (quad.triple for uri in uris for quad in store.quads_for_pattern(None, None, NamedNode(uri)))
    incoming = list(islice(links, MOST_INCOMING))
    neighbours = dict.fromkeys([*(triple.object for triple in own), *(triple.subject for triple in incoming)])
    labels = (
        quad.triple
        for node in neighbours
        if isinstance(node, NamedNode)
        for quad in islice(store.quads_for_pattern(node, _LABEL, None), 1)
    )
    by_subject: dict[object, dict[Triple, None]] = {}
    for triple in (*own, *incoming, *labels):
        by_subject.setdefault(triple.subject, {})[triple] = None
    return [triple for triples in by_subject.values() for triple in triples]
