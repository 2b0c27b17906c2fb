"""A Wikidata item, as wbgetentities and the JSON dump give it, as an Entity."""

from collections.abc import Sequence
from typing import Any

from reconcilers.common.config import rule_table
from reconcilers.documents import listed
from reconcilers.identifiers import uri_of
from reconcilers.model import NOT_A_THING, Entity, Form, Kind, distinct, variants_of
from reconcilers.names.access_points import tidy
from reconcilers.names.han import has_han

Item = dict[str, Any]

_YEAR_PRECISION = 9


def entity_from_item(item: Item, source: str) -> Entity | None:
    """None for a missing item and for a property. A work's creator is a Q id until `with_creators` names it."""
    uri = uri_of("wikidata", item["id"])
    if "missing" in item or not uri:
        return None
    rules = rule_table("services")["wikidata"]
    kind = _kind(item)
    creators = distinct(_targets(item, *rules["creators"])) if kind is Kind.WORK else ()
    names = _terms(item, "labels") + _terms(item, "aliases")
    names += [value["text"] if isinstance(value, dict) else value for value in _values(item, *rules["names"])]
    if not names:
        names = [label["value"] for label in (item.get("labels") or {}).values()][:1]
    forms = [Form(tidy(name), creator=creators[0] if creators else "") for name in names] or [Form("")]
    begins, ends = ("P569", "P570") if kind is Kind.PERSON else ("P571", "P576")
    return Entity(
        source,
        uri,
        kind,
        forms[0],
        variants_of(forms[0], forms),
        birth=_years(item, begins),
        death=_years(item, ends),
        dynasties=distinct(map(rules["dynasties"].get, _targets(item, "P27"))),
        occupations=tuple(_terms(item, "descriptions")[:1]),
        identifiers=distinct(
            uri_of(code, value) for name, code in rules["identifiers"].items() for value in _values(item, name)
        ),
        former_uris=distinct([uri_of("wikidata", (item.get("redirects") or {}).get("from", ""))]),
        creator_uris=tuple(uri_of("wikidata", creator) for creator in creators),
    )


def with_creators(work: Entity, creators: Sequence[Entity]) -> Entity:
    """The work with its creators' names, in the script of each title where they have one, and their identifiers."""
    creators = [creator for creator in creators if creator.preferred.text]
    if not creators:
        return work
    forms = [
        form._replace(creator=_heading(creator, form.text))
        for creator in creators[:3]
        for form in (work.preferred, *work.variants)
    ]
    uris = [uri for creator in creators for uri in (creator.uri, *creator.identifiers)]
    return work._replace(
        preferred=forms[0], variants=variants_of(forms[0], forms), creator_uris=distinct([*work.creator_uris, *uris])
    )


def is_for_catalogues(item: Item, entity: Entity) -> bool:
    """Whether a heading could name it. Most of Wikidata is articles, stars, genes and streets."""
    rules = rule_table("services")["wikidata"]
    if entity.kind is NOT_A_THING:
        return False
    if entity.identifiers or _values(item, *rules["other_library_numbers"]):
        return True
    unlisted_place = entity.kind is Kind.PLACE and set(_targets(item, "P31")).isdisjoint(rules["classes"]["place"])
    return entity.kind is not Kind.UNKNOWN and not unlisted_place


def _heading(creator: Entity, title: str) -> str:
    forms = (creator.preferred, *creator.variants)
    name = next((form for form in forms if has_han(form.text) == has_han(title)), forms[0])
    dated = creator.kind is Kind.PERSON and creator.birth.isdigit()
    death = creator.death.lstrip("0") if creator.death.isdigit() else ""
    return Form(name.text, f"{creator.birth.lstrip('0')}-{death}" if dated else "").label


def _terms(item: Item, part: str) -> list[str]:
    terms = item.get(part) or {}
    languages = rule_table("services")["wikidata"]["languages"]
    return [term["value"] for language in languages for term in listed(terms.get(language))]


def _statements(item: Item, name: str) -> list[dict[str, Any]]:
    statements = (item.get("claims") or {}).get(name, ())
    return [one for one in statements if one.get("rank") != "deprecated" and "datavalue" in one["mainsnak"]]


def _values(item: Item, *properties: str) -> list[Any]:
    return [one["mainsnak"]["datavalue"]["value"] for name in properties for one in _statements(item, name)]


def _targets(item: Item, *properties: str) -> list[str]:
    return [value.get("id") or f"Q{value['numeric-id']}" for value in _values(item, *properties)]


def _kind(item: Item) -> Kind:
    rules = rule_table("services")["wikidata"]
    classes = set(_targets(item, "P31"))
    if not classes.isdisjoint(rules["rejected"]) or _statements(item, rules["edition_of"]):
        return NOT_A_THING
    for kind, listed_classes in rules["classes"].items():
        if not classes.isdisjoint(listed_classes):
            return Kind(kind)
    return next(
        (Kind(kind) for kind, names in rules["telling_properties"].items() if _values(item, *names)), Kind.UNKNOWN
    )


def _years(item: Item, name: str) -> str:
    """In EDTF: one year, or `[1715,1724]` when sources disagree. A decade or a century is no year of birth."""
    statements = _statements(item, name)
    best = [one for one in statements if one.get("rank") == "preferred"] or statements
    times = [one["mainsnak"]["datavalue"]["value"] for one in best]
    years = sorted(
        {
            int(time["time"][0] + time["time"][1:].split("-")[0])
            for time in times
            if int(time["precision"]) >= _YEAR_PRECISION
        }
    )
    # Wikidata's -0001 is 1 BCE, which EDTF counts as the year 0.
    spelt = [f"{year:04d}" if year >= 0 else f"{year + 1:05d}" for year in years]
    return f"[{','.join(spelt)}]" if len(spelt) > 1 else "".join(spelt)
