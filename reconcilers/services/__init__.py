"""The live services of one run, behind the same protocol as the local files."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from importlib import import_module
from math import ceil
from pathlib import Path
from typing import Self

from reconcilers.errors import UsageError
from reconcilers.http.client import NOT_ASKED, Client
from reconcilers.http.policy import Allowance, Service, limit
from reconcilers.http.store import Store
from reconcilers.model import Query, Reconciler
from reconcilers.services.options import ServiceOptions, checked_contact, configured, sources_of

__all__ = ["NOT_ASKED", "ServiceOptions", "Services"]

_USUAL_REPLY_SECONDS = 0.4


class Services:
    """Different services may be called from different threads, and each from one thread at a time."""

    def __init__(
        self,
        cache: Path,
        contact: str,
        options: Mapping[str, ServiceOptions],
        *,
        online: bool,
        max_requests: int | None = None,
        time_limit: float | None = None,
    ) -> None:
        """Nothing is sent unless `online` is set and there is a contact."""
        self.contact = checked_contact(contact)
        self.all = configured(options)
        self._cache = cache
        self._allowance = Allowance(max_requests, time_limit)
        self._online = online and bool(self.contact)
        self._clients = {
            name: self._client(service, online=self._online) for name, service in self.all.items() if service.enabled
        }
        self._services: dict[str, str] = {}
        for name, client in self._clients.items():
            for source in sources_of(client.service):
                if (other := self._services.setdefault(source, name)) != name:
                    raise UsageError(f"Both {other} and {name} serve {source}. Set sources.{other}.enabled to false.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for client in self._clients.values():
            client.close()

    def reconcilers(self) -> dict[str, Reconciler]:
        """By source name. Without a contact, only the sources of services that have replies in the cache."""
        usable = {name for name, client in self._clients.items() if self.contact or client.store.revision()}
        return {
            source: reconciler(source, self._clients[name]) for source, name in self._services.items() if name in usable
        }

    def service_of(self, source: str) -> str:
        return self._services[source]

    def failures(self) -> dict[str, str]:
        """For each service that left a question unanswered, the last cause."""
        return {name: client.failure for name, client in self._clients.items() if client.failure}

    def requests(self) -> dict[str, int]:
        return {name: client.requests for name, client in self._clients.items() if client.requests}

    def estimate(self, source: str, queries: Sequence[Query]) -> tuple[int, float]:
        """Roughly how many requests and seconds these will take, with the fetching of what they match."""
        service = self.all[self.service_of(source)]
        with closing(self._client(service, online=False)) as client:
            unanswered = sum(bool(answer.unavailable) for answer in reconciler(source, client).search(queries))
        requests = ceil(unanswered * service.requests_per_heading)
        return requests, requests * (service.interval + _USUAL_REPLY_SECONDS)

    def stop(self) -> None:
        """End every wait and request, in whatever thread."""
        self._allowance.stop()

    def fingerprint(self) -> str:
        """Changes when the cached replies do."""
        revisions = ((name, client.store.revision()) for name, client in self._clients.items())
        return " ".join(f"{name}:{revision[1]}" for name, revision in revisions if revision)

    def store(self, service: Service, *, online: bool = False) -> Store:
        return Store(self._cache / service.name, online=online)

    def _client(self, service: Service, *, online: bool) -> Client:
        store = self.store(service, online=online)
        return Client(service, store, self.contact if online else "", self._allowance, limit("attempts"))


def reconciler(source: str, client: Client) -> Reconciler:
    """Each is imported only when its service is in use."""
    name = client.service.name
    module, kind = ("w3c", "W3c") if client.service.endpoint else (f"{name}.reconciler", name.title())
    found: Reconciler = getattr(import_module(f"reconcilers.{module}"), kind)(source, client)
    return found
