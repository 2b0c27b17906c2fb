"""The pages of the data: the home page, search, lists, downloads, and each URI as HTML or RDF."""

from pyoxigraph import NamedNode, Triple, serialize
from starlette.requests import Request
from starlette.responses import FileResponse, RedirectResponse, Response

from enrich.rdf.terms import PREFIXES, term
from enrich.site import drawing
from enrich.site.addresses import about, normal_address
from enrich.site.building import download_name
from enrich.site.descriptions import described
from enrich.site.directory import MOST_FOUND, Entry
from enrich.site.directory_building import HOME
from enrich.site.formats import BY_MEDIA_TYPE, BY_SUFFIX, HTML, best
from enrich.site.pages import PAGE_SIZE, Paging, page_of, with_query
from enrich.site.responses import Refusal, Responder, page_number
from enrich.site.store import SiteStore
from enrich.site.things import KINDS

LONGEST_SEARCH = 200
_MEDIA_TYPES = {"html": HTML} | {suffix: format.media_type for suffix, format in BY_SUFFIX.items()}
_OWN_PARAMETERS = ("lang=", "list=", "page=")


def _in_format(href: str, suffix: str) -> str:
    if not suffix:
        return href
    return with_query(href, format=suffix) if href.startswith(about("")) else f"{href}.{suffix}"


class Browsing:
    """Each answer takes a few milliseconds, so none is handed to a thread."""

    def __init__(self, store: SiteStore, responder: Responder) -> None:
        self._store, self._directory, self._responder = store, store.directory, responder
        self._kinds = [kind for kind in KINDS if store.counts[kind]]
        self._downloads = {download_name(suffix): format.name for suffix, format in BY_SUFFIX.items()}

    async def home(self, request: Request) -> Response:
        featured = {kind: self._directory.members(HOME, f"top {kind}", 0, PAGE_SIZE) for kind in self._kinds}
        sizes = {name: (self._store.downloads / name).stat().st_size for name in self._downloads}
        downloads = [(name, format, sizes[name]) for name, format in self._downloads.items()]
        return self._responder.page(request, "home.html", store=self._store, featured=featured, downloads=downloads)

    async def download(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in self._downloads:
            raise Refusal(404, "not_found")
        return FileResponse(self._store.downloads / name, media_type="application/gzip", filename=name)

    async def browse(self, request: Request) -> Response:
        kind = request.path_params["kind"]
        paging = Paging(f"/browse/{kind}", self._store.counts[kind], page_number(request))
        if kind not in self._kinds or paging.page > paging.pages:
            raise Refusal(404, "not_found")
        entries = self._directory.members(HOME, kind, paging.start, PAGE_SIZE)
        return self._responder.page(request, "browse.html", kind=kind, entries=entries, paging=paging)

    async def search(self, request: Request) -> Response:
        text, kind = request.query_params.get("q", "").strip()[:LONGEST_SEARCH], request.query_params.get("kind", "")
        kind = kind if kind in self._kinds else ""
        found = self._directory.search(text, kind)
        paging = Paging(with_query("/search", q=text, kind=kind), len(found), page_number(request))
        if paging.page > paging.pages:
            raise Refusal(404, "not_found")
        entries = self._directory.named(found[paging.start : paging.start + PAGE_SIZE])
        values = {"entries": entries, "paging": paging, "is_cut": len(found) == MOST_FOUND, "kinds": self._kinds}
        return self._responder.page(request, "search.html", 200, searched=text, kind=kind, **values)

    async def about(self, request: Request) -> Response:
        suffix = request.query_params.get("format", "")
        if suffix and suffix not in _MEDIA_TYPES:
            raise Refusal(404, "not_found")
        return self._answer(request, [request.query_params.get("uri", "")], suffix)

    async def at_own_path(self, request: Request) -> Response:
        """An 001 may itself end in `.ttl`, so the address is tried as it stands before a suffix is taken off."""
        path, query = (request.scope[part].decode(errors="replace") for part in ("raw_path", "query_string"))
        query = "&".join(pair for pair in query.split("&") if not pair.startswith(_OWN_PARAMETERS))
        for address in dict.fromkeys((normal_address(path, query), normal_address(path))):
            if uris := self._directory.uris_at(address):
                return self._answer(request, uris, "")
            stem, _, suffix = address.rpartition(".")
            if suffix in _MEDIA_TYPES and (uris := self._directory.uris_at(stem)):
                return self._answer(request, uris, suffix)
        raise Refusal(404, "not_found")

    def _answer(self, request: Request, uris: list[str], suffix: str) -> Response:
        """`uris` share an address. Those with a `#` are parts of the one without, if there is one."""
        uris = [uri for uri in uris if "#" not in uri] or uris
        things = list(dict.fromkeys(filter(None, map(self._directory.thing, uris))))
        choices = things or list(dict.fromkeys(later for uri in uris for later in self._directory.successors(uri)))
        if not choices:
            raise Refusal(404, "not_found")
        was_split = not things and (len(choices) > 1 or self._directory.was_split(uris[0]))
        if not things and not was_split:
            return RedirectResponse(_in_format(choices[0].href, suffix), 301)
        media_type = _MEDIA_TYPES.get(suffix) or best(request.headers.get("accept", ""), (HTML, *BY_MEDIA_TYPE))
        if not media_type:
            raise Refusal(406, "not_acceptable", ", ".join(_MEDIA_TYPES.values()))
        if len(things) == 1:
            return self._thing(request, things[0], media_type)
        if media_type == HTML:
            return self._responder.page(request, "choice.html", 300, choices=choices, was_split=was_split)
        pointers = [Triple(NamedNode(uris[0]), term("rdfs:seeAlso"), NamedNode(each.uri)) for each in choices]
        return _rdf(pointers, media_type, 300)

    def _thing(self, request: Request, thing: Entry, media_type: str) -> Response:
        if media_type != HTML:
            return _rdf(described(self._store.graph, self._directory.uris_of(thing)), media_type)
        wording, paged = self._responder.wording(request), request.query_params.get("list", "")
        if (page := page_of(self._store, thing, wording, paged, page_number(request))) is None:
            raise Refusal(404, "not_found")
        formats = [(format, _in_format(thing.href, suffix)) for suffix, format in BY_SUFFIX.items()]
        size = drawing.WIDTH, drawing.HEIGHT
        return self._responder.page(request, "thing.html", page=page, formats=formats, drawing_size=size)


def _rdf(triples: list[Triple], media_type: str, status: int = 200) -> Response:
    format = BY_MEDIA_TYPE[media_type]
    return Response(serialize(triples, None, format, prefixes=PREFIXES), status, {"Vary": "Accept"}, format.media_type)
