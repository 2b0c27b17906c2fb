"""What is written only when a setting asks: a 7XX's relation, the OCLC manifestation, and the publisher's URI."""

import re
from collections.abc import Sequence

from enrich.headings.model import Heading, Use
from enrich.headings.uris import authority_uri, is_address
from enrich.identify.model import IdentifiedHeading, IdentifiedRecord
from enrich.identify.reconciliation import Reconciliation
from enrich.links.model import Linked, Outcome, Placed
from enrich.links.work_758 import resource_field
from enrich.marc.field import Field
from enrich.model import Reason, SeveralTerms, Status
from enrich.works.hubs.keys import title_key
from enrich.works.titles import title_proper
from enrich.works.writing import add_758, append, relationship_field
from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind, Query
from reconcilers.names.access_points import tidy
from reconcilers.vocabularies import find_element

_RULES = rule_table("works")
_OCLC_NUMBER = re.compile(r"(?i)\(OCoLC\) ?(?:ocm|ocn|on|ocl7)? ?0*([1-9][0-9]*)")


def repeat_relations(linked: Linked) -> None:
    """`700 $i Parody of (work):` as a 758, once the heading has a URI."""
    for position, _, outcome in linked.placed:
        heading = outcome.heading
        if heading.field.tag not in _RULES["tags"]["added"] or not heading.query or heading.query.kind is not Kind.WORK:
            continue
        field = linked.changes.replaced.get(position, heading.field)
        field = field._replace(subfields=field.subfields + linked.changes.appended.get(position, ()))
        uris = [value.strip() for value in field.values("1") if is_address(value)]
        for designator in field.values("i") if uris or authority_uri(field) else ():
            if element := find_element(designator, Kind.WORK):
                add_758(linked, resource_field(element, designator, heading.text, uris, authority_uri(field)))


def name_manifestation(linked: Linked) -> None:
    """With two OCLC numbers in 035 $a it is not known which is this record's."""
    record = linked.record
    values = (value.strip(" .") for field in record.find("035") for value in field.values("a"))
    numbers = {found[1] for value in values if (found := _OCLC_NUMBER.fullmatch(value))}
    if len(numbers) == 1:
        label = next(map(title_proper, record.find("245")), "")
        add_758(linked, relationship_field("manifestation", label, f"http://worldcat.org/oclc/{numbers.pop()}"))


def identify_publishers(
    records: Sequence[IdentifiedRecord], reconciliation: Reconciliation
) -> list[dict[int, IdentifiedHeading]]:
    """For each record, the publishers in its 260 and 264 fields, by position."""
    cases = [
        {
            position: identified.case(heading)
            for position, (tag, _) in enumerate(identified.record.fields)
            if tag in ("260", "264") and (heading := _publisher(identified.record.field(position)))
        }
        for identified in records
    ]
    matches = iter(reconciliation.identify([case for found in cases for case in found.values()]))
    return [{at: IdentifiedHeading(case.heading, next(matches)) for at, case in found.items()} for found in cases]


def write_publishers(linked: Linked, publishers: dict[int, IdentifiedHeading], code: str) -> None:
    for position, publisher in publishers.items():
        heading, match = publisher.heading, publisher.match
        outcome = Outcome(heading, match)
        if any(map(is_address, heading.field.values(code))):
            outcome = Outcome(heading, match._replace(status=Status.KEPT, reasons=(Reason("links.has_uri"),)))
        elif match.status is Status.LINKED and outcome.uri:
            append(linked, position, [(code, outcome.uri)])
        occurrence = [tag for tag, _ in linked.record.fields[: position + 1]].count(heading.field.tag)
        linked.placed.append(Placed(position, occurrence, outcome))


def _publisher(field: Field) -> Heading | None:
    """The other 264s name a producer, distributor or printer."""
    names = [tidy(name).strip("[]") for name in field.values("b")]
    rules = _RULES["publishers"]
    if (field.tag == "264" and field.indicators[1:] != "1") or not names:
        return None
    if len(names) > 1:
        obstacle = SeveralTerms("heading.several_terms")
        return Heading(field, "bibliographic", Use.ENTRY, "; ".join(names), obstacle=obstacle)
    if title_key(names[0]) in ("", *map(title_key, rules["unknown"])):
        return None
    bare = next((names[0].removesuffix(word) for word in rules["functions"] if names[0].endswith(word)), "")
    forms = tuple(Form(name) for name in (names[0], bare) if name)
    return Heading(field, "bibliographic", Use.ENTRY, names[0], Query(Kind.ORGANIZATION, forms))
