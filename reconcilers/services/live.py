"""The base of every live service's reconciler: answer from the cache, request the rest, and cache the replies."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from reconcilers.http.client import Client
from reconcilers.http.policy import POSTPONED, Trouble, Unavailable
from reconcilers.model import Answer, Kind, Query
from reconcilers.names.parts import is_subdivided
from reconcilers.services.search_words import SearchTerm, in_both_scripts, terms_of


class LiveSource:
    """Each query's answer is cached separately, so it never matters how queries are batched."""

    def __init__(self, name: str, client: Client) -> None:
        self.name = name
        self._client = client

    @property
    def is_online(self) -> bool:
        """Whether asking could send a request. If not, only the cache answers."""
        return self._client.store.is_online

    def search(self, queries: Sequence[Query]) -> list[Answer]:
        raise NotImplementedError

    def fetch(self, identifiers: Sequence[str]) -> list[Answer]:
        raise NotImplementedError

    def _cached(self, key: str) -> Answer | None:
        return self._client.store.answer(f"{self.name} {key}")

    def _keep(self, answers: Mapping[str, Answer]) -> None:
        self._client.store.keep((f"{self.name} {key}", answer) for key, answer in answers.items())

    def _remembered(self, key: str, ask: Callable[[], Answer]) -> Answer:
        return self._in_batches([key], lambda _: {key: ask()})[key]

    def _in_batches(
        self, keys: Iterable[str], ask: Callable[[list[str]], Mapping[str, Answer]], size: int = 1
    ) -> dict[str, Answer]:
        """The answer for each key. `ask` answers for up to `size` of those that the cache lacks, or fails for all."""
        client = self._client
        answers: dict[str, Answer] = {}
        by_failures: dict[int, list[str]] = defaultdict(list)
        for key in dict.fromkeys(keys):
            if (cached := self._cached(key)) is None:
                by_failures[client.store.failures(f"{self.name} {key}") if self.is_online else 0].append(key)
            else:
                answers[key] = cached
        for failures, wanted in sorted(by_failures.items()):
            if failures > client.most_failures:
                answers |= dict.fromkeys(wanted, Answer(unavailable=POSTPONED))
                continue
            # One question may be what spoils its batch, so a batch that keeps failing is divided further each time.
            step = max(1, size >> 2 * max(0, failures - 1))
            for at in range(0, len(wanted), step):
                answers |= self._asked(wanted[at : at + step], ask)
        return answers

    def _asked(self, keys: list[str], ask: Callable[[list[str]], Mapping[str, Answer]]) -> Mapping[str, Answer]:
        sent = self._client.requests
        try:
            found = ask(keys)
            self._keep(found)
            return found
        except Unavailable as error:
            if self._client.requests > sent and error.trouble is not Trouble.LIMIT:
                with suppress(Unavailable):
                    self._client.store.note_failure(f"{self.name} {key}" for key in keys)
            return dict.fromkeys(keys, Answer(unavailable=str(error)))


def merged(answers: Sequence[Answer]) -> Answer:
    """Several answers as one. If any part is unavailable so is the whole: the right candidate may be in that part."""
    if failed := next((answer for answer in answers if answer.unavailable), None):
        return failed
    entities = {entity.uri: entity for answer in answers for entity in answer.entities}
    return Answer(tuple(entities.values()), complete=all(answer.complete for answer in answers))


def search_by_words(query: Query, hits: Callable[[SearchTerm, Kind], Answer]) -> Answer:
    """The search of VIAF and ISNI: by the name alone, and with its year when the bearers overflow the page."""
    pages: list[Answer] = []
    for term in terms_of(query) if not is_subdivided(query.forms[0]) else ():
        for name in in_both_scripts(term.name):
            for year in dict.fromkeys(["", term.year]):
                pages.append(hits(term._replace(name=name, year=year), query.kind))
                if pages[-1].unavailable or term.is_borne_by(pages[-1].entities, query.kind):
                    return merged(pages)
                if pages[-1].complete:
                    break
    return merged(pages)
