"""A first reading of the whole input, to learn what no record says by itself.

One record's 246 shows that two titles are one work; two records' dates show that one name is two people.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, TypeVar

from enrich.cmarc.mapping import is_cmarc, to_marc21
from enrich.headings.fields import field_rules
from enrich.linker import Setup, in_batches, opened_linker
from enrich.marc.record import Record
from enrich.watcher import Watcher
from enrich.works.citations import NOWHERE
from enrich.works.creators import bearers, identity, is_identity
from enrich.works.finding import Work, find_works
from enrich.works.gathering import gather
from enrich.works.groups import Doubt, Entry, Group, Placing, Register
from enrich.works.hubs import Key, mint
from enrich.works.keys import is_han, title_key
from enrich.works.likeness import MOST_OFFERED, raise_doubts
from enrich.works.sightings import sighting, work_uris
from enrich.works.titles import original_languages, title_proper, unstated_language
from reconcilers.names.romanisation import sounds
from reconcilers.rules import rule_table

_NOTHING: frozenset[Any] = frozenset()
_Item = TypeVar("_Item")


def with_hubs(setup: Setup, records: Iterable[Record], watcher: Watcher) -> Setup:
    """The setup for linking these records. They are not read unless hubs are minted."""
    works = setup.settings.works
    if not (works.enabled and works.hub_base):
        return setup
    watcher.stage("Gathering works")
    groups: dict[Entry, Group] = {}
    with opened_linker(setup) as linker:
        for batch in in_batches(_names_and_titles(records)):
            for listed in find_works(linker.link_fields(batch), linker):
                for work in listed:
                    _count(_group(work, listed, works.hub_base), groups)
        gathered = gather(groups.values(), linker.rules)
    _give_hubs(gathered, works.hub_base)
    raise_doubts(gathered)
    return replace(setup, hubs=_register(gathered, works.hub_base))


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


def _group(work: Work, fellows: list[Work], base: str) -> Group:
    seen, cited = sighting(work, base), work.cited

    def keys(titles: Iterable[str], creators: Iterable[str] = seen.creators) -> frozenset[Key]:
        return _kept(Key(*pair, cited.distinction) for pair in product(creators, map(title_key, titles)))

    possible = [] if is_identity(seen.key.creator) else bearers(work.creator, cited.creators)
    original, other = _languages(work) if work.own else (_NOTHING, _NOTHING)
    others = [title_key(title) for fellow in fellows if fellow is not work for title in fellow.cited.titles]
    return Group(
        seen.key,
        seen.form,
        ((seen.key, seen.dates),),
        names=keys(seen.titles),
        possible=keys(seen.titles, (identity(entity.uri) for entity in possible)),
        variants=keys(cited.variants),
        sounds=_kept((is_han(title), sound) for title in seen.titles for sound in sounds(title)),
        uris=_kept(work_uris(work)),
        cites=_kept(others if work.own else ()),
        original_languages=original,
        other_languages=other,
        held=Counter([seen.held]) if seen.held else None,
        editions=int(work.own),
        originals=int(work.own and not cited.languages and not cited.variants),
        uniform=cited.position != NOWHERE or cited.noted,
        generic=cited.generic,
    )


def _kept(items: Iterable[_Item]) -> frozenset[_Item]:
    """Every work of the input is in memory at once, and most of these sets are empty."""
    return frozenset(items) or _NOTHING


def _languages(work: Work) -> tuple[frozenset[str], frozenset[str]]:
    record = work.linked.record
    if work.cited.languages or not (language := unstated_language(record)):
        return _shared(*sorted(original_languages(record))), _NOTHING
    proper = next(map(title_proper, record.find("245")), "")
    same_title = title_key(proper) in map(title_key, work.cited.titles)
    return (_shared(language), _NOTHING) if same_title else (_NOTHING, _shared(language))


@cache
def _shared(*languages: str) -> frozenset[str]:
    return frozenset(languages)


def _count(group: Group, groups: dict[Entry, Group]) -> None:
    known = groups.setdefault(group.entries[0], group)
    if known is not group:
        known.absorb(group)
        known.form = min(known.form, group.form, key=lambda form: (form.label.isupper(), form))


def _give_hubs(groups: list[Group], base: str) -> None:
    """Records that have a hub from before their creator was linked keep it, and the work's new records take it too."""
    holders = Counter(hub for group in groups for hub in group.held or ())
    for group in groups:
        group.hub = mint(base, group.key)
        if group.held and group.hub not in group.held:
            its_own = {mint(base, name) for name in group.names}
            earlier = [(-times, hub) for hub, times in group.held.items() if hub in its_own and holders[hub] == 1]
            group.hub = min(earlier)[1] if earlier else group.hub


def _register(groups: list[Group], base: str) -> Register:
    register = {}
    for group in groups:
        doubt = None
        if group.doubt:
            # A group that was offered in a question may have joined another since.
            others = [(other.hub, other.form) for other in group.doubt[1] if other.hub not in ("", group.hub)]
            doubt = Doubt(group.doubt[0], tuple(others[:MOST_OFFERED])) if others else None
        translations = group.other_languages - group.original_languages if group.original_languages else _NOTHING
        placing = Placing(group.hub, group.form, doubt, translations)
        for entry in group.entries:
            # An entry under title is listed so that a 630 or 730 can tell that the catalogue has this work.
            if doubt or translations or group.hub != mint(base, entry[0]) or (group.editions and not group.key.creator):
                register[entry] = placing
    return register
