"""What the site needs from the records that their statements do not say: earlier hubs, and how labels are used."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from pyoxigraph import Literal

from enrich.cmarc.mapping import is_cmarc
from enrich.common.progress import Watcher
from enrich.common.settings import LinkSettings
from enrich.headings.records import has_headings
from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.rdf.fields import field_statements, targets, without_inner
from enrich.rdf.links import linked_fields
from enrich.rdf.reading import NumberedRecord
from enrich.rdf.terms import clean, heading_label
from enrich.works.hubs.uris import language_hub
from enrich.works.relations import hub_links
from reconcilers.names.access_points import access_point, tidy

_NAMED_IN_A = ("050", "055", "060", "070", "080", "082", "083", "084", "086", "758")
_STEP = 200


class Observations:
    def __init__(self, watcher: Watcher, links: LinkSettings) -> None:
        self._watcher, self._links = watcher, links
        self.has_cmarc = False
        self.current: set[str] = set()
        """The hubs that are some record's current one."""
        self.successors: dict[str, dict[str, None]] = {}
        """For each earlier hub, those that took its place."""
        self.split: set[str] = set()
        self.uses: Counter[str] = Counter()
        """How many fields have each label."""
        self.captions: dict[str, str] = {}
        """How the records word a URI that the export gives no label. Empty where they disagree."""

    def watch(self, entries: Iterable[NumberedRecord]) -> Iterator[NumberedRecord]:
        """Pass the records on, taking note of each."""
        for entry in entries:
            self.has_cmarc = self.has_cmarc or is_cmarc(entry.original)
            if has_headings(entry.marc21) and entry.marc21.kind == "bibliographic":
                self._note_hubs(entry.marc21)
                self._note_wording(entry.marc21)
            if entry.number % _STEP == 0:
                self._watcher.advance(_STEP)
            yield entry

    def _note_hubs(self, record: Record) -> None:
        for link in hub_links(record):
            self.uses[clean(heading_label(link.label))] += 1
            for languages in {(), link.languages}:
                hub = language_hub(link.hub, languages)
                self.current.add(hub)
                for earlier in link.joined + link.split_from:
                    self.successors.setdefault(language_hub(earlier, languages), {})[hub] = None
                self.split.update(language_hub(earlier, languages) for earlier in link.split_from)

    def _note_wording(self, record: Record) -> None:
        for field in linked_fields(record):
            about = field_statements(field, "bibliographic", self._links.relationships).about_targets
            self.uses.update({triple.object.value for triple in about if isinstance(triple.object, Literal)})
            if field.tag in _NAMED_IN_A:
                found = targets(field.subfields)
                for uri in found.authorities + found.things:
                    self.captions.setdefault(uri.value, clean(heading_label(tidy(field.first("a")))))
            elif field.tag[0] == "6" and not self._links.main_term and (whole := _subdivided_subject(field)):
                subject, caption = whole
                if self.captions.setdefault(subject, caption).casefold() != caption.casefold():
                    self.captions[subject] = ""


@lru_cache(maxsize=1 << 15)
def _subdivided_subject(field: Field) -> tuple[str, str] | None:
    """Its URI and its heading, if it has just one $0 and that is the whole heading's."""
    if not field.values("vxyz") or without_inner(field)[1]:
        return None
    authorities, named = targets(field.subfields).authorities, access_point(*field)
    return (authorities[0].value, clean(heading_label(named[1].label))) if len(authorities) == 1 and named else None
