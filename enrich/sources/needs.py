"""Which authority files a catalogue's headings call for. A large catalogue is sampled evenly from end to end."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import NamedTuple

from enrich.cmarc.mapping import is_cmarc, to_marc21
from enrich.common.progress import Watcher
from enrich.common.settings import Settings
from enrich.headings.fields import NAME_KINDS
from enrich.headings.records import headings
from enrich.marc.reading import Piece, UnreadableRecord, parse, pieces
from enrich.sources.routing import Sources
from reconcilers.common.config import rule_table
from reconcilers.model import Query
from reconcilers.names.han import has_han

_SAMPLE = 3000
"""The sample holds between this many records and twice as many."""
_STEP = 5000
_BUILT_IN = {source for rule in rule_table("links")["closed_lists"].values() for source in rule["sources"]}


class Need(NamedTuple):
    source: str
    fields: int
    distinct: int
    """How many different headings those fields hold."""


class Survey(NamedTuple):
    records: int
    sampled: int
    unreadable: int
    """Of those sampled."""
    needs: list[Need]
    """The most used first. They are estimates unless every record was sampled."""


def survey(catalogue: Path, encoding: str | None, settings: Settings, watcher: Watcher) -> Survey:
    records, sample = _sample(catalogue, encoding, watcher)
    sources, unreadable = Sources((), settings, ""), 0
    uses: dict[str, Counter[Hashable]] = defaultdict(Counter)
    for piece in sample:
        try:
            record = parse(piece)
        except UnreadableRecord:
            unreadable += 1
            continue
        for _, heading in headings(to_marc21(record).record if is_cmarc(record) else record):
            if heading.query and not heading.obstacle:
                for name in _files_for(heading.query, sources, settings):
                    uses[name][heading.query] += 1
    scale = records / len(sample)
    needs = [
        # A heading that the sample has once stands for others like it; one that it repeats has probably been seen.
        Need(name, round(counts.total() * scale), round(sum(scale if n == 1 else 1 for n in counts.values())))
        for name, counts in uses.items()
    ]
    return Survey(records, len(sample), unreadable, sorted(needs, key=lambda need: -need.fields))


def _sample(catalogue: Path, encoding: str | None, watcher: Watcher) -> tuple[int, list[Piece]]:
    """The number of records, and every nth of them. Cutting a file into records is far quicker than parsing them."""
    sample: list[Piece] = []
    stride, count = 1, 0
    for count, piece in enumerate(pieces(catalogue, encoding), 1):
        if (count - 1) % stride == 0:
            if len(sample) == 2 * _SAMPLE:
                sample, stride = sample[::2], 2 * stride
            sample.append(piece)
        if count % _STEP == 0:
            watcher.advance(_STEP)
    return count, sample


def _files_for(query: Query, sources: Sources, settings: Settings) -> Iterator[str]:
    if vocabularies := sources.route(query).vocabularies:
        yield from (name for name in vocabularies if name not in _BUILT_IN)
    elif query.kind in NAME_KINDS:
        name_files = [name for name in settings.names.order if name in rule_table("sources")["name_files"]]
        is_chinese = any(has_han(form.text) for form in query.forms)
        later = rule_table("downloads")["for_chinese_names"]
        yield from (name for at, name in enumerate(name_files) if not at or is_chinese or name not in later)
