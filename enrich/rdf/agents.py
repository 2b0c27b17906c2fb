"""One URI for each agent in the BIBFRAME model. LC's converter makes a new one for each field that has none."""

import unicodedata
from typing import NamedTuple

from pyoxigraph import NamedNode

from enrich.marc.field import Field
from enrich.rdf.description import digest
from enrich.rdf.fields import Targets, targets, without_inner, without_rivals
from enrich.rdf.terms import heading_label
from reconcilers import identifiers
from reconcilers.model import Kind
from reconcilers.names.access_points import access_point, divide

_TYPES = {
    Kind.PERSON: "bf:Person",
    Kind.FAMILY: "bf:Family",
    Kind.ORGANIZATION: "bf:Organization",
    Kind.MEETING: "bf:Meeting",
}


class Name(NamedTuple):
    """The agent in a field, without any title or subdivision."""

    key: str
    label: str
    type: str
    is_bare: bool
    """A person's or family's name with no dates or qualifier, which may be several people's."""
    links: Targets


class Agent(NamedTuple):
    uri: NamedNode
    name: Name


def is_name_field(field: Field) -> bool:
    return field.tag[:1] in "1678" and field.tag[1:] in ("00", "10", "11")


def name_in(field: Field) -> Name | None:
    at = divide(field.tag, field.subfields)
    subfields = [field.subfields[place] for place in sorted(at.name + at.dates)]
    if not is_name_field(field) or not (named := access_point(field.tag, field.indicators, subfields)):
        return None
    kind, form = named
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", form.label).casefold()))
    is_bare = field.tag[1:] == "00" and not (form.dates or any(mark in form.text for mark in "(（0123456789"))
    # The URIs after a title or a subdivision are not the agent's.
    links = targets(() if at.title or at.subdivisions else without_inner(field)[0].subfields)
    return Name(f"{kind} {letters}", heading_label(form.label), _TYPES[kind], is_bare, links)


def agents_of(fields: list[Field], works: dict[int, str], base: str, own_work: str) -> dict[int, Agent]:
    """The agent of each name field, by its position. `works` has the URI of each work that a field names.

    One name is one agent throughout a record. Across records it is one only if it is linked, is told from its
    namesakes by dates or a qualifier, or stands for the creator of one work.
    """
    names = {at: name for at, field in enumerate(fields) if (name := name_in(field))}
    linked = {at: uri for at, name in names.items() if (uri := _linked_uri(name.links, base))}
    agents = {at: Agent(uri, names[at]) for at, uri in linked.items()}
    for at, name in names.items():
        alike = [other for other in names if names[other].key == name.key]
        if at in linked:
            continue
        if len({linked[other] for other in alike if other in linked}) == 1:
            agents[at] = next(agents[other] for other in alike if other in linked)
            continue
        is_entry = any(fields[other].tag[0] in "17" and not fields[other].first("t") for other in alike)
        scope = own_work if is_entry else next((works[other] for other in alike if other in works), own_work)
        agents[at] = Agent(NamedNode(f"{base}agent/{digest(name.key, scope if name.is_bare else '')}"), name)
    return agents


def _linked_uri(links: Targets, base: str) -> NamedNode | None:
    """LC's URI for the agent itself, made from $0 if need be; else ISNI's; else any $1; else one made from $0."""
    things, authorities = without_rivals(links.things), without_rivals(links.authorities)
    known = {found.scheme: found for uri in (*things, *authorities) if (found := identifiers.parse(uri.value))}
    if found := known.get("lcrwo") or known.get("lcnaf"):
        return NamedNode(identifiers.Identifier("lcrwo", found.value).uri)
    if found := known.get("isni"):
        return NamedNode(found.uri)
    if things:
        return things[0]
    return NamedNode(f"{base}agent/{digest(authorities[0].value)}") if authorities else None
