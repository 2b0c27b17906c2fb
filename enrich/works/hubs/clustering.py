"""Bring together the groups that are one work, and keep apart the namesakes. The records' order plays no part."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import product
from typing import Any

from enrich.model import Reason
from enrich.works.hubs.clusters import Group, Namesakes
from enrich.works.hubs.dates import parse_life
from enrich.works.hubs.keys import body_key, is_han
from enrich.works.hubs.namesakes import dates_conflict
from enrich.works.hubs.uris import Key

_Marks = Callable[[Group], Iterable[Hashable]]


def gather(groups: Iterable[Group]) -> list[Group]:
    by_key: dict[Key, list[Group]] = defaultdict(list)
    for group in groups:
        by_key[group.key].append(group)
    gathered = [group for alike in by_key.values() for group in _by_dates(alike)]
    apart = [group for group in gathered if group.key.distinction or group.doubt]
    rest = [group for group in gathered if not (group.key.distinction or group.doubt)]
    rest = _join(sorted(rest, key=_script_rank), _same_offered, _same_sought)
    gathered = apart + _join(sorted(rest, key=_title_rank), _variants_offered, _variants_sought)
    # A group that was offered in a question may have joined another since.
    remaining = set(gathered)
    for group in gathered:
        if group.doubt:
            others = [other for other in group.doubt[1] if other in remaining]
            group.doubt = (group.doubt[0], others) if others else None
    return gathered


def _by_dates(alike: list[Group]) -> list[Group]:
    """One group for one name and title, unless the dates show several people. The undated may then be any of them."""
    if len(alike) == 1:
        return alike
    people: list[Group] = []
    unplaced: list[Group] = []
    for group in sorted(alike, key=_date_rank):
        dates = group.entries[0][1]
        fitting = [person for person in people if not any(dates_conflict(dates, known) for known in person.dates)]
        if len(fitting) == 1 and (len(people) == 1 or parse_life(dates)):
            fitting[0].absorb(group)
        else:
            (unplaced if fitting else people).append(group)
    people += unplaced
    if len(people) > 1:
        listed = "; ".join(person.entries[0][1] for person in people if person.dates)
        for person in people:
            person.key = person.key._replace(distinction=person.key.distinction + body_key(person.entries[0][1]))
            person.doubt = Namesakes("works.conflicting_dates", (listed,)), [one for one in people if one is not person]
    return people


def _date_rank(group: Group) -> tuple[Any, ...]:
    life = parse_life(group.entries[0][1])
    return not life.has_years, not life, group.entries


def _script_rank(group: Group) -> tuple[Any, ...]:
    """Of two ways of writing one heading, the hub is that of the authority, and of the characters."""
    key = group.key
    return not group.uris, not is_han(key.title), not is_han(key.creator), key


def _title_rank(group: Group) -> tuple[Any, ...]:
    """Of two titles, the hub is that of the established or uniform one, and then of the one that stands by itself."""
    return not group.uris, not group.uniform, -group.originals, *_script_rank(group)


def _heard(group: Group, *, han: bool) -> list[Hashable]:
    spoken = [sound for in_characters, sound in group.sounds if in_characters == han]
    return [("sound", name.creator, sound) for name, sound in product(group.names, spoken) if name.creator]


def _same_offered(group: Group) -> list[Hashable]:
    offered: list[Hashable] = [("key", group.key), *(("name", name) for name in group.names), *group.uris]
    if is_han(group.key.title):
        return offered + _heard(group, han=True)
    return offered + [("romanised", mark) for mark in _heard(group, han=False)]


def _same_sought(group: Group) -> list[Hashable]:
    """Two titles in characters that merely sound alike are two works, so only a romanised one is sought by sound."""
    sought: list[Hashable] = [("name", group.key), *(("key", name) for name in group.names), *group.uris]
    if is_han(group.key.title):
        return sought + [("romanised", mark) for mark in _heard(group, han=True)]
    return sought + _heard(group, han=False)


def _variants_offered(group: Group) -> list[Hashable]:
    return [*(("name", name) for name in group.names), *(("variant", variant) for variant in group.variants)]


def _variants_sought(group: Group) -> list[Hashable]:
    if group.uniform or group.uris:
        return []
    return [*(("variant", name) for name in group.names), *(("name", variant) for variant in group.variants)]


def _join(ranked: list[Group], offered: _Marks, sought: _Marks) -> list[Group]:
    """Each group joins the one before it that it leads to. If it leads to several, that is a question."""
    bearers: dict[Hashable, tuple[Group, ...]] = {}
    roots = []
    for group in ranked:
        found = {other for mark in sought(group) for other in bearers.get(mark, ())}
        fitting = sorted((other for other in found if _may_be_one(group, other)), key=_title_rank)
        root = fitting[0] if len(fitting) == 1 else group
        if root is group:
            roots.append(group)
            group.doubt = (Reason("works.several_hubs"), fitting) if fitting else group.doubt
        for mark in offered(group):
            if root not in bearers.get(mark, ()):
                bearers[mark] = (*bearers.get(mark, ()), root)
        if root is not group:
            root.absorb(group)
    return roots


def _may_be_one(group: Group, other: Group) -> bool:
    if group.uris and other.uris:
        return not group.uris.isdisjoint(other.uris)
    return not any(dates_conflict(one, two) for one, two in product(group.dates, other.dates))
