"""The `bibframe` model: LC's full description of a record, corrected, and with what the converter loses put back."""

from pyoxigraph import Literal, NamedNode, Triple

from enrich.cmarc.mapping import is_cmarc, unmapped_tags
from enrich.common.settings import Settings
from enrich.headings.roles import is_author
from enrich.headings.uris import is_address
from enrich.marc.field import Field
from enrich.marc.record import Record, field_text
from enrich.rdf.agents import Agent, agents_of, is_name_field
from enrich.rdf.call_numbers import add_call_numbers, call_number_fields
from enrich.rdf.converter import Converter, converted
from enrich.rdf.corrections import divided, grounded, unread_tags
from enrich.rdf.description import Description, blank
from enrich.rdf.fields import field_statements, targets, without_inner, without_rivals
from enrich.rdf.hubs import add_hubs, as_relations, without_split_hubs
from enrich.rdf.links import linked_fields, title_of
from enrich.rdf.reading import NumberedRecord
from enrich.rdf.terms import clean, heading_label, node, term
from enrich.works.hubs.uris import hubs_in, split_hub
from enrich.works.relations import Relation, hub_links, states
from reconcilers import identifiers
from reconcilers.common.config import rule_table

# The converter numbers a record's elements from 1, and the leader is the first.
_FIRST_FIELD = 2
_FIXED_LENGTH = 40


def describe_fully(entry: NumberedRecord, uri: str, base: str, converter: Converter, settings: Settings) -> Description:
    """Raises Unconvertible."""
    record = without_split_hubs(entry.marc21)
    work, instance = NamedNode(f"{uri}#Work"), NamedNode(f"{uri}#Instance")
    fields = [_well_formed(field) for field in record.decoded()]
    works = _works(fields)
    own = next((link for link in hub_links(record) if link.relation in (Relation.EDITION, Relation.TRANSLATION)), None)
    agents = agents_of(fields, works, base, own.hub if own else uri)

    # The converter cannot be told the creator of a hub: each record would add its own.
    prepared, known = _prepared(record.leader, fields, works, agents)
    triples = converted(converter, prepared, uri, entry.number, known)
    hubs = {NamedNode(named) for named in works.values() if split_hub(named)}
    people = {agent.uri for agent in agents.values()}
    triples = [triple for triple in triples if not _is_misplaced(triple, hubs, people)]
    description = divided(grounded(triples, bool(record.control("003").strip()), hubs | people), uri)

    description.add(work, "rdfs:label", *map(title_of, record.find("245")[:1]))
    add_hubs(entry.marc21, work, description)
    description.shared += as_relations(description.shared)
    for at, agent in agents.items():
        if fields[at].tag[0] == "1" and is_author(fields[at]):
            for hub in filter(None, (own.hub, own.language_hub) if own else ()):
                _add_creator(hub, agent, 2, description)
        elif split_hub(works.get(at, "")) and not fields[at].values("vxyz"):
            _add_creator(works[at], agent, 0, description)
        description.shared += _identities(agent)
    _add_links(record, work, instance, settings, description)
    _add_countries(record, instance, description)
    _add_audiences(record, work, description)
    add_call_numbers(entry, settings.export.call_number, work, instance, description)

    description.left_out += unread_tags(fields, [*description.own, *description.shared])
    if is_cmarc(entry.original):
        read = [field.tag for field in call_number_fields(settings.export.call_number)]
        description.left_out += [tag for tag in unmapped_tags(entry.original) if tag not in read]
    return description


def _works(fields: list[Field]) -> dict[int, str]:
    """The URI of the work in each 130, 240, 730 or name with $t, by the field's position."""
    works = {}
    for at, field in enumerate(fields):
        if field.tag == "240" or field.tag[1:] == "30" or (field.first("t") and _is_heading(field)):
            found = targets(without_inner(field)[0].subfields)
            # Of two hubs, the later is the current one.
            hubs = [uri for uri in reversed(found.things) if split_hub(uri.value)]
            for first in (*hubs, *found.things, *found.authorities)[:1]:
                works[at] = first.value
    return works


def _is_heading(field: Field) -> bool:
    return is_name_field(field) or field.tag == "880"


def _prepared(
    leader: str, fields: list[Field], works: dict[int, str], agents: dict[int, Agent]
) -> tuple[Record, dict[str, str]]:
    """The record as the converter is to see it, and the URI of each thing that it will name by a fragment.

    It takes an authority record for the person, gives the URIs of a name with $t to the author, and makes up a URI for
    the author from a 240's. So the URIs of names and works are held back, and put in their place afterwards.
    """
    shown: list[Field] = []
    known = {}
    main = next((agent for at, agent in agents.items() if fields[at].tag[0] == "1"), None)
    for at, field in enumerate(fields):
        # It would make "Has work manifested" a relationship of the work to itself.
        if field.tag == "758" and hubs_in(field) and (states(field, "work") or states(field, "expression")):
            continue
        place = f"{field.tag}-{len(shown) + _FIRST_FIELD}"
        field = without_inner(field)[0]
        if at in works:
            known[f"{'Topic' if field.tag[0] == '6' and field.values('vxyz') else 'Hub'}{place}"] = works[at]
            field = field._replace(subfields=tuple(pair for pair in field.subfields if pair[0] not in ("0", "1")))
        elif at in agents and not field.values("tvxyz"):
            kept = (pair for pair in field.subfields if pair[0] not in ("0", "1") or not is_address(pair[1]))
            field = field._replace(subfields=tuple(kept))
        if agent := (main if field.tag == "240" else agents.get(at)):
            known |= dict.fromkeys((f"Agent{place}", f"Hub{place}-Agent"), agent.uri.value)
        shown.append(field)
    if not any(field.tag == "008" for field in shown):
        # Without one it drops the imprint.
        shown.append(Field("008", "", (("", "|" * _FIXED_LENGTH),)))
    return Record(leader, [(field.tag, field_text(field).encode()) for field in shown]), known


def _well_formed(field: Field) -> Field:
    """With each URI in its canonical spelling, and without malformed ones or control characters."""
    subfields = []
    for code, value in field.subfields:
        if code not in ("0", "1", "4") or not is_address(value):
            subfields.append((code, heading_label(clean(value)) if _is_heading(field) else clean(value)))
        elif uri := node(identifiers.canonical(value)):
            subfields.append((code, uri.value))
    return field._replace(subfields=tuple(subfields))


def _is_misplaced(triple: Triple, hubs: set[NamedNode], people: set[NamedNode]) -> bool:
    if triple.predicate == term("bf:contribution"):
        return triple.subject in hubs
    is_title = isinstance(triple.object, Literal) and "$t" in triple.object.value
    return is_title and triple.subject in people and triple.predicate == term("bflc:marcKey")


def _add_creator(hub: str, agent: Agent, rank: int, description: Description) -> None:
    """A record of the work itself is a better witness than one that cites it, and a linked name than any other."""
    if not (subject := node(hub)):
        return
    stated, contribution = Description(), blank(hub, "creator")
    stated.add(subject, "bf:contribution", contribution)
    stated.add_types(contribution, "bf:Contribution bf:PrimaryContribution")
    stated.add(contribution, "bf:agent", agent.uri)
    stated.add_types(agent.uri, f"bf:Agent {agent.name.type}")
    if not any(triple.subject == agent.uri for triple in description.shared):
        stated.add(agent.uri, "rdfs:label", agent.name.label)
    is_linked = bool(agent.name.links.authorities or agent.name.links.things)
    description.creators.setdefault(subject, (rank + is_linked, stated.own))


def _identities(agent: Agent) -> list[Triple]:
    stated, links = Description(), agent.name.links
    stated.add(agent.uri, "owl:sameAs", *(thing for thing in without_rivals(links.things) if thing != agent.uri))
    stated.add(agent.uri, "madsrdf:isIdentifiedByAuthority", *without_rivals(links.authorities))
    for uris in (links.things, links.authorities):
        stated.add(agent.uri, "rdfs:seeAlso", *(uri for uri in uris if uri not in without_rivals(uris)))
    return stated.own


def _add_links(
    record: Record, work: NamedNode, instance: NamedNode, settings: Settings, description: Description
) -> None:
    for field in linked_fields(record):
        predicates, found, about, parts = field_statements(field, "bibliographic", settings.links.relationships)
        description.malformed += [(field.tag, value) for value in found.malformed]
        description.shared += [triple for triple in about if triple.predicate != term("rdfs:label")]
        description.own += [Triple(work, predicate, part) for predicate, part in parts]
        # The converter keeps a 758's $i and one URI, and drops its RDA element.
        if field.tag == "758":
            for predicate in predicates:
                subject = instance if "/Elements/m/" in predicate.value else work
                description.own += [Triple(subject, predicate, other) for other in found.authorities + found.things]


def _add_countries(record: Record, instance: NamedNode, description: Description) -> None:
    """The converter reads the country in 008, but not the others in 044."""
    stated = {triple.object for triple in description.own if triple.predicate == term("bf:place")}
    codes = (code.strip(" .").lower() for field in record.find("044") for code in field.values("a"))
    for code in codes:
        place = node(rule_table("rdf")["countries"]["uri"] + code) if code.isalpha() and code.isascii() else None
        if place and place not in stated:
            description.add(instance, "bf:provisionActivity", activity := blank(instance.value, "044"))
            description.add_types(activity, "bf:ProvisionActivity")
            description.add(activity, "bf:place", place)


def _add_audiences(record: Record, work: NamedNode, description: Description) -> None:
    """The converter reads the audience in 008, but not the others in 006."""
    rules = rule_table("rdf")["audiences"]
    for coded in (field.first("").ljust(6) for field in record.find("006")):
        if coded[0] in rules["forms"] and coded[5] in rules["codes"]:
            description.add(work, "bf:intendedAudience", NamedNode(rules["uri"] + rules["codes"][coded[5]]))
