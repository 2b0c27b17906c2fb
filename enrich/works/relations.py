"""Read back from an enriched record how it stands to each hub."""

from collections.abc import Collection
from enum import StrEnum
from operator import itemgetter
from typing import NamedTuple

from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.works.hubs.uris import HUB_PREFIX, base_of, hubs_in, language_hub, split_hub
from reconcilers.common.config import rule_table
from reconcilers.identifiers import canonical, comparable
from reconcilers.names.access_points import access_point

_RULES = rule_table("works")
_TAGS = frozenset(("758", *_RULES["tags"]["subjects"], *_RULES["tags"]["added"]))
_RDA = "rdaregistry.info/"


class Relation(StrEnum):
    EDITION = "edition"
    TRANSLATION = "translation"
    ABOUT = "about"
    CONTAINS = "contains"
    RELATED = "related"


class HubLink(NamedTuple):
    relation: Relation
    hub: str
    """The original work's hub, for a translation too."""
    label: str
    language_hub: str = ""
    languages: tuple[str, ...] = ()
    same_as: tuple[str, ...] = ()
    """The work's other URIs in that field: its authority, its $1s, and a hub that was merged into this one."""
    element: str = ""
    """The RDA element that the field gives for the relation."""
    joined: tuple[str, ...] = ()
    """Earlier hubs that were merged into this one. Each is the same work, and is in `same_as` too."""
    split_from: tuple[str, ...] = ()
    """Earlier hubs that stood for this work and for others. None is the same as this one."""


def states(field: Field, relationship: str) -> bool:
    """Whether a field's $4 is the element of one of the relationships in config/works.toml."""
    return comparable(_RULES["relationships"][relationship]["element"]) in map(comparable, field.values("4"))


def split_hubs(record: Record) -> tuple[str, ...]:
    """The hubs that the record's work was split from.

    Two hubs in one field are one work. So the hub of a part goes in a new 758, ahead of the one that it had.
    """
    own = [hubs for field in record.find("758") if states(field, "work") and (hubs := hubs_in(field))]
    current = {hub for hubs in own[:1] for hub, _ in hubs}
    bases = set(map(base_of, current))
    earlier = (hub for hubs in own[1:] for hub, _ in hubs)
    return tuple(dict.fromkeys(hub for hub in earlier if hub not in current and base_of(hub) in bases))


def is_superseded(field: Field, split_from: Collection[str]) -> bool:
    """Whether this is a 758 that gives one of `split_hubs` as the record's work or expression."""
    if field.tag != "758" or not (states(field, "work") or states(field, "expression")):
        return False
    return any(hub in split_from for hub, _ in hubs_in(field))


def hub_links(record: Record) -> list[HubLink]:
    """The record's own work first, then each other work once for each relation."""
    if HUB_PREFIX not in b"".join(map(itemgetter(1), record.fields)):
        return []
    fields = [record.field(at) for at, (tag, data) in enumerate(record.fields) if tag in _TAGS and HUB_PREFIX in data]
    split_from = split_hubs(record)
    links = [link for field in fields if not is_superseded(field, split_from) and (link := _link(field))]
    own = next((link for link in links if link.relation is Relation.EDITION), None)
    translation = next((link for link in links if link.relation is Relation.TRANSLATION), None)
    found: dict[tuple[Relation, str], HubLink] = {}
    if own and translation:
        languages = translation.languages
        own = own._replace(
            relation=Relation.TRANSLATION, language_hub=language_hub(own.hub, languages), languages=languages
        )
    for link in links:
        # An edition with a critical introduction is still no study of itself.
        if link.relation not in (Relation.EDITION, Relation.TRANSLATION) and not (own and own.hub == link.hub):
            found.setdefault((link.relation, link.hub), link)
    return [own._replace(split_from=split_from), *found.values()] if own else list(found.values())


def _link(field: Field) -> HubLink | None:
    hubs = hubs_in(field)
    if not hubs:
        return None
    hub, languages = hubs[-1]
    # Beside a language hub stand the URIs of a translation, which are not the work's.
    others = [] if languages else [canonical(value) for value in field.values("01") if not split_hub(value)]
    joined = tuple(dict.fromkeys(earlier for earlier, _ in hubs[:-1] if earlier != hub))
    same_as = tuple(dict.fromkeys(filter(None, [*others, *joined])))
    element = next((value.strip() for value in field.values("4") if _RDA in value), "")
    in_language = language_hub(hub, languages) if languages else ""
    return HubLink(_relation(field), hub, _label(field), in_language, languages, same_as, element, joined)


def _relation(field: Field) -> Relation:
    if states(field, "work"):
        return Relation.EDITION
    if states(field, "expression"):
        return Relation.TRANSLATION
    if field.tag[0] == "6" or states(field, "subject"):
        return Relation.ABOUT
    contained = field.indicators[1:] == "2" or states(field, "part") or states(field, "part_expression")
    return Relation.CONTAINS if contained else Relation.RELATED


def _label(field: Field) -> str:
    subfields = [subfield for subfield in field.subfields if subfield[0] != "l"]
    named = access_point(field.tag, field.indicators, subfields)
    return named[1].label if named else field.first("a")
