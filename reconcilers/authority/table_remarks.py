"""How a table's columns were read, in words, so that the user can see a misreading at once."""

from reconcilers.common.spreadsheets import Layout
from reconcilers.model import Entity, Kind

_LONGEST = 100
_MOST_UNREAD = 12
_SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}


class Remark(str):
    """A message about a table that reports nothing wrong. It travels with the problems, and is not counted."""

    __slots__ = ()


def described(layout: Layout, unused: set[str], example: Entity) -> Remark:
    """`unused` are columns that were recognised, but give way to another."""
    separator = _SEPARATORS.get(layout.separator, f"'{layout.separator}'")
    how = f"sheet '{layout.sheet}'" if layout.sheet else f"{layout.encoding.removesuffix('-sig')} text with {separator}"
    read = [
        column if header.casefold() == column else f"{_cut(header)} as {column}"
        for column, header in layout.headers.items()
        if column not in unused
    ]
    unread = [*(header for column, header in layout.headers.items() if column in unused), *layout.unread]
    lines = [f"{how}. Columns read: {', '.join(read)}."]
    if unread:
        more = f" and {len(unread) - _MOST_UNREAD} more" if len(unread) > _MOST_UNREAD else ""
        lines.append(f"Not read: {', '.join(map(_cut, unread[:_MOST_UNREAD]))}{more}.")
    lines.append("For example: " + "; ".join(f"{label} {_cut(text)}" for label, text in _parts(example) if text))
    return Remark("\n".join(lines))


def _parts(entity: Entity) -> list[tuple[str, str]]:
    return [
        ("name", entity.preferred.label),
        ("type", "" if entity.kind is Kind.UNKNOWN else entity.kind),
        ("variants", " | ".join(form.text for form in entity.variants)),
        ("birth", entity.birth),
        ("death", entity.death),
        ("dynasty", " | ".join(entity.dynasties)),
        ("titles", " | ".join(entity.titles)),
        ("also", " ".join(entity.identifiers)),
        ("URI", entity.uri),
    ]


def _cut(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
