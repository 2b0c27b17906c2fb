"""Search and fetch in one of LC's files."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlsplit

from reconcilers.authority.mads.graph import JsonLd, rdf_xml_graph
from reconcilers.authority.mads.records import entity_from_graph
from reconcilers.common.config import rule_table
from reconcilers.documents import load_json
from reconcilers.identifiers import parse, schemes, uri_of
from reconcilers.loc.suggestions import read_suggestions
from reconcilers.model import Answer, Entity, Form, Kind, Query, Standing
from reconcilers.names.han import has_han
from reconcilers.names.parts import is_subdivided
from reconcilers.services.live import LiveSource, merged
from reconcilers.services.search_words import SearchTerm, in_both_scripts, in_pinyin, term_of, terms_of, words

if TYPE_CHECKING:
    from reconcilers.http.transport import Reply

_NAMESAKES = 100
_NEIGHBOURS = 30


class _Search(NamedTuple):
    text: str
    by_keyword: bool = False


class Loc(LiveSource):
    def search(self, queries: Sequence[Query]) -> list[Answer]:
        return [self._search(query) if self._holds(query) else Answer() for query in queries]

    def fetch(self, identifiers: Sequence[str]) -> list[Answer]:
        return [self._record(uri) if (uri := self._own_uri(text)) else Answer() for text in identifiers]

    def _holds(self, query: Query) -> bool:
        file = rule_table("services")["loc"]["files"][self.name]
        if is_subdivided(query.forms[0]):
            return bool(file.get("subdivided"))
        return query.kind is Kind.UNKNOWN or query.kind in file["kinds"]

    def _own_uri(self, text: str) -> str:
        found = parse(text)
        if found and found.scheme == "lcrwo":
            return uri_of(self.name, found.value)
        return found.uri if found and found.scheme == self.name else ""

    def _search(self, query: Query) -> Answer:
        """One request when the heading is there as it is worded; more only while no bearer has turned up."""
        pages: list[Answer] = []
        for term in terms_of(query):
            for search in self._searches(term, query, pages):
                pages.append(self._suggest(search, term, query.kind))
                if pages[-1].unavailable:
                    return pages[-1]
                if term.is_borne_by(pages[-1].entities, query.kind):
                    return self._with_successors(merged(pages), term, query.kind)
        return merged(pages)

    def _searches(self, term: SearchTerm, query: Query, pages: list[Answer]) -> Iterator[_Search]:
        """The searches for one form, likeliest first. `pages` has the replies so far."""
        form = next(form for form in query.forms if term_of(form, query.kind) == term)
        # Without its dates, a name also finds the heading whose dates were closed or corrected since.
        yield _Search(Form(term.name, creator=form.creator if term.creator else "").label)
        if is_subdivided(form):
            return
        year = "" if pages[-1].complete else term.year
        if year:
            yield _Search(f"{term.name}, {year}")
        for name in in_both_scripts(term.name):
            yield _Search(words(term.creator, name, year), by_keyword=True)
        # The forenames may be fuller, shorter or in another language than LC has them.
        entry_element, *others = re.split(r", | (?=[a-z])", term.name)
        if term.year and others:
            yield _Search(words(entry_element, term.year), by_keyword=True)
        # LC enters Chinese names in pinyin, and may not search the Han forms that its hits carry.
        if (
            query.kind is Kind.PERSON
            and all(has_han(one.text) for one in query.forms)
            and (name := in_pinyin(term.name))
        ):
            yield _Search(name)

    def _suggest(self, search: _Search, term: SearchTerm, kind: Kind) -> Answer:
        is_person = kind is Kind.PERSON and self.name == "lcnaf"
        count = _NAMESAKES if is_person else _NEIGHBOURS
        query: dict[str, str | int] = {"q": search.text, "count": count}
        if search.by_keyword:
            query["searchtype"] = "keyword"
        if is_person:
            # Or a prolific author's works would fill the page.
            query["rdftype"] = "PersonalName"
        path = urlsplit(schemes()[self.name].uri).path.replace("{id}", "suggest2")

        def ask() -> Answer:
            page = self._client.ask(path, query, lambda reply: read_suggestions(reply.body, self.name, count))
            if self.name == "lchub" and page.entities:
                self._keep({hub.uri: Answer((hub,)) for hub in page.entities})
            return page

        page = self._remembered(f"suggest {list(query.values())}", ask)
        if page.complete or is_person or search.by_keyword:
            return page
        # In alphabetical order a heading comes before its subdivisions and all else that begins like it.
        bears = [term.is_borne_by([entity], kind) for entity in page.entities]
        return page._replace(complete=any(bears) and not bears[-1])

    def _with_successors(self, answer: Answer, term: SearchTerm, kind: Kind) -> Answer:
        """Only the full record of a deprecated heading says what replaces it."""
        withdrawn = [
            one for one in answer.entities if one.standing is Standing.DELETED and term.is_borne_by([one], kind)
        ]
        return merged([answer, *(self._record(entity.uri) for entity in withdrawn[:3])])

    def _record(self, uri: str) -> Answer:
        def read(reply: "Reply") -> Answer:
            return Answer() if reply.status == 404 else Answer((read_record(reply.body, uri, reply.url, self.name),))

        path = urlsplit(uri).path + (".json" if self.name == "lchub" else ".madsrdf.json")
        accept = "application/json, application/ld+json"
        return self._remembered(uri, lambda: self._client.ask(path, {}, read, accept=accept, may_be_absent=True))


def read_record(body: bytes, uri: str, answered_at: str, source: str) -> Entity:
    """The record that was asked for or, after a redirect, the one that it was merged into."""
    graph = rdf_xml_graph(body) if body.lstrip()[:1] == b"<" else JsonLd(load_json(body)).graph
    survivor = "http://id.loc.gov" + urlsplit(answered_at).path.partition(".")[0]
    entity = entity_from_graph(graph, survivor, source)
    if entity is None or not entity.preferred.text:
        raise LookupError("the reply does not describe the record")
    return entity if entity.uri == uri else entity._replace(former_uris=(uri,))
