"""Headings as LC writes them outside MARC: as a `marcKey`, or as one string."""

import re
from collections.abc import Collection
from functools import lru_cache

from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind
from reconcilers.names.access_points import access_point, coding_of

_SUBFIELD = re.compile(r"\$(?=[a-z0-9])")


def kind_of(classes: Collection[str]) -> Kind:
    return _kind_of(frozenset(classes))


@lru_cache(maxsize=256)
def _kind_of(classes: frozenset[str]) -> Kind:
    kinds = rule_table("services")["mads"]["kinds"]
    return next((Kind(kind) for name, kind in kinds.items() if name in classes), Kind.UNKNOWN)


def from_marc_key(key: str) -> tuple[Kind, Form] | None:
    """The heading in `1001 $aKurosawa, Akira,$d1910-1998`."""
    return access_point(*_field(key))


def coding_in(key: str) -> tuple[tuple[str, str], ...]:
    """The subfields of an established heading's `marcKey`, as `Entity.coding` holds them."""
    return coding_of(*_field(key)) if key.startswith("1") else ()


def _field(key: str) -> tuple[str, str, list[tuple[str, str]]]:
    opening, *subfields = _SUBFIELD.split(key.replace("\u2011", "-"))
    tag = opening[:3] if len(opening) > 2 and opening[:3].isdecimal() else ""
    return tag, opening[3:5].replace("#", " "), [(subfield[0], subfield[1:]) for subfield in subfields]


def is_subdivision(uri: str, marc_key: str, collections: Collection[str]) -> bool:
    """Whether this is a subdivision record: `History` is both a heading and a subdivision, under two URIs."""
    return (
        uri.endswith("-781")
        or marc_key.startswith("18")
        or (not marc_key and _is_among("collection_Subdivisions", collections))
    )


def is_undifferentiated(collections: Collection[str]) -> bool:
    return _is_among("collection_NamesUndifferentiated", collections)


def _is_among(ending: str, collections: Collection[str]) -> bool:
    return f"{ending} " in " ".join(collections) + " "
