"""024: the identifiers that an authority record gains for what its 1XX names."""

from collections.abc import Sequence

from enrich.common.settings import Settings
from enrich.headings.uris import names_a_thing, rival, same, scheme_name
from enrich.links.things import is_undifferentiated, things
from enrich.marc.field import Field, Subfield
from enrich.model import Conflict, Match, NoRoom, Reason, Status
from reconcilers import identifiers
from reconcilers.common.config import rule_table


def identifier_fields(
    existing: Sequence[Field], own: Sequence[str], match: Match, settings: Settings
) -> tuple[list[Field], tuple[Reason, ...]]:
    """One new 024 for each source that the record lacks, and a remark on each that cannot be written."""
    if match.status not in (Status.LINKED, Status.KEPT) or is_undifferentiated(match):
        return [], ()
    present = [*own, *(value for field in existing for value in stated_identifiers(field))]
    fields: list[Field] = []
    remarks: list[Reason] = []
    for uris in _by_source(match, settings):
        if any(same(uri, value) for uri in uris for value in present):
            continue
        if other := next(filter(None, (rival(uri, present) for uri in uris)), ""):
            remarks.append(Conflict("links.other_identifier", (uris[0], other)))
        elif len(existing) + len(fields) >= settings.links.limit_024:
            remarks.append(NoRoom("links.no_room_024", (uris[0], str(settings.links.limit_024))))
        else:
            fields.append(_field(uris, settings))
    return fields, tuple(remarks)


def stated_identifiers(field: Field) -> list[str]:
    """What an 024 says in $a, $0 and $1, as URIs where its scheme is known."""
    number, source = field.first("a").strip(), field.first("2").strip(" .").lower()
    if found := identifiers.from_code(source, number):
        number = found.uri
    elif number and source in identifiers.schemes() and not identifiers.parse(number):
        # A mistyped number still takes its source's place: the record's keeper has to mend it first.
        number = identifiers.Identifier(source, "".join(number.split())).uri
    return [value for value in (number, *field.values("01")) if value]


def _by_source(match: Match, settings: Settings) -> list[list[str]]:
    """Each source's URIs, in the order of writing. LC's record and its thing are one source."""
    authorities = [uri for uri in (match.authority, *match.identifiers) if uri and not names_a_thing(uri)]
    sources: dict[str, list[str]] = {}
    for uri in dict.fromkeys([*authorities, *things(match, settings)]):
        scheme = scheme_name(uri)
        sources.setdefault("lcnaf" if scheme == "lcrwo" else scheme, []).append(uri)
    order: list[str] = rule_table("links")["order_024"]
    ranked = sorted(sources, key=lambda source: order.index(source) if source in order else len(order))
    # Two records of one file contradict each other.
    return [uris for uris in map(sources.__getitem__, ranked) if len(set(map(scheme_name, uris))) == len(uris)]


def _field(uris: list[str], settings: Settings) -> Field:
    links: list[Subfield] = [("1" if names_a_thing(uri) else "0", uri) for uri in uris]
    found = identifiers.parse(uris[0])
    code = identifiers.schemes()[found.scheme].code if found else ""
    if found and code and settings.links.identifier_024 == "coded":
        return Field("024", "7 ", (("a", found.value), ("2", code), *links))
    return Field("024", "8 ", tuple(links))
