"""A record's call numbers: on each copy as its shelf mark, and on the work as its classification."""

import re
from typing import NamedTuple

from pyoxigraph import NamedNode

from enrich.marc.field import Field
from enrich.rdf.description import Description, blank
from enrich.rdf.reading import NumberedRecord
from enrich.rdf.terms import part_of
from reconcilers.common.config import rule_table
from reconcilers.common.errors import UsageError

_CALL_NUMBER = re.compile(r"(\d{3})([a-z0-9]*)")
_RULES = rule_table("rdf")["call_numbers"]


class CallNumberField(NamedTuple):
    tag: str
    codes: str
    is_local: bool


def call_number_fields(setting: str) -> list[CallNumberField]:
    """The standard field, and the local one that a setting such as `945ab` or `945 $a $b` names."""
    fields = {}
    for named in filter(None, (_RULES["standard"], setting)):
        if not (parts := _CALL_NUMBER.fullmatch(re.sub(r"[\s$|]", "", named))):
            raise UsageError(f"export.call_number is {named!r}: give a tag and its subfields, such as 945ab.")
        fields[parts[1]] = CallNumberField(parts[1], parts[2] or "a", named == setting)
    return list(fields.values())


def add_call_numbers(
    entry: NumberedRecord, setting: str, work: NamedNode, instance: NamedNode, description: Description
) -> None:
    add = description.add
    for tag, codes, is_local in call_number_fields(setting):
        # A CMARC record's local field is not in its MARC 21 form.
        copies = entry.marc21.find(tag) or (entry.original.find(tag) if is_local else [])
        for occurrence, copy in enumerate(copies, 1):
            call_number = _words(copy, codes)
            holder, place, barcode = (_words(copy, code) if tag == "852" else "" for code in ("a", "bc", "p"))
            if not (call_number or holder or place or barcode):
                continue
            item = part_of(instance, f"Copy{tag}-{occurrence}")
            add(instance, "bf:hasItem", item)
            description.add_types(item, "bf:Item")
            add(item, "bf:itemOf", instance)
            for predicate, kind, naming, value in (
                ("bf:shelfMark", "bf:ShelfMark", "rdfs:label", call_number),
                ("bf:heldBy", "bf:Agent", "rdfs:label", holder),
                ("bf:sublocation", "bf:Sublocation", "rdfs:label", place),
                ("bf:identifiedBy", "bf:Barcode", "rdf:value", barcode),
            ):
                if value:
                    add(item, predicate, detail := blank(item.value, kind))
                    description.add_types(detail, kind)
                    add(detail, naming, value)
            # A prefix or suffix is the copy's own: `REF`, `c.2`.
            portions = _RULES["portions"] if tag == "852" else codes
            present = "".join(code for code in portions if _words(copy, code))
            if present and (is_local or present[0] == portions[0]):
                add_class_number(copy, present, "bf:Classification", work, description)


def add_class_number(field: Field, codes: str, kind: str, work: NamedNode, description: Description) -> None:
    """The first of `codes` holds the class number, and the others the item number."""
    if number := " ".join(field.first(codes[0]).split()):
        item = _words(field, codes[1:])
        classification = blank(work.value, kind, number, item)
        description.add(work, "bf:classification", classification)
        description.add_types(classification, kind)
        description.add(classification, "rdfs:label", f"{number} {item}".strip())
        description.add(classification, "bf:classificationPortion", number)
        description.add(classification, "bf:itemPortion", item)


def _words(field: Field, codes: str) -> str:
    return " ".join(" ".join(field.values(codes)).split())
