"""Where a service is, and how gently it is asked."""

import threading
import time
from dataclasses import dataclass, field
from enum import StrEnum

from reconcilers.rules import rule_table


class Trouble(StrEnum):
    DOWN = "down"
    BLOCKED = "blocked"
    CHANGED = "changed"
    LIMIT = "not asked"


class Unavailable(Exception):
    """A service gave no usable answer. The message is the cause, in plain words. It is never a miss."""

    def __init__(
        self, cause: str, trouble: Trouble = Trouble.CHANGED, *, passing: bool = False, lasting: bool = False
    ) -> None:
        super().__init__(cause)
        self.trouble = trouble
        self.passing = passing
        """Whether asking again may help."""
        self.lasting = lasting
        """Whether the service should be left alone for the rest of the run."""


def limit(name: str) -> int:
    """One of the figures that hold for every service."""
    return int(rule_table("services")["client"][name])


@dataclass(frozen=True)
class Service:
    """One entry of config/services.toml, with the user's settings over it."""

    name: str
    title: str
    origin: str = ""
    hosts: list[str] = field(default_factory=list)
    base_url: str = ""
    enabled: bool = True
    interval: float = 1
    timeout: float = 15
    daily_budget: int = 5000
    budget_unit: str = "requests"
    requests_per_heading: float = 1
    stops_on_403: bool = False
    known: list[str] = field(default_factory=list)
    endpoint: str = ""
    serves: dict[str, str] = field(default_factory=dict)
    uri_template: str = ""


class Allowance:
    """What one run may spend on all the services together. Threads share it."""

    def __init__(self, max_requests: int | None = None, time_limit: float | None = None) -> None:
        self._requests_left = max_requests
        self._deadline = float("inf") if time_limit is None else time.monotonic() + time_limit
        self._stopped = threading.Event()
        self._lock = threading.Lock()

    def stop(self) -> None:
        self._stopped.set()

    def check(self) -> None:
        if self._stopped.is_set():
            raise Unavailable("the run was interrupted", Trouble.LIMIT, lasting=True)
        if time.monotonic() >= self._deadline:
            raise Unavailable("the run's time limit was reached", Trouble.LIMIT, lasting=True)

    def take_request(self) -> None:
        self.check()
        with self._lock:
            if self._requests_left is not None:
                if self._requests_left <= 0:
                    raise Unavailable("the run's limit on requests was reached", Trouble.LIMIT, lasting=True)
                self._requests_left -= 1

    def wait(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            self.check()
            self._stopped.wait(min(left, 0.2))
