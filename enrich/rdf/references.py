"""Join references that have no URI to the records of the file that establish their headings."""

from collections.abc import Iterator

from pyoxigraph import NamedNode, Triple

from enrich.rdf.description import Description, HeadingKey, Reference, Resource, blank
from enrich.rdf.terms import is_about_headings


class References:
    """A reference may come before its heading's record, so all are stated after the last record."""

    def __init__(self) -> None:
        self._established: dict[HeadingKey, NamedNode | None] = {}
        """None where two records have one heading."""
        self._waiting: list[Reference] = []

    def note(self, record: NamedNode, description: Description) -> None:
        for key in description.keys:
            self._established[key] = None if key in self._established else record
        self._waiting += description.references

    def descriptions(self) -> Iterator[Description]:
        waiting, self._waiting = self._waiting, []
        for reference in dict.fromkeys(waiting):
            description = Description()
            target: Resource | None = self._established.get(reference.key)
            if target is None or target == reference.subject:
                target = blank(*reference.key)
                description.add(target, "rdfs:label", reference.label or reference.notation)
                description.add(target, "skos:notation", reference.notation)
                if any(map(is_about_headings, reference.predicates)):
                    description.add_types(target, "skos:Concept")
                    description.add(target, "skos:prefLabel", reference.label)
            links = [Triple(reference.subject, predicate, target) for predicate in reference.predicates]
            yield Description(own=links, shared=description.own)
