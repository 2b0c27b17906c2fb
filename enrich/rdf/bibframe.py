"""The `bibframe` model: LC's full description of a record, with what the converter loses put back."""

from pyoxigraph import NamedNode, Triple

from enrich.common.settings import Settings
from enrich.headings.uris import is_address
from enrich.marc.field import Field
from enrich.marc.record import Record, field_text
from enrich.rdf.call_numbers import add_call_numbers
from enrich.rdf.converter import Converter, converted
from enrich.rdf.description import Description
from enrich.rdf.fields import field_statements, targets, without_rivals
from enrich.rdf.links import describe_work, linked_fields
from enrich.rdf.reading import NumberedRecord
from enrich.rdf.terms import clean, node, term
from reconcilers import identifiers


def describe_fully(entry: NumberedRecord, uri: str, converter: Converter, settings: Settings) -> Description:
    """Raises Unconvertible."""
    number, _, record = entry
    prepared, works = _prepared(record)
    description = Description(own=converted(converter, prepared, uri, number, works))
    described = {triple.subject for triple in description.own}
    work = NamedNode(f"{uri}#Work")
    describe_work(record, work, description)
    for field in linked_fields(record):
        predicates, found, about, _ = field_statements(field, "bibliographic", settings.links.relationships)
        description.malformed += [(field.tag, value) for value in found.malformed]
        description.shared += [triple for triple in about if triple.predicate != term("rdfs:label")]
        if about and (agent := _lc_agent(found.authorities)) and agent in described:
            same = [thing for thing in without_rivals(found.things) if thing != agent]
            description.shared += [Triple(agent, term("owl:sameAs"), thing) for thing in same]
        # The converter keeps a 758's $i and one URI, and drops its RDA element.
        if field.tag == "758":
            for predicate in predicates:
                subject = NamedNode(f"{uri}#Instance") if "/Elements/m/" in predicate.value else work
                description.own += [Triple(subject, predicate, other) for other in found.authorities + found.things]
    add_call_numbers(entry, settings.export.call_number, work, NamedNode(f"{uri}#Instance"), description)
    return description


def _prepared(record: Record) -> tuple[Record, dict[str, str]]:
    """The record as the converter is to see it, and the URI of each work that it will name by a fragment.

    It gives the URIs of a name with $t to the author, and makes up a URI for the author from a 240's. So those are
    held back, and put on the work afterwards.
    """
    fields, works = [], {}
    # The leader is the first of the record's elements.
    for position, field in enumerate(record.decoded(), 2):
        is_name_title = field.first("t") and field.tag[:1] in "678" and field.tag[1:] in ("00", "10", "11", "80")
        if is_name_title or field.tag == "240":
            found = targets(field.subfields)
            subdivided = field.tag[0] == "6" and field.values("vxyz")
            for first in (found.things + found.authorities)[:1]:
                works[f"{'Topic' if subdivided else 'Hub'}{field.tag}-{position}"] = first.value
            field = field._replace(subfields=tuple(pair for pair in field.subfields if pair[0] not in ("0", "1")))
        fields.append((field.tag, field_text(_well_formed(field)).encode()))
    return Record(record.leader, fields), works


def _well_formed(field: Field) -> Field:
    """With each URI in its canonical spelling, and without malformed ones or control characters."""
    subfields = []
    for code, value in field.subfields:
        if code not in ("0", "1", "4") or not is_address(value):
            subfields.append((code, clean(value)))
        elif uri := node(identifiers.canonical(value)):
            subfields.append((code, uri.value))
    return field._replace(subfields=tuple(subfields))


def _lc_agent(authorities: tuple[NamedNode, ...]) -> NamedNode | None:
    """The converter prefers LC's URI for the agent itself, made from $0, to any $1."""
    for authority in without_rivals(authorities):
        if (found := identifiers.parse(authority.value)) and found.scheme == "lcnaf":
            return NamedNode(identifiers.Identifier("lcrwo", found.value).uri)
    return None
