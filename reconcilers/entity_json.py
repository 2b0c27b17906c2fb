"""Entities as JSON. The review's files and the cache of replies hold these spellings, so they must stay readable."""

from typing import Any

from reconcilers.model import Entity, Form, Kind, Standing


def entity_data(entity: Entity) -> dict[str, Any]:
    return {name: value for name, value in zip(Entity._fields, entity, strict=True) if value}


def entity_from(data: dict[str, Any]) -> Entity:
    """Names that this release does not know are ignored."""
    known: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in data.items()
        if name in Entity._fields
    }
    known.update(
        source=data.get("source", ""),
        kind=Kind(data["kind"]),
        preferred=Form(*data["preferred"]),
        variants=tuple([Form(*form) for form in data.get("variants", ())]),
        standing=Standing(data.get("standing", Standing.ESTABLISHED)),
    )
    return Entity(**known)


def entity_from_array(stored: list[Any]) -> Entity:
    """`json.dumps` writes an entity as an array of its fields."""
    return entity_from(dict(zip(Entity._fields, stored, strict=True)))
