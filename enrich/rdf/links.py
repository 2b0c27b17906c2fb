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
from enrich.rdf.hubs import add_hubs, without_split_hubs
from enrich.rdf.reading import NumberedRecord
from enrich.rdf.terms import node, term
from reconcilers import identifiers
from reconcilers.common.config import rule_table
from reconcilers.names.access_points import tidy
from reconcilers.vocabularies import code_list

# An 880 repeats another field, and the $0 of an 883 or 885 is about the cataloguing, not the resource.
_NOT_LINKS = ("880", "883", "885", "886")


def describe_links(entry: NumberedRecord, subject: NamedNode, settings: Settings) -> Description:
    description, record = Description(), without_split_hubs(entry.marc21)
    add_hubs(entry.marc21, subject, description)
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
        description.add(subject, "rdfs:label dcterms:title", title_of(title))
        if other_script := paired_880(record, title):
            description.add(subject, "dcterms:alternative", title_of(other_script))
    description.add(subject, "dcterms:issued", issued(record))
    # Older records run several codes together in one $a.
    coded = [run.strip().lower() for field in record.find("041") if not field.first("2") for run in field.values("ad")]
    codes = [record.control("008")[35:38], *(run[at : at + 3] for run in coded for at in range(0, len(run), 3))]
    description.add(subject, "dcterms:language", *(node(code_list("languages").uri(code)) for code in codes))
    kinds = rule_table("rdf")["class_numbers"]
    for field in record.find(*kinds):
        add_class_number(field, "ab", kinds[field.tag], subject, description)


def title_of(field: Field) -> str:
    return tidy(" ".join(field.values("abnp")))


def linked_fields(record: Record) -> Iterator[Field]:
    """Local fields are left out, since there $0 and $1 may mean anything."""
    for position, (tag, data) in enumerate(record.fields):
        if (b"\x1f0" in data or b"\x1f1" in data) and "010" <= tag < "900" and tag not in _NOT_LINKS:
            yield record.field(position)


def _publishers(record: Record, subject: NamedNode, code: str) -> Iterator[Triple]:
    rule = rule_table("rdf")["publisher"]
    for imprint in record.find(*rule["tags"]) if code else ():
        for uri in filter(None, (node(identifiers.canonical(value)) for value in imprint.values(code))):
            yield Triple(subject, term(rule["term"]), uri)
