"""`/reconcile`: version 0.2 of the Reconciliation API. An entity's id is its URI."""

import logging
from collections.abc import Callable
from importlib import metadata
from typing import Any, TypeVar

import anyio
from pydantic import TypeAdapter, ValidationError
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from enrich.matching.dates import describe_life
from enrich.site.formats import HTML, best
from enrich.site.matcher import Matcher, Result
from enrich.site.queries import PROPERTIES, Query
from enrich.site.responses import Refusal, Responder, fields
from enrich.site.wording import Wording
from reconcilers.common.errors import MarcEnrichError
from reconcilers.model import Entity, Kind

logger = logging.getLogger(__name__)

MOST_QUERIES = 100
_MOST_WAITING = 20
_SUGGESTIONS = 10
_FURTHEST_CURSOR = 200
_BATCH = TypeAdapter(dict[str, Query])
_T = TypeVar("_T")


class Reconcile:
    def __init__(self, matcher: Matcher, responder: Responder) -> None:
        self._matcher, self._responder = matcher, responder
        self._turns = anyio.CapacityLimiter(1)

    async def _in_turn(self, work: Callable[[], _T]) -> _T:
        """In a thread, so that pages are served meanwhile."""

        def refreshed() -> _T:
            try:
                self._matcher.refresh()
                return work()
            except MarcEnrichError as error:
                # Its message has the paths of this machine.
                logger.error("%s", error)
                raise Refusal(503, "sources_failed") from None

        if self._turns.statistics().tasks_waiting >= _MOST_WAITING:
            raise Refusal(503, "busy")
        return await anyio.to_thread.run_sync(refreshed, limiter=self._turns)

    async def answer(self, request: Request) -> Response:
        wording = self._responder.wording(request)
        given = dict(fields(request.scope["query_string"]))
        if request.method == "POST":
            given |= fields(await request.body())
        if "queries" in given:
            batch = _batch(given["queries"])
            found = await self._in_turn(lambda: self._matcher.match(list(batch.values())))
            answers = zip(batch.items(), found, strict=True)
            return JSONResponse({name: _result(query, results, wording) for (name, query), results in answers})
        if request.method == "POST" or "extend" in given:
            raise Refusal(400, "no_queries")
        here = f"{str(request.base_url).rstrip('/')}/reconcile"
        types = await self._in_turn(lambda: self._types(wording))
        if best(request.headers.get("accept", ""), ("application/json", HTML)) == HTML:
            values = {"types": types, "properties": _properties(wording), "sources": self._matcher.sources}
            return self._responder.page(request, "reconcile.html", 200, here=here, **values)
        return JSONResponse(self._manifest(here, types), headers={"Vary": "Accept, Accept-Language"})

    def _manifest(self, here: str, types: list[dict[str, str]]) -> dict[str, Any]:
        return {
            "versions": ["0.2"],
            "name": f"{self._responder.name} (marc-enrich)",
            "serviceVersion": metadata.version("marc-enrich"),
            "identifierSpace": "http://www.w3.org/2000/01/rdf-schema#Resource",
            "schemaSpace": f"{here}#",
            "documentation": here,
            "defaultTypes": types,
            "view": {"url": "{{id}}"},
            "preview": {"url": f"{here}/preview?id={{{{id}}}}", "width": 420, "height": 240},
            "suggest": {
                what: {"service_url": here, "service_path": f"/suggest/{what}"}
                for what in ("entity", "type", "property")
            },
        }

    def _types(self, wording: Wording) -> list[dict[str, str]]:
        vocabularies = ({"id": name, "name": wording("type_vocabulary", name)} for name in self._matcher.vocabularies)
        return [*(_type(kind, wording) for kind in self._matcher.kinds), *vocabularies]

    async def suggest(self, request: Request) -> Response:
        wording, what = self._responder.wording(request), request.path_params["what"]
        prefix, cursor = request.query_params.get("prefix", "")[:200], request.query_params.get("cursor", "0")
        if not (cursor.isascii() and cursor.isdigit() and len(cursor) < 9):
            raise Refusal(400, "bad_form")
        end = min(int(cursor), _FURTHEST_CURSOR) + _SUGGESTIONS
        found: list[dict[str, Any]]
        if what == "entity":
            entities = await self._in_turn(lambda: self._matcher.starting_with(prefix, end))
            found = [{**_entity(each), "notable": _types_of(each, wording)} for each in entities]
        elif what in ("type", "property"):
            listed = await self._in_turn(lambda: self._types(wording)) if what == "type" else _properties(wording)
            found = [each for each in listed if prefix.casefold() in f"{each['id']} {each['name']}".casefold()]
        else:
            raise Refusal(404, "not_found")
        return JSONResponse({"result": found[int(cursor) : end]})

    async def preview(self, request: Request) -> Response:
        entity = await self._in_turn(lambda: self._matcher.entity(request.query_params.get("id", "")))
        if entity is None:
            raise Refusal(404, "not_found")
        return self._responder.page(request, "preview.html", entity=entity, description=_entity(entity)["description"])


def _batch(text: str) -> dict[str, Query]:
    try:
        batch = _BATCH.validate_json(text)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        raise Refusal(400, "bad_queries", ".".join(map(str, error["loc"]))[:100] or "queries", error["msg"]) from None
    if len(batch) > MOST_QUERIES:
        raise Refusal(413, "too_many_queries", MOST_QUERIES)
    return batch


def _properties(wording: Wording) -> list[dict[str, str]]:
    return [{"id": name, "name": wording(f"property_{name}")} for name in PROPERTIES]


def _type(kind: Kind, wording: Wording) -> dict[str, str]:
    return {"id": kind.value, "name": wording(f"type_{kind}")}


def _types_of(entity: Entity, wording: Wording) -> list[dict[str, str]]:
    return [] if entity.kind is Kind.UNKNOWN else [_type(entity.kind, wording)]


def _entity(entity: Entity) -> dict[str, str]:
    life = describe_life(entity) if entity.birth or entity.death or entity.dynasties else ""
    description = "; ".join(filter(None, (life, *entity.occupations[:3], entity.source)))
    return {"id": entity.uri, "name": entity.preferred.label or entity.uri, "description": description}


def _result(query: Query, results: list[Result], wording: Wording) -> dict[str, Any]:
    most = None if query.limit is None else int(query.limit)
    return {"result": [_candidate(each, wording) for each in results[:most]]}


def _candidate(result: Result, wording: Wording) -> dict[str, Any]:
    """Its reasons are left out, since they may name a cataloguer."""
    entity, score = result.candidate.entity, round(100 * result.candidate.score, 1)
    return {**_entity(entity), "type": _types_of(entity, wording), "score": score, "match": result.is_match}
