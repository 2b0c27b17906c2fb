"""A classification record as SKOS, by the table in config/rdf-authorities.toml."""

import re

from pyoxigraph import Literal, NamedNode, Triple

from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.rdf.authority import add_identifiers, note_text
from enrich.rdf.description import Description, Reference
from enrich.rdf.fields import targets
from enrich.rdf.terms import heading_label, term
from reconcilers.common.config import rule_table
from reconcilers.names.access_points import access_point, tidy

_TABLE = rule_table("rdf-authorities")["classification"]


def describe_class(record: Record, subject: NamedNode) -> Description:
    description = Description()
    add = description.add
    description.add_types(subject, "skos:Concept")
    scheme = next((field for field in record.find("084")), Field("084", "  ", ()))
    if re.fullmatch("[a-z0-9]+", code := tidy(scheme.first("a")).lower()):
        add(subject, "skos:inScheme", NamedNode(_TABLE["schemes"] + code))
    # The editions of a scheme give one number different meanings.
    edition = " ".join(scheme.values("ace"))
    if record.control("008")[8:9] in ("d", "e"):
        add(subject, "owl:deprecated", Literal("true", datatype=term("xsd:boolean")))
    add_identifiers(record, subject, description)
    for field in record.decoded():
        if field.tag == "153":
            _number(field, edition, subject, description)
        elif field.tag == "553" and (number := _notation(field, "ac")):
            relation = term(_TABLE["relations"].get(field.first("w")[:1], "skos:related"))
            description.references.append(Reference(subject, (relation,), (edition, number), _caption(field), number))
        elif field.tag in _TABLE["notes"]:
            add(subject, _TABLE["notes"][field.tag], note_text(field))
        elif field.tag == "753":
            add(subject, "skos:altLabel", "--".join(map(tidy, field.values("ab"))))
        elif field.tag in _TABLE["index_terms"] and (named := access_point(*field)):
            found = targets(field.subfields)
            description.malformed += [(field.tag, value) for value in found.malformed]
            add(subject, "skos:relatedMatch", *found.authorities, *found.things)
            add(subject, "skos:altLabel", heading_label(named[1].label))
        elif field.tag not in _TABLE["read_elsewhere"]:
            description.left_out.append(field.tag)
    # SKOS allows no label to be both preferred and alternative.
    captions = [triple.object for triple in description.own if triple.predicate == term("skos:prefLabel")]
    repeated = {Triple(subject, term("skos:altLabel"), caption) for caption in captions}
    description.own = [triple for triple in description.own if triple not in repeated]
    return description


def _number(field: Field, edition: str, subject: NamedNode, description: Description) -> None:
    number, caption = _notation(field, "ac"), _caption(field)
    description.add(subject, "skos:notation", number)
    description.add(subject, "skos:prefLabel", caption)
    description.add(subject, "rdfs:label", f"{number} {caption}".strip())
    above = [tidy(value) for value in field.values("hk")]
    description.keys += [(edition, number), (edition, "", *above, caption)]
    broader = _notation(field, "ef")
    if broader or above:
        key = (edition, broader) if broader else (edition, "", *above)
        description.references.append(Reference(subject, (term("skos:broader"),), key, "".join(above[-1:]), broader))


def _notation(field: Field, codes: str) -> str:
    """A number or span. One from an auxiliary table must not pass for the schedule's."""
    span = "-".join(filter(None, ((field.values(code) or [""])[-1 if codes == "ef" else 0].strip() for code in codes)))
    table = field.first("z").strip()
    return f"T{table}--{span}" if table and span else span


def _caption(field: Field) -> str:
    return "--".join(filter(None, map(tidy, field.values("j"))))
