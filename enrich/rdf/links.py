"""The `links` model: what a record's $0, $1 and $4 say, and no more."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pyoxigraph import NamedNode, Triple

from enrich.common.settings import Settings
from enrich.headings.model import Use
from enrich.headings.records import headings, own_uris
from enrich.links.authority_024 import stated_identifiers
from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.rdf.fields import field_statements, one_entity, targets, without_rivals
from enrich.rdf.terms import node, term, text
from enrich.works.relations import Relation, hub_links
from reconcilers import identifiers
from reconcilers.common.config import rule_table
from reconcilers.names.access_points import tidy
from reconcilers.vocabularies import code_list

# An 880 repeats another field, and the $0 of an 883 or 885 is about the cataloguing, not the resource.
_NOT_LINKS = ("880", "883", "885", "886")


@dataclass
class Description:
    """What one record adds to the export."""

    own: list[Triple] = field(default_factory=list)
    shared: list[Triple] = field(default_factory=list)
    """Statements about what it links to, which other records make too."""
    malformed: list[tuple[str, str]] = field(default_factory=list)
    """The tag and text of each URI that was left out."""
    unstated: list[str] = field(default_factory=list)
    """The tags of linked fields that have neither a $4 nor a known meaning."""


def describe_links(record: Record, subject: NamedNode, settings: Settings) -> Description:
    description = Description()
    format = record.kind
    if format == "authority":
        _describe_heading(record, subject, description)
    else:
        describe_work(record, subject, description)
        description.own += _publishers(record, subject, settings.works.publisher_subfield)
    if number := record.control("001").strip():
        description.own.append(Triple(subject, term("dcterms:identifier"), text(number)))
    for linked in linked_fields(record):
        if linked.tag == "024" and format == "authority":
            continue
        predicates, found, about = field_statements(linked, format, settings.links.relationships)
        objects = found.authorities + found.things
        description.own += [Triple(subject, predicate, uri) for predicate in predicates for uri in objects]
        description.shared += about
        description.malformed += [(linked.tag, value) for value in found.malformed]
        if objects and not predicates:
            description.unstated.append(linked.tag)
    return description


def linked_fields(record: Record) -> Iterator[Field]:
    """Local fields are left out, since there $0 and $1 may mean anything."""
    for position, (tag, data) in enumerate(record.fields):
        if (b"\x1f0" in data or b"\x1f1" in data) and "010" <= tag < "900" and tag not in _NOT_LINKS:
            yield record.field(position)


def describe_work(record: Record, subject: NamedNode, description: Description) -> None:
    """The record's title, and its relations to hubs."""
    for title in record.find("245")[:1]:
        description.own.append(Triple(subject, term("rdfs:label"), text(tidy(" ".join(title.values("abnp"))))))
    for link in hub_links(record):
        if not (hub := node(link.hub)):
            continue
        description.own.append(Triple(subject, term(rule_table("rdf")["hub_relations"][link.relation]), hub))
        description.shared.append(Triple(hub, term("rdf:type"), term("bf:Hub")))
        if link.label:
            description.shared.append(Triple(hub, term("rdfs:label"), text(link.label)))
        if link.languages and (version := node(link.language_hub)):
            if link.relation is Relation.TRANSLATION:
                description.own.append(Triple(subject, term("bf:expressionOf"), version))
            description.shared += _language_hub(version, hub, link.languages)


def _language_hub(version: NamedNode, hub: NamedNode, languages: tuple[str, ...]) -> Iterator[Triple]:
    yield Triple(version, term("rdf:type"), term("bf:Hub"))
    yield Triple(version, term("bf:translationOf"), hub)
    for uri in filter(None, map(code_list("languages").uri, languages)):
        yield Triple(version, term("bf:language"), NamedNode(uri))


def _publishers(record: Record, subject: NamedNode, code: str) -> Iterator[Triple]:
    rule = rule_table("rdf")["publisher"]
    for imprint in record.find(*rule["tags"]) if code else ():
        for uri in filter(None, (node(identifiers.canonical(value)) for value in imprint.values(code))):
            yield Triple(subject, term(rule["term"]), uri)


def _describe_heading(record: Record, subject: NamedNode, description: Description) -> None:
    """An authority record's 1XX has its links in 024."""
    heading = next((heading for _, heading in headings(record) if heading.use is Use.OWN), None)
    if heading and heading.text:
        description.own.append(Triple(subject, term("rdfs:label"), text(heading.text)))
    stated = [("0", uri) for uri in own_uris(record)]
    for identifier in record.find("024"):
        stated += [("0", value) for value in stated_identifiers(identifier) if identifiers.parse(value)]
        stated += identifier.subfields
    found = targets(stated)
    description.malformed += [("024", value) for value in found.malformed]
    description.own += [Triple(subject, term("madsrdf:isIdentifiedByAuthority"), uri) for uri in found.authorities]
    # An undifferentiated name stands for several people, who are not the same as each other.
    undifferentiated = record.control("008")[32:33] == "b"
    same = [] if undifferentiated else without_rivals(found.things)
    description.own += [
        Triple(subject, term("owl:sameAs" if uri in same else "rdfs:seeAlso"), uri) for uri in found.things
    ]
    if same:
        description.shared += one_entity(found)
