"""A first pass over the whole input, which clusters its works before any record is written.

One record's 246 shows that two titles are one work; two records' dates show that one name is two people.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import product

from enrich.cmarc.mapping import is_cmarc, to_marc21
from enrich.common.progress import Watcher
from enrich.headings.fields import field_rules
from enrich.headings.records import extract
from enrich.identify.fields import FieldIdentifier
from enrich.marc.record import Record
from enrich.pipeline.linker import in_batches
from enrich.pipeline.setup import Setup, opened_reconciliation
from enrich.works.citations import NOWHERE
from enrich.works.hubs.blocks import Blocks
from enrich.works.hubs.clustering import merge_clusters
from enrich.works.hubs.clusters import Assignment, Cluster, DatedKey, Doubt
from enrich.works.hubs.keys import is_han, title_key
from enrich.works.hubs.mentions import mention_of, work_uris
from enrich.works.hubs.near_duplicates import MOST_OFFERED, doubt_creators, doubt_titles, title_block_keys
from enrich.works.hubs.sounds import sounds
from enrich.works.hubs.uris import Key, mint
from enrich.works.search import Work, find_works
from enrich.works.titles import original_languages, title_proper, unstated_language
from reconcilers.common.config import rule_table


def with_hubs(setup: Setup, records: Iterable[Record], watcher: Watcher) -> Setup:
    """The setup with these records' hub register added. The records are read only when hubs are minted."""
    works = setup.settings.works
    if not (works.enabled and works.hub_base):
        return setup
    watcher.stage("Gathering works")
    register: dict[DatedKey, Assignment] = {}
    with opened_reconciliation(setup) as reconciliation, closing(Blocks()) as by_creator, closing(Blocks()) as by_title:
        fields = FieldIdentifier(reconciliation)
        for batch in in_batches(_names_and_titles(records)):
            for listed in find_works(fields.identify([*map(extract, batch)]), reconciliation):
                for work in listed:
                    _add_to_block(_cluster_of(work, listed), by_creator)
        for block in by_creator.each():
            clusters = merge_clusters(_merge_identical(block))
            doubt_titles(clusters)
            register.update(_assignments(clusters, works.hub_base))
            for cluster in clusters:
                by_title.put(replace(cluster, doubt=None), title_block_keys(cluster))
        for block in by_title.each(shared=True):
            doubt_creators(alike := list(block))
            for entry, assignment in _assignments([cluster for cluster in alike if cluster.doubt], works.hub_base):
                if entry not in register or not register[entry].doubt:
                    register[entry] = assignment
    return replace(setup, hubs=register)


def _names_and_titles(records: Iterable[Record]) -> Iterator[Record]:
    """The bibliographic records as MARC 21, without the headings that name neither a creator nor a work."""
    tags = rule_table("works")["tags"]
    needless = field_rules("bibliographic").keys() - {
        "130",
        "240",
        "830",
        *tags["main"],
        *tags["subjects"],
        *tags["added"],
    }
    for record in records:
        if is_cmarc(record):
            record = to_marc21(record).record
        if record.kind == "bibliographic":
            yield Record(record.leader, [field for field in record.fields if field[0] not in needless], record.encoding)


def _cluster_of(work: Work, record_works: list[Work]) -> Cluster:
    mention, cited = mention_of(work), work.cited

    def keys(titles: Iterable[str]) -> frozenset[Key]:
        return frozenset(Key(*pair, cited.distinction) for pair in product(mention.creators, map(title_key, titles)))

    original, other = _languages(work) if work.own else ((), ())
    others = [title_key(title) for each in record_works if each is not work for title in each.cited.titles]
    return Cluster(
        mention.key,
        mention.form,
        ((mention.key, mention.dates),),
        names=keys(mention.titles),
        spellings=frozenset(mention.names),
        variants=keys(cited.variants),
        sounds=frozenset((is_han(title), sound) for title in mention.titles for sound in sounds(title)),
        uris=frozenset(work_uris(work)),
        cites=frozenset(others if work.own else ()),
        original_languages=frozenset(original),
        other_languages=frozenset(other),
        editions=int(work.own),
        originals=int(work.own and not cited.languages and not cited.variants),
        uniform=cited.position != NOWHERE or cited.noted,
        generic=cited.generic,
    )


def _languages(work: Work) -> tuple[Iterable[str], Iterable[str]]:
    """What the record adds to `original_languages` and to `other_languages`."""
    record = work.record
    if work.cited.languages or not (language := unstated_language(record)):
        return original_languages(record), ()
    proper = next(map(title_proper, record.find("245")), "")
    same_title = title_key(proper) in map(title_key, work.cited.titles)
    return ([language], ()) if same_title else ((), [language])


def _add_to_block(cluster: Cluster, by_creator: Blocks) -> None:
    """Block it with every work that it might be: by its creator or, without one, by its titles."""
    by_creator.put(cluster, [cluster.key.creator or cluster.key.title])
    by_creator.join([*(name.creator or name.title for name in cluster.names | cluster.variants), *cluster.uris])


def _merge_identical(singles: Iterable[Cluster]) -> Iterable[Cluster]:
    clusters: dict[DatedKey, Cluster] = {}
    for cluster in singles:
        known = clusters.setdefault(cluster.entries[0], cluster)
        if known is not cluster:
            known.absorb(cluster)
            known.form = min(known.form, cluster.form, key=lambda form: (form.label.isupper(), form))
    return clusters.values()


def _assignments(clusters: list[Cluster], base: str) -> Iterator[tuple[DatedKey, Assignment]]:
    """Register entries, only for the mentions whose hub or question does not follow from their own key."""
    for cluster in clusters:
        doubt = None
        if cluster.doubt:
            reason, others = cluster.doubt
            doubt = Doubt(reason, tuple((mint(base, other.key), other.form) for other in others[:MOST_OFFERED]))
        translations = tuple(cluster.other_languages - cluster.original_languages) if cluster.original_languages else ()
        # An entry under title is listed so that a 630 or 730 can tell that the catalogue has this work.
        listed = doubt or translations or (cluster.editions and not cluster.key.creator)
        for entry in cluster.entries:
            if listed or entry[0] != cluster.key:
                yield entry, Assignment(mint(base, cluster.key), cluster.form, doubt, translations)
