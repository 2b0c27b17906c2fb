"""`/sparql`: the query operation of the SPARQL 1.1 protocol, and a form for it."""

import re

from pyoxigraph import Literal, NamedNode, QueryBoolean, QueryResultsFormat, RdfFormat, parse, parse_query_results
from starlette.requests import Request
from starlette.responses import Response

from enrich.rdf.terms import PREFIXES
from enrich.site.directory import Directory
from enrich.site.formats import BY_MEDIA_TYPE, HTML, best
from enrich.site.graph import RULES
from enrich.site.query_pool import QueryPool
from enrich.site.query_process import Question, Reply
from enrich.site.responses import Refusal, Responder, fields
from enrich.site.wording import short

_JSON, _XML = "application/sparql-results+json", "application/sparql-results+xml"
_RESULTS = {
    **{name: name for name in (_JSON, _XML, "text/csv", "text/tab-separated-values")},
    **{"application/json": _JSON, "application/xml": _XML},
}
_GRAPHS = {name: format.media_type for name, format in BY_MEDIA_TYPE.items()}
_ROWS_ON_A_PAGE = 500
_LONGEST_CELL = 2000


def _with_prefixes(query: str) -> str:
    used = (f"PREFIX {name}: <{uri}>\n" for name, uri in PREFIXES.items() if re.search(rf"\b{name}:", query))
    return f"{''.join(used)}\n{query}".strip()


_EXAMPLES = {name: _with_prefixes(query) for name, query in RULES["examples"].items()}


async def _query_in(request: Request) -> str | None:
    given = fields(request.scope["query_string"])
    if request.method == "POST":
        content_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if content_type == "application/x-www-form-urlencoded":
            given += fields(await request.body())
        elif content_type == "application/sparql-query":
            try:
                given.append(("query", (await request.body()).decode("utf-8-sig")))
            except UnicodeDecodeError:
                raise Refusal(400, "bad_form") from None
        elif content_type == "application/sparql-update":
            raise Refusal(403, "read_only")
        else:
            raise Refusal(415, "bad_content_type")
    names = {name for name, value in given if value}
    if "update" in names:
        raise Refusal(403, "read_only")
    if names & {"default-graph-uri", "named-graph-uri"}:
        raise Refusal(403, "no_dataset")
    queries = [value for name, value in given if name == "query"]
    if len(queries) > 1:
        raise Refusal(400, "one_query")
    return queries[0] if queries else None


class Sparql:
    def __init__(self, pool: QueryPool, directory: Directory, base: str, responder: Responder) -> None:
        self._pool, self._directory, self._base, self._responder = pool, directory, base, responder

    async def answer(self, request: Request) -> Response:
        query, accept = await _query_in(request), request.headers.get("accept", "")
        if best(accept, (*_RESULTS, *_GRAPHS, HTML)) == HTML:
            return await self._form(request, query)
        if query is None:
            raise Refusal(400, "one_query")
        types = (offered.get(best(accept, list(offered)), "") for offered in (_RESULTS, _GRAPHS))
        reply = await self._ask(query, self._pool.limits.rows, *types)
        # A program would take the first rows for all of them.
        if reply.is_cut:
            raise Refusal(422, "too_many_rows", self._pool.limits.rows)
        return Response(reply.body, headers={"Vary": "Accept"}, media_type=reply.media_type)

    async def _ask(self, query: str, rows: int, results_type: str, graph_type: str) -> Reply:
        seconds = self._pool.limits.seconds
        return await self._pool.ask(Question(query, self._base, PREFIXES, results_type, graph_type, rows, seconds))

    async def _form(self, request: Request, query: str | None) -> Response:
        status, error, is_cut = 200, "", False
        table: tuple[list[str], list[list[tuple[str, str]]]] | None = None
        if query is not None:
            try:
                rows = min(_ROWS_ON_A_PAGE, self._pool.limits.rows)
                reply = await self._ask(query, rows, _JSON, RdfFormat.N_TRIPLES.media_type)
                table, is_cut = self._table(reply), reply.is_cut
            except Refusal as refusal:
                status, error = refusal.status, self._responder.wording(request)(refusal.entry, *refusal.values)
        values = {"table": table, "is_cut": is_cut, "error": error, "limits": self._pool.limits, "examples": _EXAMPLES}
        shown = next(iter(_EXAMPLES.values())) if query is None else query
        return self._responder.page(request, "sparql.html", status, query=shown, **values)

    def _table(self, reply: Reply) -> tuple[list[str], list[list[tuple[str, str]]]]:
        if reply.media_type != _JSON:
            triples = (quad.triple for quad in parse(reply.body, RdfFormat.N_TRIPLES, lenient=True))
            return ["subject", "predicate", "object"], [list(map(self._cell, triple)) for triple in triples]
        result = parse_query_results(reply.body, QueryResultsFormat.JSON)
        if isinstance(result, QueryBoolean):
            return ["ASK"], [[(str(bool(result)).lower(), "")]]
        return [name.value for name in result.variables], [list(map(self._cell, row)) for row in result]

    def _cell(self, value: object) -> tuple[str, str]:
        """Its text, and the address of its page if it has one."""
        if isinstance(value, NamedNode):
            thing = self._directory.thing(value.value)
            return short(value.value)[:_LONGEST_CELL], thing.href if thing else ""
        text = value.value if isinstance(value, Literal) else "" if value is None else str(value)
        return text[:_LONGEST_CELL], ""
