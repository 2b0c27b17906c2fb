"""A reply of suggest2 as Entities. A hit has the heading, its variants, dates and sources, but no co-identifiers."""

import re
from typing import Any

from reconcilers import identifiers
from reconcilers.authority.mads import labels
from reconcilers.documents import listed, load_json
from reconcilers.identifiers import uri_of
from reconcilers.model import Answer, Entity, Form, Kind, Standing, distinct, variants_of
from reconcilers.names.labels import from_label, from_name_title, plain

# What follows in brackets is the cataloguer's note (670 $b), which may name other people's works.
_FOUND = re.compile(r"(?:data )?found ?: *(.+?)(?: \(.*\))?", re.DOTALL)
_LANGUAGE_TAG = re.compile(r"@[a-z]{2,3}(?:-[A-Za-z]{2,4})*$")
# In a hit that does not say what it is, words after a person's dates are a title.
_AFTER_DATES = re.compile(r", [^,]*\d{3}\??-(?:\d{3,4}\??\.)? [^(]")
_VARIANTS = ("variantLabels", "nonlatinLabels", "vernacularLabels", "hasEarlierEstablishedForms")


def read_suggestions(body: bytes, source: str, asked_for: int) -> Answer:
    reply = load_json(body)
    hits, total = reply["hits"], int(reply["count"])
    if not isinstance(hits, list) or (total and not hits):
        raise LookupError("it counts hits and gives none")
    entities = {entity.uri: entity for hit in hits if (entity := _entity(hit, source))}
    # `count` is of the labels that matched, and one record may have several of them.
    return Answer(tuple(entities.values()), complete=max(total, len(hits)) < asked_for)


def _entity(hit: dict[str, Any], source: str) -> Entity | None:
    uri = identifiers.canonical(hit["uri"])
    if identifiers.scheme_of(uri) != source:
        return None
    more = hit.get("more") or {}

    def values(*names: str) -> list[str]:
        return [value for name in names for value in listed(more.get(name)) if isinstance(value, str)]

    key = next((key for key in values("marcKeys") if key.startswith(("1", "73"))), "")
    standing = _standing(hit, uri, key, values("collections", "rdftypes"))
    label = hit["aLabel"] or hit.get("vLabel") or hit.get("suggestLabel", "").partition(" (DEPRECATED")[0]
    kind, preferred = labels.from_marc_key(key) or _from_label(label, values("rdftypes"), values("contributors"))
    if source == "lchub" and kind is not Kind.WORK:
        kind, preferred = _from_label(label, ["Hub"], values("contributors"))
    if not preferred.text:
        raise LookupError("a hit has no heading")
    names = (_LANGUAGE_TAG.sub("", name) for name in [hit.get("vLabel"), *values(*_VARIANTS)] if name)
    variants = [from_label(name, kind, preferred.creator) for name in names if not identifiers.is_uri(name)]
    variants += [Form(plain(title), creator=preferred.creator) for title in values("varianttitles")]
    return Entity(
        source,
        uri,
        kind,
        preferred,
        variants_of(preferred, variants),
        birth=next(iter(values("birthdates", "establishDates")), ""),
        death=next(iter(values("deathdates", "terminateDates")), ""),
        titles=distinct(found[1] for found in map(_FOUND.fullmatch, values("sources")) if found),
        occupations=distinct(values("occupations")),
        identifiers=distinct(uri_of("lcnaf", number) for number in values("identifiers") if source == "lchub"),
        standing=standing,
        coding=labels.coding_in(key) if source != "lchub" else (),
    )


def _from_label(label: str, classes: list[str], contributors: list[str]) -> tuple[Kind, Form]:
    kind = labels.kind_of(classes)
    if "NameTitle" in classes or (
        kind in (Kind.UNKNOWN, Kind.WORK) and not contributors and _AFTER_DATES.search(label)
    ):
        return Kind.WORK, from_name_title(label)
    creators = (plain(name) for name in contributors if kind is Kind.WORK)
    return kind, from_label(label, kind, next((name for name in creators if label.startswith(name)), ""))


def _standing(hit: dict[str, Any], uri: str, key: str, groups: list[str]) -> Standing:
    if not hit["aLabel"] or "DeprecatedAuthority" in groups or "(DEPRECATED" in hit.get("suggestLabel", ""):
        return Standing.DELETED
    if labels.is_subdivision(uri, key, groups):
        return Standing.SUBDIVISION
    if labels.is_undifferentiated(groups) or (hit.get("more") or {}).get("undifferentiated"):
        return Standing.UNDIFFERENTIATED
    return Standing.ESTABLISHED
