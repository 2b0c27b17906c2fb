"""What the library system that will import the records needs, by config/targets.toml."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from enrich.common.messages import say
from enrich.common.settings import Settings
from enrich.marc.field import Field
from enrich.model import Reason
from reconcilers.common.config import rule_table

if TYPE_CHECKING:
    from enrich.marc.record import Record


class Objection(NamedTuple):
    """Something in a record that the target system would mishandle."""

    position: int | None
    """The field's, or None for the record as a whole."""
    is_error: bool
    reason: Reason


def _target(settings: Settings) -> dict[str, Any]:
    return rule_table("targets")[settings.target] if settings.target else {}


def for_target(settings: Settings) -> Settings:
    """The settings as the target needs them. One that was set by hand stays."""
    given = settings.links.model_fields_set
    needed = {key: value for key, value in _target(settings).get("links", {}).items() if key not in given}
    return settings.model_copy(update={"links": settings.links.model_copy(update=needed)})


def wants_utf8(settings: Settings) -> bool:
    return bool(_target(settings).get("utf8"))


def withheld(settings: Settings, format: str, tag: str) -> str:
    """The codes of the subfields that must not be added to this field."""
    return str(_target(settings).get("withheld", {}).get(tag, "")) if format == "bibliographic" else ""


def target_advice(settings: Settings) -> list[str]:
    """What to see to in the system itself before an import, whatever the records hold."""
    return [say(f"check.{entry}", language=settings.language or "en") for entry in _target(settings).get("advice", ())]


def target_warnings(record: "Record", settings: Settings) -> list[str]:
    """The objections to a record as lines for a run's report. Its encoding is left out when the run changes that."""
    warnings = []
    for position, _, reason in objections(record, settings, converting=wants_utf8(settings)):
        tag = "" if position is None else f"{record.field(position).tag}: "
        warnings.append(tag + reason.text(settings.language or "en"))
    return warnings


def objections(record: "Record", settings: Settings, *, converting: bool = False) -> Iterator[Objection]:
    """With `converting`, the record is about to be written as UTF-8, so its present encoding does not matter."""
    target = _target(settings)
    if not target or record.kind not in ("bibliographic", "authority"):
        return
    fields = record.decoded()
    for rule in target["rules"]:
        if converting and "encoding" in rule:
            continue
        for position, value in _breaches(rule, record, fields):
            yield Objection(position, "error" in rule, Reason(f"check.{rule['message']}", (target["name"], value)))


def _breaches(rule: dict[str, Any], record: "Record", fields: list[Field]) -> list[tuple[int | None, str]]:
    if "subfield" in rule:
        return [(position, value) for position, field in enumerate(fields) for value in _breaching_values(rule, field)]
    if "status" in rule:
        status = record.leader[5:6]
        return [] if status and status in rule["status"][record.kind] else [(None, status)]
    if "encoding" in rule:
        is_ascii = all(data.isascii() and b"\x1b" not in data for _, data in record.fields)
        return [] if record.encoding == rule["encoding"] or is_ascii else [(None, record.encoding)]
    if "fields" in rule:
        groups = Counter(field.tag[:1] for field in fields)
        return [(None, f"{group}XX: {count}") for group, count in groups.items() if count > rule["fields"]]
    lengths = [len(field.indicators) + sum(len(value) + 2 for _, value in field.subfields) for field in fields]
    if "field_length" in rule:
        return [(position, str(length)) for position, length in enumerate(lengths) if length > rule["field_length"]]
    return [(None, str(sum(lengths)))] if sum(lengths) > rule["record_length"] else []


def _breaching_values(rule: dict[str, Any], field: Field) -> list[str]:
    if not re.fullmatch(rule.get("tags", "..."), field.tag):
        return []
    return [
        value
        for code, value in field.subfields
        if re.fullmatch(rule["subfield"], code)
        and re.fullmatch(rule.get("matching", ".*"), value, re.DOTALL)
        and not ("unless" in rule and re.fullmatch(rule["unless"], value))
    ]
