"""A first reading of the whole input, to learn what no record says by itself.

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
from enrich.works.hubs.clustering import gather
from enrich.works.hubs.clusters import DatedKey, Doubt, Group, Placing
from enrich.works.hubs.keys import is_han, title_key
from enrich.works.hubs.mentions import sighting, work_uris
from enrich.works.hubs.near_duplicates import MOST_OFFERED, doubt_creators, doubt_titles, title_marks
from enrich.works.hubs.sounds import sounds
from enrich.works.hubs.uris import Key, mint
from enrich.works.search import Work, find_works
from enrich.works.titles import original_languages, title_proper, unstated_language
from reconcilers.common.config import rule_table


def with_hubs(setup: Setup, records: Iterable[Record], watcher: Watcher) -> Setup:
    """The setup for linking these records. They are not read unless hubs are minted."""
    works = setup.settings.works
    if not (works.enabled and works.hub_base):
        return setup
    watcher.stage("Gathering works")
    register: dict[DatedKey, Placing] = {}
    with opened_reconciliation(setup) as reconciliation, closing(Blocks()) as by_creator, closing(Blocks()) as by_title:
        fields = FieldIdentifier(reconciliation)
        for batch in in_batches(_names_and_titles(records)):
            for listed in find_works(fields.identify([*map(extract, batch)]), reconciliation):
                for work in listed:
                    _shelve(_group(work, listed), by_creator)
        for shelf in by_creator.each():
            gathered = gather(_counted(shelf))
            doubt_titles(gathered)
            register.update(_placings(gathered, works.hub_base))
            for group in gathered:
                by_title.put(replace(group, doubt=None), title_marks(group))
        for shelf in by_title.each(shared=True):
            doubt_creators(alike := list(shelf))
            for entry, placing in _placings([group for group in alike if group.doubt], works.hub_base):
                if entry not in register or not register[entry].doubt:
                    register[entry] = placing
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


def _group(work: Work, fellows: list[Work]) -> Group:
    seen, cited = sighting(work), work.cited

    def keys(titles: Iterable[str]) -> frozenset[Key]:
        return frozenset(Key(*pair, cited.distinction) for pair in product(seen.creators, map(title_key, titles)))

    original, other = _languages(work) if work.own else ((), ())
    others = [title_key(title) for fellow in fellows if fellow is not work for title in fellow.cited.titles]
    return Group(
        seen.key,
        seen.form,
        ((seen.key, seen.dates),),
        names=keys(seen.titles),
        spellings=frozenset(seen.names),
        variants=keys(cited.variants),
        sounds=frozenset((is_han(title), sound) for title in seen.titles for sound in sounds(title)),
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
    record = work.record
    if work.cited.languages or not (language := unstated_language(record)):
        return original_languages(record), ()
    proper = next(map(title_proper, record.find("245")), "")
    same_title = title_key(proper) in map(title_key, work.cited.titles)
    return ([language], ()) if same_title else ((), [language])


def _shelve(group: Group, by_creator: Blocks) -> None:
    """With every work that it might be: those of its creator or, without one, of its titles."""
    by_creator.put(group, [group.key.creator or group.key.title])
    by_creator.join([*(name.creator or name.title for name in group.names | group.variants), *group.uris])


def _counted(sighted: Iterable[Group]) -> Iterable[Group]:
    groups: dict[DatedKey, Group] = {}
    for group in sighted:
        known = groups.setdefault(group.entries[0], group)
        if known is not group:
            known.absorb(group)
            known.form = min(known.form, group.form, key=lambda form: (form.label.isupper(), form))
    return groups.values()


def _placings(groups: list[Group], base: str) -> Iterator[tuple[DatedKey, Placing]]:
    """For the works that a record could not place by itself."""
    for group in groups:
        doubt = None
        if group.doubt:
            reason, others = group.doubt
            doubt = Doubt(reason, tuple((mint(base, other.key), other.form) for other in others[:MOST_OFFERED]))
        translations = tuple(group.other_languages - group.original_languages) if group.original_languages else ()
        # An entry under title is listed so that a 630 or 730 can tell that the catalogue has this work.
        listed = doubt or translations or (group.editions and not group.key.creator)
        for entry in group.entries:
            if listed or entry[0] != group.key:
                yield entry, Placing(mint(base, group.key), group.form, doubt, translations)
