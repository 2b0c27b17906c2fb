"""Name the work that each record manifests, in 758."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from enrich.headings.context import RecordEvidence
from enrich.headings.model import Heading, Use
from enrich.headings.records import has_headings
from enrich.links.work_758 import work_field
from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.matching.model import Status
from enrich.outcomes import Linked, Outcome, Placed
from reconcilers.access_points import access_point, tidy
from reconcilers.model import Form, Kind, Query

if TYPE_CHECKING:
    from enrich.linker import Linker


def work_heading(record: Record) -> Heading | None:
    creators = record.find("100", "110", "111")
    titles = record.find("240") or record.find("245")
    if not creators or not titles or not (creator := access_point(*creators[0])):
        return None
    form = Form(tidy(" ".join(titles[0].values("anp"))), creator=creator[1].label)
    return Heading(Field("758", "  ", ()), record.kind, Use.WORK, form.label, Query(Kind.WORK, (form,)))


def link_works(results: Sequence[Linked], linker: "Linker") -> None:
    from enrich.linker import Case

    route = linker.sources.route(Query(Kind.WORK, (Form(""),)))
    if not route.authorities and not route.things:
        return
    cases = []
    for linked in results:
        record = linked.record
        if record.kind == "bibliographic" and has_headings(record) and (heading := work_heading(record)):
            asked = linker.settings.works.live
            live = asked == "all" or (asked == "uniform" and bool(record.find("130", "240")))
            cases.append((linked, Case(heading, RecordEvidence(record), live)))
    for (linked, case), match in zip(cases, linker.identify([case for _, case in cases]), strict=True):
        if match.status in (Status.UNMATCHED, Status.SKIPPED):
            continue
        existing = linked.record.find("758")
        if match.status is Status.LINKED:
            if field := work_field(existing, match, linker.settings):
                linked.changes.inserted.append(field)
            else:
                match = match._replace(status=Status.KEPT)
        linked.placed.append(Placed(-1, len(existing) + 1, Outcome(case.heading, match)))
