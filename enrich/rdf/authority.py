"""An authority record as MADS/RDF and SKOS, by the table in config/rdf-authorities.toml.

The record's URI is the authority, as in a $0. What its heading names has a URI of its own, as in a $1.
"""

import re

import pymarc
from pyoxigraph import NamedNode, Triple

from enrich.headings.records import own_uris
from enrich.links.authority_024 import stated_identifiers
from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.rdf.dates import edtf
from enrich.rdf.description import Description, HeadingKey, Reference, blank
from enrich.rdf.fields import field_statements, one_entity, targets, without_rivals
from enrich.rdf.terms import heading_label, is_about_headings, node, part_of, term
from reconcilers import identifiers
from reconcilers.authority.claims import marks_another_entity
from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind
from reconcilers.names.access_points import access_point, tidy
from reconcilers.names.parts import is_subdivided
from reconcilers.vocabularies import code_list

_TABLE = rule_table("rdf-authorities")["authority"]
_YEARS = re.compile(r"(\d{4})?-(\d{4})?")


def describe_authority(record: Record, subject: NamedNode, style: str) -> Description:
    return _Authority(record, subject, style).description


def is_local(tag: str) -> bool:
    return not tag.isdigit() or "9" in tag[:2]


def note_text(field: Field) -> str:
    """A note's words, without its control subfields and nonpublic $x."""
    return " ".join(value.strip() for code, value in field.subfields if code.isalpha() and code not in "wx")


def add_identifiers(record: Record, subject: NamedNode, description: Description) -> tuple[NamedNode, ...]:
    """State which other authorities are this one, and return the URIs of the thing itself."""
    stated = [("0", uri) for uri in own_uris(record)]
    for field in record.find("024"):
        stated += [("0", value) for value in stated_identifiers(field) if identifiers.parse(value)]
        stated += [("0", field.first("a")), *field.subfields]
    for tag, _ in record.fields:
        if tag[0] == "1":
            stated += record.find(tag)[0].subfields
            break
    found = targets(stated)
    description.malformed += [("024", value) for value in found.malformed]
    # An address of no known scheme in $a may be a web page, such as Wikipedia's.
    linked = {identifiers.canonical(value) for field in record.decoded() for value in field.values("0")}
    others = [uri for uri in found.authorities if uri != subject and uri not in found.things]
    sure = without_rivals([uri for uri in others if identifiers.parse(uri.value) or uri.value in linked])
    # An undifferentiated name stands for several people, who are not the same as each other.
    same = [] if _is_undifferentiated(record) else without_rivals(found.things)
    description.add(subject, "skos:exactMatch", *sure)
    description.add(subject, "rdfs:seeAlso", *(uri for uri in (*others, *found.things) if uri not in (*sure, *same)))
    if record.kind == "authority":
        description.add(subject, "madsrdf:hasExactExternalAuthority", *sure)
        description.add(subject, "madsrdf:identifiesRWO", *same)
        description.shared += one_entity(found._replace(authorities=tuple(sure), things=tuple(same)))
    else:
        description.add(subject, "skos:closeMatch", *same)
    return tuple(same)


def _is_undifferentiated(record: Record) -> bool:
    return record.kind == "authority" and record.control("008")[32:33] == "b"


class _Authority:
    def __init__(self, record: Record, subject: NamedNode, style: str) -> None:
        self.description = Description()
        self._record, self._subject, self._style = record, subject, style
        self._thing = part_of(subject, "Thing")
        fields = record.decoded()
        own = next((field for field in fields if field.tag[0] == "1"), None)
        self._kind, self._form = (own and access_point(*own)) or (Kind.UNKNOWN, Form(""))
        self._label = heading_label(self._form.label)
        self._vocabulary = record.control("008")[11:12] + "".join(field.first("f") for field in record.find("040"))
        if own and self._label:
            self._heading(own)
        same = add_identifiers(record, subject, self.description)
        for field in fields:
            if field.tag in _TABLE["read_elsewhere"] or (field is own and self._label):
                continue
            if is_local(field.tag) or field.tag in _TABLE["withheld"] or not self._field(field):
                self.description.left_out.append(field.tag)
        self._describe_thing(same)

    def _types(self, tag: str, kind: Kind, form: Form) -> str:
        if is_subdivided(form) and tag[1] != "8":
            return "madsrdf:ComplexSubject"
        return "madsrdf:NameTitle" if form.creator else str(_TABLE["heading_types"].get(kind, ""))

    def _key(self, field: Field, form: Form) -> HeadingKey:
        return self._vocabulary, field.tag[1:], heading_label(form.label)

    def _heading(self, field: Field) -> None:
        add, subject = self.description.add, self._subject
        self.description.add_types(subject, self._types(field.tag, self._kind, self._form))
        if self._record.control("008")[9:10] in ("b", "c"):
            # A reference record: its heading is one that is not to be used.
            self.description.add_types(subject, "madsrdf:Variant")
            add(subject, "rdfs:label madsrdf:variantLabel", self._label)
            return
        self.description.add_types(subject, "madsrdf:Authority skos:Concept")
        add(subject, "rdfs:label madsrdf:authoritativeLabel skos:prefLabel", self._label)
        self.description.keys.append(self._key(field, self._form))

    def _field(self, field: Field) -> bool:
        """Whether anything of the field was stated."""
        description = self.description
        before = len(description.own) + len(description.references)
        tag = field.first("6")[:3] if field.tag == "880" else field.tag
        if tag[:1] in ("1", "4") and not is_local(tag):
            return self._variant(field._replace(tag=tag))
        if tag in _TABLE["sources"]:
            self._source(field, _TABLE["sources"][tag])
        elif tag in _TABLE["notes"]:
            description.add(self._subject, _TABLE["notes"][tag], note_text(field))
        elif field.tag in _TABLE["class_numbers"]:
            description.add(self._subject, "madsrdf:classification", "-".join(map(tidy, field.values("ab"))))
        elif field.tag != "880":
            self._links(field)
            self._attributes(field)
        return len(description.own) + len(description.references) > before

    def _variant(self, field: Field) -> bool:
        if not (found := access_point(*field)):
            return False
        kind, form = found
        add, label = self.description.add, heading_label(form.label)
        if label == self._label:
            return True
        variant = blank(self._subject.value, field.tag[1:], label)
        traced = pymarc.Field("400", subfields=[pymarc.Subfield(*subfield) for subfield in field.subfields])
        if marks_another_entity(traced, self._kind) or (kind is Kind.WORK) != (self._kind is Kind.WORK):
            add(self._subject, "rdfs:seeAlso", variant)
            add(variant, "rdfs:label", label)
            return True
        add(self._subject, "skos:altLabel", label)
        add(self._subject, "madsrdf:hasVariant", variant)
        self.description.add_types(variant, f"madsrdf:Variant {self._types(field.tag, kind, form)}")
        add(variant, "madsrdf:variantLabel", label)
        return True

    def _source(self, field: Field, status: str) -> None:
        add = self.description.add
        for citation in filter(None, map(str.strip, field.values("a") or field.values("u")[:1])):
            source = blank(self._subject.value, status, citation, *field.values("bu"))
            add(self._subject, "madsrdf:hasSource", source)
            self.description.add_types(source, "madsrdf:Source")
            add(source, "madsrdf:citationSource", citation)
            add(source, "madsrdf:citationNote", " ".join(field.values("b")).strip())
            add(source, "madsrdf:citationStatus", status)
            add(source, "rdfs:seeAlso", *(node(uri.strip()) for uri in field.values("u") if identifiers.is_uri(uri)))

    def _links(self, field: Field) -> None:
        """A field's URIs. Without any, a 5XX or 7XX refers to its heading."""
        description = self.description
        stated = field_statements(field, "authority", self._style)
        objects = stated.targets.authorities + stated.targets.things
        description.malformed += [(field.tag, value) for value in stated.targets.malformed]
        description.shared += stated.about_targets
        description.own += (Triple(self._subject, predicate, uri) for predicate, uri in stated.parts)
        if objects and not stated.predicates:
            description.unstated.append(field.tag)
        named = access_point(*field) if field.tag[0] in "57" else None
        for predicate in stated.predicates:
            subject = self._subject if is_about_headings(predicate) else self._thing
            if subject is self._thing and _is_undifferentiated(self._record):
                subject, predicate = self._subject, term("rdfs:seeAlso")
            both = (predicate, *map(term, _in_mads(predicate)))
            description.own += [Triple(subject, each, uri) for each in both for uri in objects]
            if named and not objects:
                # A 7XX is another vocabulary's heading, so no record of this file establishes it.
                key = self._key(field, named[1]) + ((field.indicators, field.first("2")) if field.tag[0] == "7" else ())
                description.references.append(Reference(subject, both, key, heading_label(named[1].label)))

    def _attributes(self, field: Field) -> None:
        """What a field says of the thing in words, codes or dates."""
        if _is_undifferentiated(self._record):
            return
        add, thing = self.description.add, self._thing
        for code, value in field.subfields:
            if not (value := tidy(value)):
                continue
            if field.tag == "046" and (dates := _TABLE["dates"].get(self._kind, {}).get(code)):
                add(thing, dates, edtf(value))
            elif (field.tag, code) == ("377", "a"):
                add(thing, "madsrdf:associatedLanguage", node(code_list("languages").uri(value)))
            elif (field.tag, code) == ("043", "a"):
                add(thing, "madsrdf:associatedLocale", node(code_list("areas").uri(value.rstrip("-"))))
            elif (predicate := _TABLE["attributes"].get(field.tag + code)) and not _has_one_link(field):
                named = blank(self._subject.value, predicate, value)
                add(thing, predicate, named)
                add(named, "rdfs:label", value)

    def _describe_thing(self, same: tuple[NamedNode, ...]) -> None:
        description, thing = self.description, self._thing
        is_one = not (is_subdivided(self._form) or _is_undifferentiated(self._record)) and description.keys
        types = _TABLE["thing_types"].get(self._kind, "") if is_one else ""
        dated = any(field.values("fg") for field in self._record.find("046"))
        if types and not dated and self._kind is Kind.PERSON and (years := _YEARS.fullmatch(self._form.dates)):
            description.add(thing, "madsrdf:birthDate", edtf(years[1] or ""))
            description.add(thing, "madsrdf:deathDate", edtf(years[2] or ""))
        described = any(triple.subject == thing for triple in description.own)
        if types or described or any(reference.subject == thing for reference in description.references):
            description.add(self._subject, "madsrdf:identifiesRWO", thing)
            description.add_types(thing, f"madsrdf:RWO {types}")
            description.add(thing, "rdfs:label", self._label)
            description.add(thing, "madsrdf:isIdentifiedByAuthority", self._subject)
            description.add(thing, "owl:sameAs", *same)


def _in_mads(predicate: NamedNode) -> list[str]:
    return [mads for skos, mads in _TABLE["in_mads"].items() if term(skos) == predicate]


def _has_one_link(field: Field) -> bool:
    """Whether the field's URIs are those of its only term, which then needs no node of its own."""
    found = targets(field.subfields)
    terms = [code for code, _ in field.subfields if field.tag + code in _TABLE["attributes"]]
    return bool(found.authorities or found.things) and len(terms) == 1
