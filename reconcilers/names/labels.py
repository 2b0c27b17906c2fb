"""A heading that a source gives as one string, as a Form."""

import re

from reconcilers.model import Form, Kind
from reconcilers.names.access_points import tidy
from reconcilers.names.parts import has_dash

_ODD_DASHES = re.compile("[-\u2010\u2011]{2}")


_NAME_AND_DATES = re.compile(r"(.+?)[,，،] ?((?:(?:approximately|active|ca\.|fl\.|[bd]\.) )?-?\d{3,4}\??(?:-[^,(]*)?)")


# A creator's heading ends after its dates or, without any, at the first full stop that follows no initial.
_CREATOR_AND_TITLE = (
    re.compile(r"(.+?\d{3}(?:-|[?)]?\.)) (.+)"),
    re.compile(r"(.+?(?:\w\w|[^\x00-\u2e7f]|\)))\. (.+)"),
)


def plain(label: str) -> str:
    return tidy(label if label.isascii() else _ODD_DASHES.sub("--", label).replace("\u2011", "-"))


def from_label(label: str, kind: Kind, creator: str = "") -> Form:
    """A heading given as one string. `creator` is given when it is a name and a title."""
    label = plain(label)
    if creator:
        if label.startswith(creator) and label[len(creator) : len(creator) + 1] in (".", " "):
            return Form(label[len(creator) :].lstrip(". "), creator=creator)
        form = from_name_title(label)
        return form._replace(creator=form.creator or creator)
    if kind is Kind.PERSON and not has_dash(label) and (parts := _NAME_AND_DATES.fullmatch(label)):
        return Form(parts[1], parts[2])
    return Form(label)


def from_name_title(label: str) -> Form:
    """A name and a title in one string, where nothing says which is which."""
    label = plain(label)
    parts = next(filter(None, (pattern.fullmatch(label) for pattern in _CREATOR_AND_TITLE)), None)
    return Form(parts[2], creator=tidy(parts[1])) if parts else Form(label)
