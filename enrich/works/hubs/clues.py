"""Read from a record what can show that its work is the work of a record with another key."""

import re

from enrich.marc.field import Field
from enrich.model import Status
from enrich.works import titles
from enrich.works.creators import dates_of, identities, name_keys
from enrich.works.hubs.clusters import Clues
from enrich.works.hubs.keys import is_han, title_key
from enrich.works.hubs.mentions import Mention, held_hubs
from enrich.works.hubs.sounds import sounds
from enrich.works.hubs.stated import linked_numbers, own_numbers, same_work_links, stated_works
from enrich.works.hubs.subtitles import numbers, subtitle_of, telling_words, title_fields, whole_title
from enrich.works.responsibility import MOVING_IMAGE, NOWHERE, responsible
from enrich.works.search import Work
from reconcilers.common.config import rule_table

_CARRIER = "|".join(map(re.escape, rule_table("hub-gathering")["titles"]["carriers"]))
_CARRIER_QUALIFIER = re.compile(rf"(?i) ?[(（](?:{_CARRIER})[)）]| ?: ?(?:{_CARRIER})(?=[)）])")
_FEWEST_WORDS, _FEWEST_CHARACTERS = 4, 6


def clues_of(work: Work, mention: Mention, base: str) -> Clues:
    cited = work.cited
    known = identities(work.creator)
    # A name in review that several people bear is not shown to be one of them by a record that links it.
    in_doubt = work.creator.status is Status.REVIEW and mention.key.creator in mention.names
    names = () if in_doubt else mention.names
    is_uniform = cited.position != NOWHERE or cited.noted
    keys = frozenset(title_key(_CARRIER_QUALIFIER.sub("", title)) for title in mention.titles)
    clues = Clues(
        names=frozenset((*names, *known)),
        name_sounds=frozenset(sound for name in names for sound in sounds(name)),
        identities=frozenset(known),
        dates=frozenset(filter(None, map(dates_of, cited.creators))),
        titles=frozenset() if cited.generic else keys,
        whole_titles=frozenset() if cited.generic or cited.subtitle else keys,
        uniform_titles=keys if is_uniform else frozenset(),
        subtitles=frozenset([cited.subtitle] if cited.subtitle else []),
        has_carrier=any(map(_CARRIER_QUALIFIER.search, mention.titles)),
    )
    return _with_description(clues, work, base) if work.own else clues


def _with_description(clues: Clues, work: Work, base: str) -> Clues:
    record, cited = work.record, work.cited
    fields, links = title_fields(record), same_work_links(work)
    whole_titles = clues.whole_titles
    # 文集 names no one work, but `Report : on the flood of 1927` does. A uniform title is there to overrule the 245.
    if subtitle_of(record) if cited.generic else cited.subtitle or cited.languages or not clues.uniform_titles:
        whole_titles |= set(map(whole_title, fields)) - {""}
    is_persons = not cited.stands_in and any(name.tag[1:] == "00" for name in cited.creators)
    described = [cited.subtitle.after(title) for title in cited.titles]
    return clues._replace(
        whole_titles=whole_titles,
        other_names=frozenset(key for field in responsible(record) for key in name_keys(field) if key),
        persons=frozenset(key for name in cited.creators for key in name_keys(name) if is_persons),
        part_numbers=frozenset(filter(None, (" ".join(numbers(" ".join(field.values("n")))) for field in fields[:1]))),
        numbers=own_numbers(record),
        linked_numbers=linked_numbers(links),
        linked_titles=frozenset(_linked_titles(links)) - clues.titles - whole_titles,
        stated_works=stated_works(work, links),
        held=frozenset(held_hubs(work, base)[-1:]),
        is_film=record.leader[6:7] == MOVING_IMAGE and cited.position == NOWHERE,
        is_distinctive=any(map(_is_distinctive, described)),
        has_main_entry=bool(record.find("100", "110", "111")),
        is_translation=bool(cited.languages),
    )


def _linked_titles(links: list[Field]) -> list[str]:
    """A link that gives a number means that record, and no other of its title."""
    named = (field.first("t") for field in links if not field.values("wxz"))
    return [title_key(title) for title in named if title and not titles.is_generic(title)]


def _is_distinctive(title: str) -> bool:
    listed = telling_words(title)
    if is_han(title):
        return len("".join(listed)) >= _FEWEST_CHARACTERS
    return len(listed) >= (_FEWEST_CHARACTERS if sounds(title) else _FEWEST_WORDS)
