"""Link CMARC and CNMARC records through their MARC 21 view, and write back nothing but the optional $3."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from enrich.cmarc.headings import HEADINGS
from enrich.cmarc.mapping import View, is_cmarc, to_marc21
from enrich.marc.errors import Unwritable
from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.matching.model import Match, Reason, Status
from enrich.outcomes import Linked, Outcome, Placed
from reconcilers import identifiers


def through_marc21(
    records: Sequence[Record], link: Callable[[Sequence[Record]], list[Linked]], authority_source: str
) -> list[Linked]:
    """`link` takes MARC 21 alone. `authority_source` names the source whose numbers go to $3, if any."""
    views = [to_marc21(record) if is_cmarc(record) else None for record in records]
    results = link([view.record if view else record for record, view in zip(records, views, strict=True)])
    return [
        _brought_back(record, view, linked, authority_source.lower()) if view else linked
        for record, view, linked in zip(records, views, results, strict=True)
    ]


def _brought_back(record: Record, view: View, linked: Linked, source: str) -> Linked:
    try:
        result = Linked(record, view=view.record.changed(linked.changes))
    except Unwritable:
        result = Linked(record, view=view.record)
    for placed in linked.placed:
        if placed.position < 0:
            result.placed.append(placed)
            continue
        position, outcome = view.origins[placed.position], placed.outcome
        field = record.field(position)
        if source and (number := _number(field, outcome.match, source)):
            if field.values("3"):
                outcome = _has_number(outcome, field, number)
            else:
                result.changes.appended[position] = (("3", number),)
        occurrence = [tag for tag, _ in record.fields[: position + 1]].count(field.tag)
        result.placed.append(Placed(position, occurrence, outcome))
    result.placed.sort(key=lambda placed: (placed.position < 0, placed.position))
    return result


def _number(field: Field, match: Match, source: str) -> str:
    """The source's number for a heading. After a $1, a $3 would belong to the embedded field."""
    if match.status is not Status.LINKED or field.tag not in HEADINGS or field.values("1"):
        return ""
    known = [found.value for uri in match.identifiers if (found := identifiers.parse(uri)) and found.scheme == source]
    if len(known) == 1:
        return known[0]
    entity = match.chosen.entity if match.chosen else None
    return entity.uri.rstrip("/").replace("#", "/").rpartition("/")[2] if entity and entity.source == source else ""


def _has_number(outcome: Outcome, field: Field, number: str) -> Outcome:
    match, present = outcome.match, field.first("3").strip(" .")
    if present == number:
        return replace(outcome, match=match._replace(status=Status.KEPT), row="")
    reasons = (*match.reasons, Reason("works.other_number", (present, number)))
    return replace(outcome, match=match._replace(reasons=reasons), row="")
