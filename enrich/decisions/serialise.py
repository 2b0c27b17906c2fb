"""Convert reasons, access points and decisions to and from JSON. Unknown keys are ignored."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from enrich.decisions.keys import AccessPoint, RecordMark
from enrich.decisions.model import Decision, Scope
from enrich.model import Reason
from reconcilers.model import entity_data, entity_from, form_data, form_from

to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def reasons_from(data: Iterable[Sequence[Any]]) -> tuple[Reason, ...]:
    return tuple(Reason(key, tuple(values), weight) for key, values, weight in data)


def points_data(points: Iterable[AccessPoint]) -> list[dict[str, Any]]:
    return [
        {"kind": kind, "vocabulary": vocabulary, "forms": list(map(form_data, forms)), "text": text}
        for kind, vocabulary, forms, text in points
    ]


def points_from(data: Iterable[dict[str, Any]]) -> tuple[AccessPoint, ...]:
    return tuple(
        AccessPoint(point["kind"], point["vocabulary"], tuple(map(form_from, point["forms"])), point["text"])
        for point in data
    )


def decision_data(decision: Decision) -> dict[str, Any]:
    return {
        "uri": decision.uri,
        "reviewer": decision.reviewer,
        "decided": decision.decided,
        "scope": decision.scope,
        "points": points_data(decision.points),
        "records": decision.records,
        "entity": decision.entity and entity_data(decision.entity),
        "refused": decision.refused,
    }


def decision_from(data: dict[str, Any], question: str = "", number: int = 0, withdrawn: str = "") -> Decision:
    return Decision(
        points_from(data["points"]),
        Scope(data["scope"]),
        tuple(RecordMark(*record) for record in data["records"]),
        data["uri"],
        entity_from(data["entity"]) if data["entity"] else None,
        tuple(data["refused"]),
        data["reviewer"],
        data["decided"],
        question,
        number,
        withdrawn,
    )
