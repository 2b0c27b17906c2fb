"""The works stage: after a batch's fields are identified, name each record's works."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from enrich.headings.records import has_headings
from enrich.outcomes import Linked
from enrich.works import options
from enrich.works.finding import Work, find_works, sources_hold_works
from enrich.works.keys import title_key
from enrich.works.placing import Hub, hub_of
from enrich.works.writing import write_heading, write_own, write_relation

if TYPE_CHECKING:
    from enrich.linker import Linker


def link_works(results: Sequence[Linked], linker: "Linker") -> None:
    settings = linker.settings.works
    for works in find_works(_worth_asking(results, linker), linker):
        _write(works, linker)
    if not (settings.relations or settings.manifestation or settings.publisher_subfield):
        return
    described = [linked for linked in results if linked.record.kind == "bibliographic" and has_headings(linked.record)]
    for linked in described:
        if settings.relations:
            options.repeat_relations(linked)
        if settings.manifestation:
            options.name_manifestation(linked)
    if settings.publisher_subfield:
        options.link_publishers(described, linker, settings.publisher_subfield)


def _worth_asking(results: Sequence[Linked], linker: "Linker") -> Sequence[Linked]:
    settings = linker.settings.works
    if settings.hub_base or sources_hold_works(linker, live=settings.live == "all"):
        return results
    if settings.live == "uniform" and sources_hold_works(linker, live=True):
        return [linked for linked in results if any(tag in ("130", "240") for tag, _ in linked.record.fields)]
    return ()


def _write(works: list[Work], linker: "Linker") -> None:
    settings = linker.settings
    own: Hub | None = None
    for work in works:
        hub = hub_of(work, linker) if settings.works.hub_base and not _repeats_own_title(work, works[0]) else None
        write_heading(work, hub, settings)
        if work.own:
            own = hub
            write_own(work, hub, settings)
        # The first 758 is read as the record's own work, so without that there is none for another.
        elif own and hub and not (work.cited.whole or hub.withheld or hub.uri == own.uri):
            write_relation(work, hub)


def _repeats_own_title(work: Work, first: Work) -> bool:
    """Taiwanese records give a classic's own title as a subject, which does not make it a study."""
    if work.cited.creators or not (first.own and first.cited.creators):
        return False
    return title_key(work.cited.titles[0]) in map(title_key, first.cited.titles)
