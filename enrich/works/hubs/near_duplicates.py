"""Find the hubs that are so nearly alike that a cataloguer should look at them."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

from rapidfuzz.distance import OSA

from enrich.model import Reason
from enrich.works.creators import is_identity
from enrich.works.hubs.clusters import Group
from enrich.works.hubs.keys import is_han, words
from enrich.works.hubs.sounds import sounds
from enrich.works.titles import is_derivative

MOST_OFFERED = 9
_NEIGHBOURS = 3
# Volumes, years and parts differ by one character too, and are meant to.
_NUMBERING = re.compile(r"[0-9]+|\b[ivx]+\b|\b[a-z]\b|[〇零一二三四五六七八九十上中下甲乙丙丁]")
_PART = re.compile(r"[.;:,] ")


def doubt_titles(groups: list[Group]) -> None:
    """Among one creator's works."""
    ranked = sorted(groups, key=_rank)
    _ask("generic_title", _generic_pairs([group for group in ranked if group.generic]))
    _ask("like_title", _title_pairs([group for group in ranked if not group.key.distinction]))


def title_marks(group: Group) -> set[str]:
    """What it shares with the works that `doubt_creators` must see beside it."""
    return set() if group.key.distinction else {*(name.title for name in group.names), *_sounds(group)}


def doubt_creators(groups: list[Group]) -> None:
    """Among the works of one title: names that differ by a letter, by their order or by their script, or no name."""
    named = sorted((group for group in groups if group.key.creator), key=_rank)
    _ask("like_creator", (pair for pair in _with_largest(named) if _like_names(*pair)))
    for group in groups:
        # A 630 or 730 gives no creator, so it may mean any work of that title.
        if not (group.key.creator or group.editions) and (
            alike := [other for other in named if any(name.title in title_marks(other) for name in group.names)]
        ):
            group.doubt = Reason("works.title_alone"), alike


def _rank(group: Group) -> tuple[Any, ...]:
    return not group.uris, not is_identity(group.key.creator), not group.uniform, -group.editions, group.key


def _ask(entry: str, pairs: Iterable[tuple[Group, Group]]) -> None:
    """The question is put about the smaller of two hubs, and offers the larger."""
    offered: dict[Group, set[Group]] = defaultdict(set)
    for pair in pairs:
        larger, smaller = sorted(pair, key=_rank)
        if not smaller.doubt and _may_be_asked(larger, smaller):
            offered[smaller].add(larger)
    for group, others in offered.items():
        listed = sorted(others, key=_rank)
        group.doubt = Reason(f"works.{entry}", (listed[0].form.label,)), listed


def _may_be_asked(group: Group, other: Group) -> bool:
    """Two works that the sources know apart need no question."""
    return group is not other and not (group.uris and other.uris)


def _buckets(groups: Iterable[Group], marks: Callable[[Group], Iterable[Hashable]]) -> Iterator[list[Group]]:
    buckets: dict[Hashable, list[Group]] = defaultdict(list)
    for group in groups:
        for mark in set(marks(group)):
            buckets[mark].append(group)
    return (bucket for bucket in buckets.values() if len(bucket) > 1)


def _with_largest(bucket: list[Group]) -> Iterator[tuple[Group, Group]]:
    return ((larger, group) for at, group in enumerate(bucket) for larger in bucket[: min(at, MOST_OFFERED)])


def _generic_pairs(groups: list[Group]) -> Iterator[tuple[Group, Group]]:
    for bucket in _buckets(groups, lambda group: (name[:2] for name in group.names)):
        yield from _with_largest(bucket)


def _sounds(group: Group) -> list[str]:
    return [sound for _, sound in group.sounds]


def _like_names(group: Group, other: Group) -> bool:
    if group.key.creator == other.key.creator or (is_identity(group.key.creator) and is_identity(other.key.creator)):
        return False
    return any(
        sorted(one) == sorted(two) or (len(one) > 2 and OSA.distance(one, two) == 1) or sounds(one) & sounds(two)
        for one in group.spellings
        for two in other.spellings
    )


def _title_pairs(groups: list[Group]) -> Iterator[tuple[Group, Group]]:
    named = [group for group in groups if group.key.creator]
    for bucket in _buckets(named, lambda group: [group.key.creator]):
        yield from _misspelt(bucket)
        yield from _lengthened(bucket)
        for alike in _buckets(bucket, _sounds):
            yield from _with_largest(alike)
        # A 246 does not overrule a uniform title, but it is reason to ask.
        by_key = {group.key: group for group in bucket}
        yield from ((group, by_key[variant]) for group in bucket for variant in group.variants if variant in by_key)


def _misspelt(bucket: list[Group]) -> Iterator[tuple[Group, Group]]:
    """A slip leaves either the beginning or the end of a title intact, so its fellow sorts beside it."""
    for direction in (1, -1):
        ordered = sorted(bucket, key=lambda group: group.key.title[::direction])
        for at, group in enumerate(ordered):
            title = group.key.title
            for other in ordered[at + 1 : at + 1 + _NEIGHBOURS]:
                allowed = (len(title) >= 4) if is_han(title) else min(len(title) // 8, 2)
                slips = OSA.distance(title, other.key.title, score_cutoff=2)
                if slips <= allowed and _numbering(group) == _numbering(other):
                    yield group, other


def _numbering(group: Group) -> list[str]:
    return _NUMBERING.findall(" ".join(words(group.form.text)))


def _lengthened(bucket: list[Group]) -> Iterator[tuple[Group, Group]]:
    """紅樓夢一百二十回 and The annotated Pride and prejudice hold another title at their beginning or end."""
    by_title = {group.key.title: group for group in bucket}
    for group in bucket:
        title = group.key.title
        if _PART.search(group.form.text):
            continue
        for length in range(3 if is_han(title) else 12, len(title)):
            for part, rest in ((title[:length], title[length:]), (title[-length:], title[:-length])):
                other = by_title.get(part)
                if not other or rest.isdigit() or part in group.cites:
                    continue
                if not is_derivative(group.form.text, other.form.text):
                    yield group, other
