"""Entities as JSON: `json.dumps` writes one as an array of its fields, and this reads it back."""

from typing import Any

from reconcilers.model import Entity, Form, Kind, Standing


def decode_entity(stored: list[Any]) -> Entity:
    fields: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in zip(Entity._fields, stored, strict=True)
    }
    entity = Entity(**fields)
    return entity._replace(
        kind=Kind(entity.kind),
        preferred=Form(*entity.preferred),
        variants=tuple(Form(*form) for form in entity.variants),
        standing=Standing(entity.standing),
    )
