"""Any service that speaks the W3C Reconciliation API (version 0.2), as OpenRefine does."""

import json
from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl, quote, urlsplit

from reconcilers.documents import load_json
from reconcilers.http.policy import Unavailable
from reconcilers.identifiers import canonical, is_uri, uri_of
from reconcilers.model import Answer, Entity, Kind, Query, distinct
from reconcilers.names.access_points import tidy
from reconcilers.names.labels import from_label
from reconcilers.services.live import LiveSource, merged
from reconcilers.services.search_words import in_both_scripts, terms_of, words

_QUERIES_AT_ONCE = 10
_LIMIT = 25


class W3c(LiveSource):
    """A candidate is only a name and an id. Its `score` and `match` are ignored: the matcher judges."""

    def search(self, queries: Sequence[Query]) -> list[Answer]:
        service = self._client.service
        # Answers are cached per address, type and template.
        opening = f"{service.endpoint} {service.serves[self.name]} {service.uri_template}\n"
        keys = [[opening + name for name in _names(query)] for query in queries]
        answers = self._in_batches((key for group in keys for key in group), self._ask, _QUERIES_AT_ONCE)
        return [merged([answers[key] for key in group]) for group in keys]

    def fetch(self, identifiers: Sequence[str]) -> list[Answer]:
        """The protocol has no look-up by identifier."""
        return [Answer() for _ in identifiers]

    def _ask(self, keys: list[str]) -> dict[str, Answer]:
        service = self._client.service
        typed = {"type": service.serves[self.name]} if service.serves[self.name] else {}
        batch = {f"q{at}": {"query": key.partition("\n")[2], "limit": _LIMIT, **typed} for at, key in enumerate(keys)}

        def read(body: bytes) -> dict[str, Answer]:
            reply = load_json(body)
            return {key: self._answer(reply[name]["result"]) for name, key in zip(batch, keys, strict=True)}

        address = urlsplit(service.endpoint)
        form = {"queries": json.dumps(batch)}
        return self._client.ask(address.path, dict(parse_qsl(address.query)), lambda reply: read(reply.body), form=form)

    def _answer(self, results: list[dict[str, Any]]) -> Answer:
        entities = distinct(
            Entity(self.name, self._uri(result["id"]), Kind.UNKNOWN, from_label(result["name"], Kind.PERSON))
            for result in results
            if tidy(result["name"])
        )
        return merged([Answer(entities, complete=len(results) < _LIMIT)])

    def _uri(self, identifier: str) -> str:
        service = self._client.service
        if is_uri(identifier):
            return canonical(identifier)
        built = service.uri_template.replace("{id}", quote(identifier, safe="/:"))
        if uri := canonical(built) if built else uri_of(self.name, identifier):
            return uri
        raise Unavailable(f"its ids are not URIs; set sources.{service.name}.uri_template", lasting=True)


def _names(query: Query) -> tuple[str, ...]:
    names = (f"{words(term.creator)} {term.name}".strip() for term in terms_of(query))
    return distinct(spelling for name in names for spelling in in_both_scripts(name))
