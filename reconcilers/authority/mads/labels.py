"""Headings as LC writes them outside MARC: as a `marcKey`, or as one string."""

import re
from collections.abc import Collection

from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind
from reconcilers.names.access_points import access_point, tidy

_ODD_DASHES = re.compile("[-\u2010\u2011]{2}")
_NAME_AND_DATES = re.compile(r"(.+?)[,，،] ?((?:(?:approximately|active|ca\.|fl\.|[bd]\.) )?-?\d{3,4}\??(?:-[^,(]*)?)")
# A creator's heading ends after its dates or, without any, at the first full stop that follows no initial.
_CREATOR_AND_TITLE = (
    re.compile(r"(.+?\d{3}(?:-|[?)]?\.)) (.+)"),
    re.compile(r"(.+?(?:\w\w|[^\x00-\u2e7f]|\)))\. (.+)"),
)


def plain(label: str) -> str:
    return tidy(label if label.isascii() else _ODD_DASHES.sub("--", label).replace("\u2011", "-"))


def kind_of(classes: Collection[str]) -> Kind:
    kinds = rule_table("services")["mads"]["kinds"]
    return next((Kind(kind) for name, kind in kinds.items() if name in classes), Kind.UNKNOWN)


def from_marc_key(key: str) -> tuple[Kind, Form] | None:
    """The heading in `1001 $aKurosawa, Akira,$d1910-1998`."""
    opening, *subfields = re.split(r"\$(?=[a-z0-9])", key.replace("\u2011", "-"))
    if not re.match(r"\d{3}", opening):
        return None
    return access_point(opening[:3], opening[3:5], [(subfield[0], subfield[1:]) for subfield in subfields])


def from_label(label: str, kind: Kind, creator: str = "") -> Form:
    """A heading given as one string. `creator` is given when it is a name and a title."""
    label = plain(label)
    if creator:
        if label.startswith(creator) and label[len(creator) : len(creator) + 1] in (".", " "):
            return Form(label[len(creator) :].lstrip(". "), creator=creator)
        form = from_name_title(label)
        return form._replace(creator=form.creator or creator)
    if kind is Kind.PERSON and "--" not in label and (parts := _NAME_AND_DATES.fullmatch(label)):
        return Form(parts[1], parts[2])
    return Form(label)


def from_name_title(label: str) -> Form:
    """A name and a title in one string, where nothing says which is which."""
    label = plain(label)
    parts = next(filter(None, (pattern.fullmatch(label) for pattern in _CREATOR_AND_TITLE)), None)
    return Form(parts[2], creator=tidy(parts[1])) if parts else Form(label)


def is_subdivision(uri: str, marc_key: str, collections: Collection[str]) -> bool:
    """Whether this is a subdivision record: `History` is both a heading and a subdivision, under two URIs."""
    return (
        uri.endswith("-781")
        or marc_key.startswith("18")
        or (not marc_key and any(name.endswith("collection_Subdivisions") for name in collections))
    )


def is_undifferentiated(collections: Collection[str]) -> bool:
    return any(name.endswith("collection_NamesUndifferentiated") for name in collections)
