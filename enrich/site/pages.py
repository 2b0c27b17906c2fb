"""What a thing's page shows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple
from urllib.parse import urlencode

from enrich.site import drawing
from enrich.site.descriptions import outgoing
from enrich.site.directory import Directory, Entry, Part
from enrich.site.drawing import Box, Neighbour
from enrich.site.graph import CREATOR, RULES, SAME, SIMILAR, Graph, Text, is_blank, list_of
from enrich.site.store import SiteStore
from enrich.site.wording import Wording, short
from enrich.works.hubs.uris import split_hub
from reconcilers.names.folding import fold, spelling
from reconcilers.names.labels import from_name_title

PAGE_SIZE = 25
_LISTS = list(RULES["lists"])
_ORDER = ["roles", *_LISTS]
_DRAWN = ("editions", "translations", "about", "containing", "series", "related")


def with_query(href: str, **values: object) -> str:
    given = {name: value for name, value in values.items() if value}
    return f"{href}{'&' if '?' in href else '?'}{urlencode(given)}" if given else href


class Paging(NamedTuple):
    href: str
    """That of the first page."""
    size: int
    page: int = 1
    anchor: str = ""

    @property
    def pages(self) -> int:
        return max(math.ceil(self.size / PAGE_SIZE), 1)

    @property
    def start(self) -> int:
        return (self.page - 1) * PAGE_SIZE

    def to(self, page: int) -> str:
        return with_query(self.href, page=page) + self.anchor


class Listing(NamedTuple):
    name: str
    paging: Paging
    parts: list[tuple[Part, str]]
    """Each language of the whole list, with the address of the page where it starts."""
    groups: list[tuple[str, list[Entry]]]
    """This page's entries, by language."""


@dataclass
class Page:
    thing: Entry
    texts: dict[str, list[str]] = field(default_factory=dict)
    links: dict[str, list[Entry]] = field(default_factory=dict)
    """By what the page calls their relation."""
    identifiers: list[str] = field(default_factory=list)
    successors: list[Entry] = field(default_factory=list)
    """For a hub that is still in use, those that some of its records have moved to."""
    listings: list[Listing] = field(default_factory=list)
    drawing: list[Box] = field(default_factory=list)


def page_of(store: SiteStore, thing: Entry, wording: Wording, paged: str = "", number: int = 1) -> Page | None:
    """`paged` names the list that is at page `number`. None if there is no such page."""
    directory = store.directory
    uris, lists = directory.uris_of(thing), directory.lists(thing.number)
    graph = Graph(outgoing(store.graph, uris))
    page = Page(thing, _texts(graph, uris, thing))
    for name in filter(lists.__contains__, _LISTS):
        page.listings.append(_listing(directory, thing, name, lists[name], number if name == paged else 1))
    if paged and not any(each.name == paged and number <= each.paging.pages for each in page.listings):
        return None
    creators = directory.members(thing.number, "creators", 0, PAGE_SIZE) if "creators" in lists else []
    page.links = ({wording("says_creator"): creators} if creators else {}) | _links(directory, graph, thing, wording)
    stated = (uri for own in uris for said, uri in graph.links(own) if said in SAME or said in SIMILAR)
    others = (uri for uri in dict.fromkeys([*uris[1:], *stated]) if uri.partition("#")[0] != thing.uri)
    page.identifiers = sorted((uri for uri in others if not split_hub(uri)), key=short)
    page.successors = directory.successors(thing.uri)
    if thing.kind == "work":
        page.drawing = _drawing(page, creators, wording)
    return page


def _texts(graph: Graph, uris: list[str], thing: Entry) -> dict[str, list[str]]:
    texts = {name: graph.texts(uris, name) for name in RULES["texts"]}
    names = sorted(texts.pop("label") + texts["variants"], key=fold)
    shown = [thing.label, *texts["notation"], *(thing.label.removeprefix(f"{each} ") for each in texts["notation"])]
    # 曹雪芹 (清) and 曹雪芹, 清 are one wording, but 曹雪芹 and its simplified form are two.
    variants = {spelling(name): name for name in reversed(names) if spelling(name) not in map(spelling, shown)}
    texts["variants"] = [] if thing.language else list(reversed(variants.values()))
    return {name: values for name, values in texts.items() if values}


def _listing(directory: Directory, thing: Entry, name: str, parts: list[Part], number: int) -> Listing:
    paging = Paging(with_query(thing.href, list=name), sum(part.size for part in parts), number, f"#{name}")
    entries = enumerate(directory.members(thing.number, name, paging.start, PAGE_SIZE), paging.start)
    by_language = groupby(entries, lambda placed: next(p.language for p in parts if placed[0] < p.start + p.size))
    groups = [(language, [entry for _, entry in placed]) for language, placed in by_language]
    starts = [
        (part, f"{with_query(paging.href, page=part.start // PAGE_SIZE + 1)}#language-{part.language}")
        for part in parts
        if part.language
    ]
    return Listing(name, paging, starts, groups)


def _targets(directory: Directory, graph: Graph, thing: Entry) -> Iterator[tuple[str, Entry]]:
    """Each link's predicate and object. A heading without a URI has a label, but no page."""
    uris = directory.uris_of(thing)
    unshown = {*uris, *directory.outranked(thing)}
    for uri in uris:
        for predicate, value in graph.about.get(uri, ()):
            if isinstance(value, Text) or not list_of(predicate) or value in unshown:
                continue
            if is_blank(value):
                words = " ".join(graph.texts([value], "notation")[:1] + graph.texts([value], "label")[:1])
                yield from [(predicate, Entry(0, "", "", words, ""))] if words else []
            elif target := directory.thing(value):
                yield predicate, target


def _links(directory: Directory, graph: Graph, thing: Entry, wording: Wording) -> dict[str, list[Entry]]:
    pairs = sorted(
        (_ORDER.index(list_of(predicate)), predicate not in CREATOR, predicate, target)
        for predicate, target in _targets(directory, graph, thing)
    )
    translated = {target for *_, predicate, target in pairs if list_of(predicate) == "translations"}
    links: dict[str, list[Entry]] = {}
    for *_, predicate, target in pairs:
        if not (list_of(predicate) == "editions" and target in translated):
            listed = links.setdefault(wording.predicate(predicate), [])
            listed += [] if target in listed else [target]
    return links


def _drawing(page: Page, creators: list[Entry], wording: Wording) -> list[Box]:
    neighbours = [Neighbour(wording("says_creator"), wording.label(each), each.href) for each in creators[:1]]
    listings = sorted((each for each in page.listings if each.name in _DRAWN), key=lambda each: _DRAWN.index(each.name))
    room = drawing.MOST_NEIGHBOURS - len(neighbours) - len(listings)
    for listing in listings:
        relation = wording(f"drawn_{listing.name}")
        if listing.parts and len(listing.parts) <= room + 1:
            neighbours += (
                Neighbour(relation, f"{wording.languages(part.language)} {part.size:,}", href)
                for part, href in listing.parts
            )
        else:
            neighbours.append(Neighbour(relation, f"{listing.paging.size:,}", f"#{listing.name}"))
    label = wording.label(page.thing)
    title = from_name_title(label).text if creators else label
    return drawing.laid_out(Neighbour(wording(f"kind_{page.thing.kind}"), title, ""), neighbours) if neighbours else []
