"""Choose the hub for one record's mention of a work, and say why."""

from itertools import product
from typing import NamedTuple

from enrich.headings.model import Heading, Use
from enrich.identify.reconciliation import Reconciliation
from enrich.links.model import Outcome
from enrich.marc.field import Field
from enrich.model import Candidate, Match, Reason, Status
from enrich.works.creators import identities, is_identity
from enrich.works.hubs.clusters import Assignment, Doubt, HubRegister
from enrich.works.hubs.keys import title_key
from enrich.works.hubs.mentions import Mention, held_hubs, mention_of
from enrich.works.hubs.uris import SOURCE, Key, mint, split_hub
from enrich.works.search import NO_MATCH, Work
from enrich.works.titles import unstated_language
from reconcilers.model import Entity, Form, Kind, Query


class Hub(NamedTuple):
    uri: str
    form: Form
    reason: Reason
    doubt: Doubt | None = None
    withheld: bool = False
    """Whether it waits for the answer to its question."""
    same_as: str = ""
    """A URI from elsewhere that a cataloguer gave as the answer."""

    def outcome(self, field: Field, written: str, *, is_new: bool) -> Outcome:
        """The row for links.csv, which is a question when the hub is in doubt."""
        heading = _heading(self.uri, self.form, field)
        identifiers = () if self.withheld else (written,)
        if self.doubt:
            candidates = tuple(_candidate(uri, form, 0.5) for uri, form in self.doubt.others)
            return Outcome(heading, Match(Status.REVIEW, (self.doubt.reason,), candidates, identifiers=identifiers))
        chosen = _candidate(written, self.form, 1.0)
        status = Status.LINKED if is_new else Status.KEPT
        return Outcome(heading, Match(status, (self.reason,), chosen=chosen, identifiers=identifiers))


def _heading(uri: str, form: Form, field: Field) -> Heading:
    """A decision is about the hub, however a record words it, so its URI is what is asked."""
    return Heading(field, "bibliographic", Use.WORK, form.label, Query(Kind.WORK, (Form(uri),), SOURCE))


def _candidate(uri: str, form: Form, score: float) -> Candidate:
    return Candidate(Entity(SOURCE, uri, Kind.WORK, form), score, (), form)


def hub_of(work: Work, reconciliation: Reconciliation, register: HubRegister) -> Hub | None:
    base = reconciliation.settings.works.hub_base
    mention, held = mention_of(work), held_hubs(work, base)
    minted = mint(base, mention.key)
    assignment = register.get((mention.key, mention.dates))
    title_alone = not (work.own or mention.key.creator or held)
    if title_alone and not assignment and not work.entity and _is_subject_term(work):
        return None
    if work.own and assignment and not work.cited.languages:
        languages = {unstated_language(work.record)}.intersection(assignment.translations)
        work.cited = work.cited._replace(languages=tuple(languages))
    assignment = assignment or Assignment(minted, mention.form)
    if answered := split_hub(work.match.authority):
        # The cataloguer answered a question about the work's authority with one of the library's hubs.
        hub, work.match = Hub(answered[0], mention.form, work.match.reasons[0]), NO_MATCH
    elif (
        held
        and held[-1] != assignment.hub
        and (assignment.hub in held or not _supersedes(assignment, held[-1], mention, base))
    ):
        doubt = Doubt(
            Reason("works.gathered_elsewhere", (assignment.form.label,)), ((assignment.hub, assignment.form),)
        )
        hub = Hub(held[-1], mention.form, Reason("works.has_hub"), doubt)
        # The record may have its hub by an earlier answer about the one that it would otherwise get.
        if (
            assignment.hub in held
            or _apply_decisions(hub._replace(uri=assignment.hub), work, reconciliation).uri == hub.uri
        ):
            hub = hub._replace(doubt=None)
    else:
        reason = (
            _reason(mention, work) if assignment.hub == minted else Reason("works.gathered", (assignment.form.label,))
        )
        hub = Hub(
            assignment.hub, assignment.form, reason, assignment.doubt, withheld=title_alone and bool(assignment.doubt)
        )
    return _apply_decisions(hub, work, reconciliation)


def _supersedes(assignment: Assignment, earlier: str, mention: Mention, base: str) -> bool:
    """Whether the earlier hub is this record's from before its creator or title was identified.

    The record then gains the new hub beside it, unless the earlier one turns out to have stood for namesakes.
    """
    keys = product((*mention.creators, *mention.names), map(title_key, mention.titles), [mention.key.distinction])
    return not assignment.has_namesakes and earlier in (mint(base, Key(*key)) for key in keys)


def _is_subject_term(work: Work) -> bool:
    """Subject lists such as lcstt enter every work under its title, whether or not it has a creator."""
    field = work.record.field(work.cited.position)
    return field.tag == "630" and field.indicators[1:] != "0"


def _reason(mention: Mention, work: Work) -> Reason:
    if work.cited.generic:
        return Reason("works.by_record", (mention.form.text,))
    if not mention.key.creator:
        return Reason("works.by_uniform_title", (mention.form.text,))
    entry = (
        "by_identity" if identities(work.creator) else "by_bearer" if is_identity(mention.key.creator) else "by_name"
    )
    return Reason(f"works.{entry}", (mention.form.creator, mention.form.text))


def _apply_decisions(hub: Hub, work: Work, reconciliation: Reconciliation) -> Hub:
    """Follow cataloguers' merges from hub to hub. In a cycle, the lowest URI wins."""
    visited = [hub]
    while ruling := reconciliation.ruling(_heading(hub.uri, hub.form, Field("758", "  ", ())), work.identified):
        merged = split_hub(ruling.uri)
        if not merged:
            return hub._replace(reason=ruling.reason, doubt=None, withheld=False, same_as=ruling.uri)
        hub = Hub(merged[0], ruling.entity.preferred if ruling.entity else hub.form, ruling.reason)
        if hub.uri in (uris := [earlier.uri for earlier in visited]):
            return min(hub, *visited[uris.index(hub.uri) :], key=lambda one: one.uri)
        visited.append(hub)
    return hub
