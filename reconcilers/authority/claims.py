"""What a MARC authority record says about itself: its vocabulary, and which of its references are to other entities."""

import re
from typing import TYPE_CHECKING

from reconcilers import identifiers
from reconcilers.authority.uris import control_field, values
from reconcilers.common.config import rule_table
from reconcilers.model import Kind
from reconcilers.names.folding import fold

if TYPE_CHECKING:
    from pymarc import Field, Record


def claimed_vocabulary(record: "Record", kind: Kind) -> str:
    """By 040 $f, else 008/11, else the prefix of 010. Empty for a record of a name file."""
    rules = rule_table("headings")["vocabularies"]
    codes = [code.partition("/")[0].strip(" .").lower() for code in values(record, "040", "f")]
    stated = (
        rules["codes"].get(codes[0], codes[0]) if codes else rules["record"].get(control_field(record, "008")[11:12])
    )
    numbers = (identifiers.from_code("lccn", number.partition("/")[0]) for number in values(record, "010", "a"))
    numbered = next((found.scheme for found in numbers if found), "")
    if numbered in rule_table("sources")["name_files"]:
        return ""
    # Name records say "LCSH" too, and so does many a system's template, so that alone says nothing against 010.
    if stated in rules["names_from"] and kind in rules["name_kinds"] and not numbered:
        return ""
    return str(numbered if numbered and stated in (None, "lcsh") else stated or "")


def marks_another_entity(reference: "Field", kind: Kind) -> bool:
    """Whether a 4XX says, by $w or by a relationship, that it is not just another name of the heading."""
    rules = rule_table("headings")["references"]
    control = (reference.get("w") or " ")[0]
    if control in rules["other_entity"]:
        return True
    stated = reference.get_subfields("i", "4")
    # A relationship may be a URI, whose last part names it.
    relationships = [fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.split("[/#]", text)[-1])) for text in stated]
    relationships = [relationship for relationship in relationships if relationship]
    if not relationships:
        return control == "r"
    # A body that changes its name becomes another body. A person does not.
    if kind is not Kind.PERSON and any(re.search(rules["succession"], text) for text in relationships):
        return True
    return not any(re.search(rules["same_entity"], text) for text in relationships)
