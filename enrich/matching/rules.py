"""The weights and thresholds of config/matching.toml, under a library's own settings."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from enrich.model import Reason
from reconcilers.common.config import rule_table
from reconcilers.common.errors import UsageError
from reconcilers.model import Kind


@dataclass(frozen=True)
class Rules:
    numbers: Mapping[str, float]
    doubts: frozenset[str]
    need_dates: tuple[str, ...]
    open_sources: frozenset[str]
    sources_with_duplicates: frozenset[str]
    rewordings: tuple[str, ...]
    related_kinds: frozenset[frozenset[Kind]]

    @classmethod
    def load(cls, overrides: Mapping[str, float] | None = None) -> "Rules":
        table = rule_table("matching")
        numbers = table["thresholds"] | table["weights"]
        for key, value in (overrides or {}).items():
            if key not in numbers:
                nearest = get_close_matches(key, numbers, n=1, cutoff=0)[0]
                raise UsageError(f"There is no setting matching.{key}. Did you mean matching.{nearest}?")
            if not math.isfinite(value):
                raise UsageError(f"matching.{key} must be an ordinary number, not {value}.")
            numbers[key] = value
        if numbers["most_candidates"] < 1 or numbers["margin"] <= 0:
            raise UsageError("matching.most_candidates must be 1 or more, and matching.margin above 0.")
        limits = table["limits"]
        return cls(
            numbers,
            frozenset(f"evidence.{name}" for name in limits["doubts"].split()),
            tuple(limits["need_dates"].split()),
            frozenset(limits["open_sources"].split()),
            frozenset(limits["sources_with_duplicates"].split()),
            tuple(limits["rewordings"].split()),
            frozenset(frozenset(map(Kind, pair.split())) for pair in limits["related_kinds"]),
        )

    def __getitem__(self, name: str) -> float:
        return self.numbers[name]

    def reason(self, name: str, *values: str) -> Reason:
        """A piece of evidence with its weight. A remark has none."""
        return Reason(f"evidence.{name}", values, self.numbers.get(name, 0.0))


def points(reasons: Iterable[Reason]) -> float:
    return round(sum([reason.weight for reason in reasons]), 3)


def has(reasons: Iterable[Reason], *names: str) -> bool:
    return any(reason.key.removeprefix("evidence.") in names for reason in reasons)
