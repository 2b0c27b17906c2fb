"""The keys under which one record's mention of a work may meet another's."""

from typing import NamedTuple

from enrich.marc.field import Field
from enrich.matching.lives import describe_life
from enrich.works.citations import NOWHERE
from enrich.works.creators import dates_of, identities, name_keys
from enrich.works.finding import Work
from enrich.works.hubs import Key, hubs_in
from enrich.works.keys import is_han, title_key
from enrich.works.relations import states
from reconcilers.model import Form


class Sighting(NamedTuple):
    key: Key
    """What its hub is minted from, unless the rest of the input says otherwise."""
    dates: str
    """The creator's, as the record has them or else as the authority does."""
    form: Form
    creators: tuple[str, ...]
    """Every key of its creator."""
    titles: tuple[str, ...]
    """Its title in each script, and as its authority has it."""
    held: str
    """The hub that the record has for it already."""


def sighting(work: Work, base: str) -> Sighting:
    cited, entity = work.cited, work.entity
    # Only a name file establishes a title. Wikidata's labels change, and differ by language.
    established = [entity.preferred.text] if entity and entity.uri == work.match.authority else []
    # Many titles share one romanisation, so the characters come first.
    titles = (*established, *sorted(cited.titles, key=lambda title: not is_han(title)))
    # The name is taken in the title's script: Austen for Pride and prejudice, 曹雪芹 for 紅樓夢.
    names = [(key, field) for field in cited.creators for key in name_keys(field)]
    names.sort(key=lambda name: is_han(name[0]) != is_han(titles[0]))
    known = identities(work.creator)
    creators = tuple(dict.fromkeys((*known, *(key for key, _ in names)))) or ("",)
    dates = next(filter(None, (dates_of(field) for _, field in names)), "")
    if known and work.creator.chosen:
        creator = work.creator.chosen.entity.preferred.label
        dates = dates or describe_life(work.creator.chosen.entity)
    else:
        creator = cited.creator_labels[cited.creators.index(names[0][1])] if names else ""
    key = Key(creators[0], title_key(titles[0]), cited.distinction)
    return Sighting(key, dates, Form(titles[0], creator=creator), creators, titles, _held(work, base))


def work_uris(work: Work) -> tuple[str, ...]:
    return work.match.identifiers if work.entity else ()


def own_758s(work: Work) -> list[tuple[int, Field]]:
    """The record's 758s for the work that it manifests, with their positions."""
    record = work.linked.record
    fields = ((at, record.field(at)) for at, (tag, _) in enumerate(record.fields) if tag == "758")
    return [(at, field) for at, field in fields if states(field, "work")]


def _held(work: Work, base: str) -> str:
    fields = [field for _, field in own_758s(work)] if work.own else []
    if work.cited.position != NOWHERE:
        fields.append(work.linked.record.field(work.cited.position))
    return next((hub for field in fields for hub, _ in reversed(hubs_in(field)) if hub.startswith(base)), "")
