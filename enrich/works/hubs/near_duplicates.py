"""Find the hubs that are so nearly alike that a cataloguer should look at them."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

from rapidfuzz.distance import OSA

from enrich.model import Reason
from enrich.works.creators import is_identity
from enrich.works.hubs.clusters import Cluster
from enrich.works.hubs.keys import is_han, words
from enrich.works.hubs.sounds import sounds
from enrich.works.titles import is_derivative

MOST_OFFERED = 9
_NEIGHBOURS = 3
# Volumes, years and parts differ by one character too, and are meant to.
_NUMBERING = re.compile(r"[0-9]+|\b[ivx]+\b|\b[a-z]\b|[〇零一二三四五六七八九十上中下甲乙丙丁]")
_PART = re.compile(r"[.;:,] ")


def doubt_titles(clusters: list[Cluster]) -> None:
    """Set `doubt` on the works of one creator whose titles are generic or nearly alike."""
    ranked = sorted(clusters, key=_rank)
    _set_doubts("generic_title", _generic_pairs([cluster for cluster in ranked if cluster.generic]))
    _set_doubts("like_title", _title_pairs([cluster for cluster in ranked if not cluster.key.distinction]))


def title_block_keys(cluster: Cluster) -> set[str]:
    """The block keys that put it with the works that `doubt_creators` must compare it with."""
    return set() if cluster.key.distinction else {*(name.title for name in cluster.names), *_sounds(cluster)}


def doubt_creators(clusters: list[Cluster]) -> None:
    """Set `doubt` on works of one title whose creators differ by a letter, word order or script, or are missing."""
    named = sorted((cluster for cluster in clusters if cluster.key.creator), key=_rank)
    _set_doubts("like_creator", (pair for pair in _ranked_pairs(named) if _like_names(*pair)))
    for cluster in clusters:
        # A 630 or 730 gives no creator, so it may mean any work of that title.
        if not (cluster.key.creator or cluster.editions) and (
            alike := [other for other in named if any(name.title in title_block_keys(other) for name in cluster.names)]
        ):
            cluster.doubt = Reason("works.title_alone"), alike


def _rank(cluster: Cluster) -> tuple[Any, ...]:
    return not cluster.uris, not is_identity(cluster.key.creator), not cluster.uniform, -cluster.editions, cluster.key


def _set_doubts(message: str, pairs: Iterable[tuple[Cluster, Cluster]]) -> None:
    """The question is put about the smaller of two hubs, and offers the larger."""
    offered: dict[Cluster, set[Cluster]] = defaultdict(set)
    for pair in pairs:
        larger, smaller = sorted(pair, key=_rank)
        if not smaller.doubt and _may_be_asked(larger, smaller):
            offered[smaller].add(larger)
    for cluster, others in offered.items():
        listed = sorted(others, key=_rank)
        cluster.doubt = Reason(f"works.{message}", (listed[0].form.label,)), listed


def _may_be_asked(cluster: Cluster, other: Cluster) -> bool:
    """Two works that the sources know apart need no question."""
    return cluster is not other and not (cluster.uris and other.uris)


def _buckets(clusters: Iterable[Cluster], keys: Callable[[Cluster], Iterable[Hashable]]) -> Iterator[list[Cluster]]:
    buckets: dict[Hashable, list[Cluster]] = defaultdict(list)
    for cluster in clusters:
        for key in set(keys(cluster)):
            buckets[key].append(cluster)
    return (bucket for bucket in buckets.values() if len(bucket) > 1)


def _ranked_pairs(bucket: list[Cluster]) -> Iterator[tuple[Cluster, Cluster]]:
    """Pair each cluster with the highest-ranked ones before it."""
    return ((larger, cluster) for at, cluster in enumerate(bucket) for larger in bucket[: min(at, MOST_OFFERED)])


def _generic_pairs(clusters: list[Cluster]) -> Iterator[tuple[Cluster, Cluster]]:
    for bucket in _buckets(clusters, lambda cluster: (name[:2] for name in cluster.names)):
        yield from _ranked_pairs(bucket)


def _sounds(cluster: Cluster) -> list[str]:
    return [sound for _, sound in cluster.sounds]


def _like_names(cluster: Cluster, other: Cluster) -> bool:
    if cluster.key.creator == other.key.creator or (
        is_identity(cluster.key.creator) and is_identity(other.key.creator)
    ):
        return False
    return any(
        sorted(one) == sorted(two) or (len(one) > 2 and OSA.distance(one, two) == 1) or sounds(one) & sounds(two)
        for one in cluster.spellings
        for two in other.spellings
    )


def _title_pairs(clusters: list[Cluster]) -> Iterator[tuple[Cluster, Cluster]]:
    named = [cluster for cluster in clusters if cluster.key.creator]
    for bucket in _buckets(named, lambda cluster: [cluster.key.creator]):
        yield from _misspelt(bucket)
        yield from _lengthened(bucket)
        for alike in _buckets(bucket, _sounds):
            yield from _ranked_pairs(alike)
        # A 246 does not overrule a uniform title, but it is reason to ask.
        by_key = {cluster.key: cluster for cluster in bucket}
        yield from (
            (cluster, by_key[variant]) for cluster in bucket for variant in cluster.variants if variant in by_key
        )


def _misspelt(bucket: list[Cluster]) -> Iterator[tuple[Cluster, Cluster]]:
    """A slip leaves either the beginning or the end of a title intact, so the two spellings sort close together."""
    for direction in (1, -1):
        ordered = sorted(bucket, key=lambda cluster: cluster.key.title[::direction])
        for at, cluster in enumerate(ordered):
            title = cluster.key.title
            for other in ordered[at + 1 : at + 1 + _NEIGHBOURS]:
                allowed = (len(title) >= 4) if is_han(title) else min(len(title) // 8, 2)
                slips = OSA.distance(title, other.key.title, score_cutoff=2)
                if slips <= allowed and _numbering(cluster) == _numbering(other):
                    yield cluster, other


def _numbering(cluster: Cluster) -> list[str]:
    return _NUMBERING.findall(" ".join(words(cluster.form.text)))


def _lengthened(bucket: list[Cluster]) -> Iterator[tuple[Cluster, Cluster]]:
    """紅樓夢一百二十回 and The annotated Pride and prejudice hold another title at their beginning or end."""
    by_title = {cluster.key.title: cluster for cluster in bucket}
    for cluster in bucket:
        title = cluster.key.title
        if _PART.search(cluster.form.text):
            continue
        for length in range(3 if is_han(title) else 12, len(title)):
            for part, rest in ((title[:length], title[length:]), (title[-length:], title[:-length])):
                other = by_title.get(part)
                if not other or rest.isdigit() or part in cluster.cites:
                    continue
                if not is_derivative(cluster.form.text, other.form.text):
                    yield cluster, other
