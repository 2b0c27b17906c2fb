"""A bibliographic record in the `links` model: what its $0, $1 and $4 say, and enough to recognise it by."""

from collections.abc import Iterator

from pyoxigraph import NamedNode, Triple

from enrich.common.settings import Settings
from enrich.headings.records import paired_880
from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.rdf.call_numbers import add_call_numbers, add_class_number
from enrich.rdf.dates import issued
from enrich.rdf.description import Description
from enrich.rdf.fields import field_statements
from enrich.rdf.reading import NumberedRecord
from enrich.rdf.terms import heading_label, node, term, text
from enrich.works.relations import Relation, hub_links
from reconcilers import identifiers
from reconcilers.common.config import rule_table
from reconcilers.names.access_points import tidy
from reconcilers.vocabularies import code_list

# An 880 repeats another field, and the $0 of an 883 or 885 is about the cataloguing, not the resource.
_NOT_LINKS = ("880", "883", "885", "886")


def describe_links(entry: NumberedRecord, subject: NamedNode, settings: Settings) -> Description:
    description, record = Description(), entry.marc21
    describe_work(record, subject, description)
    description.own += _publishers(record, subject, settings.works.publisher_subfield)
    _add_particulars(record, subject, description)
    add_call_numbers(entry, settings.export.call_number, subject, subject, description)
    for linked in linked_fields(record):
        predicates, found, about, parts = field_statements(linked, "bibliographic", settings.links.relationships)
        objects = found.authorities + found.things
        description.own += [Triple(subject, predicate, uri) for predicate in predicates for uri in objects]
        description.own += [Triple(subject, predicate, uri) for predicate, uri in parts]
        description.shared += about
        description.malformed += [(linked.tag, value) for value in found.malformed]
        if objects and not predicates:
            description.unstated.append(linked.tag)
    return description


def _add_particulars(record: Record, subject: NamedNode, description: Description) -> None:
    for title in record.find("245")[:1]:
        description.add(subject, "dcterms:title", _title(title))
        if other_script := paired_880(record, title):
            description.add(subject, "dcterms:alternative", _title(other_script))
    description.add(subject, "dcterms:issued", issued(record))
    # Older records run several codes together in one $a.
    coded = [run.strip().lower() for field in record.find("041") if not field.first("2") for run in field.values("ad")]
    codes = [record.control("008")[35:38], *(run[at : at + 3] for run in coded for at in range(0, len(run), 3))]
    description.add(subject, "dcterms:language", *(node(code_list("languages").uri(code)) for code in codes))
    kinds = rule_table("rdf")["class_numbers"]
    for field in record.find(*kinds):
        add_class_number(field, "ab", kinds[field.tag], subject, description)


def _title(field: Field) -> str:
    return tidy(" ".join(field.values("abnp")))


def linked_fields(record: Record) -> Iterator[Field]:
    """Local fields are left out, since there $0 and $1 may mean anything."""
    for position, (tag, data) in enumerate(record.fields):
        if (b"\x1f0" in data or b"\x1f1" in data) and "010" <= tag < "900" and tag not in _NOT_LINKS:
            yield record.field(position)


def describe_work(record: Record, subject: NamedNode, description: Description) -> None:
    """The record's title, and its relations to hubs."""
    for title in record.find("245")[:1]:
        description.add(subject, "rdfs:label", _title(title))
    for link in hub_links(record):
        if not (hub := node(link.hub)):
            continue
        description.own.append(Triple(subject, term(rule_table("rdf")["hub_relations"][link.relation]), hub))
        description.shared.append(Triple(hub, term("rdf:type"), term("bf:Hub")))
        if link.label:
            description.shared.append(Triple(hub, term("rdfs:label"), text(heading_label(link.label))))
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
