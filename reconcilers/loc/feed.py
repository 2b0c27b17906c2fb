"""LC's feed of changes (Activity Streams, newest first), and the changed records."""

import re
from datetime import date
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlsplit

from reconcilers.documents import load_json
from reconcilers.http.client import Client
from reconcilers.identifiers import parse
from reconcilers.loc.reconciler import read_record
from reconcilers.model import Entity

if TYPE_CHECKING:
    from reconcilers.http.transport import Reply

_REMOVALS = ("Remove", "Delete", "Deprecate")
_ACCEPT = "application/json, application/ld+json"


class Change(NamedTuple):
    uri: str
    published: str
    """YYYY-MM-DD."""
    removed: bool


class FeedPage(NamedTuple):
    changes: list[Change]
    """Of the source's own records. The generated subdivision forms of places (`-781`) are left out."""
    days: list[str]
    """When each item was published, those that were left out included."""
    next: int
    """The number of the page with older changes, or 0 on the last page."""


class Feed:
    def __init__(self, source: str, path: str, client: Client) -> None:
        self._source = source
        self._path = path
        self._client = client

    def page(self, number: int) -> FeedPage:
        return self._client.ask(
            f"{self._path}/{number}.json", {}, lambda reply: read_page(reply.body, self._source, number), accept=_ACCEPT
        )

    def record(self, uri: str) -> Entity | None:
        """The record as it is now, or the one that it was merged into. None if LC has no such record."""

        def read(reply: "Reply") -> Entity | None:
            return None if reply.status == 404 else read_record(reply.body, uri, reply.url, self._source)

        return self._client.ask(f"{urlsplit(uri).path}.madsrdf.json", {}, read, accept=_ACCEPT, may_be_absent=True)


def read_page(body: bytes, source: str, number: int) -> FeedPage:
    page = load_json(body)
    changes, days = [], []
    for item in page["orderedItems"]:
        days.append(str(date.fromisoformat(item["published"][:10])))
        found = parse(item["object"]["id"])
        if found and found.scheme == source and not found.value.endswith("-781"):
            changes.append(Change(found.uri, days[-1], item["type"] in _REMOVALS))
    if not (following := page.get("next")):
        return FeedPage(changes, days, 0)
    # `next` is plain http and lacks `.json`, so only its number is used.
    named = re.search(r"/(\d+)(?:\.json)?$", following["id"] if isinstance(following, dict) else following, re.ASCII)
    if not named or int(named[1]) <= number:
        raise LookupError("`next` is not a later page of the feed")
    return FeedPage(changes, days, int(named[1]))
