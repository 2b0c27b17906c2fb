"""From a source's candidates to a verdict: `weigh` once for each distinct heading, `judge` for each record."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from enrich.matching.comparison import is_personal
from enrich.matching.contradiction import contradiction
from enrich.matching.corroboration import corroborate, earliest_birth
from enrich.matching.dates import compare_lives, describe_life, lives_of, stated_life
from enrich.matching.duplicates import twins
from enrich.matching.evidence import Evidence
from enrich.matching.persons import is_bare
from enrich.matching.rules import Rules, has
from enrich.matching.scoring import Weighed, bearers, ranked, weigh_candidates, with_sole_bearer_credited
from enrich.model import Candidate, Context, Reason, Status, Verdict
from reconcilers.model import AGENTS, Answer, Kind, Query
from reconcilers.names.parts import is_subdivided
from reconcilers.names.persons import parse_person

__all__ = ["Rules", "Weighing", "considered", "contradiction", "is_bare", "judge", "weigh"]

_BY_RECORD: tuple[Evidence, ...] = ("title_agrees", "isbn_agrees", "coauthor_agrees")


class Weighing(NamedTuple):
    query: Query
    candidates: tuple[Weighed, ...]
    complete: bool
    verdict: Verdict
    """The verdict when the record adds nothing."""
    needs_record: bool
    """False when no record could change the verdict."""
    births: tuple[int | None, ...] = ()
    """Each candidate's year of birth, when a record is needed."""


def _score(points: float) -> float:
    return round(1 / (1 + math.exp(-max(-30, min(30, points)))), 3)


def _reason_to_review(query: Query, candidates: Sequence[Weighed], complete: bool, rules: Rules) -> Reason | None:
    """Why the best candidate cannot be linked unaided."""
    best = candidates[0]
    personal = is_personal(query, best.entity)
    if len(candidates) > 1:
        rivals = [each for each in candidates[1:] if each.points >= rules["link"]] if personal else []
        for rival in rivals:
            if twins([best.entity, rival.entity]):
                return rules.reason("twins", best.entity.preferred.label, rival.entity.preferred.label)
        if round(best.points - candidates[1].points, 3) < rules["margin"]:
            return rules.reason("close_runner_up", candidates[1].entity.preferred.label)
    if best.points < rules["link"] or has(best.reasons, *rules.doubts):
        return rules.reason("bare_name" if best.points < rules["link"] and is_bare(query) else "not_sure")
    if has(best.reasons, *rules.need_dates) and not has(best.reasons, "year_agrees", "both_years_agree"):
        return rules.reason("needs_dates")
    if not complete and not has(best.reasons, "same_heading", "same_wording", "both_years_agree", *_BY_RECORD):
        exact = best.is_preferred_form and has(best.reasons, "year_agrees", "established_form", "creator_agrees")
        return None if exact else rules.reason("more_bearers")
    return None


def _decide(query: Query, candidates: Sequence[Weighed], complete: bool, rules: Rules) -> Verdict:
    shown = [each for each in candidates if each.points >= rules["review"]]
    if not shown:
        return Verdict(Status.UNMATCHED, (), _ruled_out(candidates, rules))
    doubt = _reason_to_review(query, shown, complete, rules)
    offered = tuple(
        [
            Candidate(each.entity, _score(each.points), each.reasons, each.matched, each.is_preferred_form)
            for each in shown[: int(rules["most_candidates"])]
        ]
    )
    return Verdict(Status.REVIEW, offered, (doubt,)) if doubt else Verdict(Status.LINKED, offered)


def _ruled_out(candidates: Sequence[Weighed], rules: Rules) -> tuple[Reason, ...]:
    """When the name is in the file but is someone else's, a cataloguer will want to know why."""
    for each in candidates:
        if each.reasons[0].weight > 0:
            against = min(each.reasons, key=lambda reason: reason.weight)
            return rules.reason("ruled_out", each.entity.preferred.label), against
    return ()


def weigh(query: Query, answer: Answer, rules: Rules) -> Weighing:
    # An uncontrolled name (720) does not say that it is a person's, and must not escape the care that persons get.
    if query.kind is Kind.UNKNOWN and answer.entities and all(each.kind is Kind.PERSON for each in answer.entities):
        query = query._replace(kind=Kind.PERSON)
    candidates, remarks = weigh_candidates(query, answer, rules)
    verdict = _decide(query, candidates, answer.complete, rules)
    if remarks and verdict.status is not Status.LINKED:
        verdict = verdict._replace(reasons=(*verdict.reasons, *remarks))
    if query.kind not in AGENTS or not candidates or is_subdivided(query.forms[0]):
        return Weighing(query, tuple(candidates), answer.complete, verdict, needs_record=False)
    if query.kind is Kind.PERSON:
        births = tuple([earliest_birth(each.entity) for each in candidates])
        return Weighing(query, tuple(candidates), answer.complete, verdict, True, births)
    described = any(each.entity.titles or each.entity.isbns or each.entity.associates for each in candidates)
    open_question = described and verdict.status is Status.REVIEW
    return Weighing(query, tuple(candidates), answer.complete, verdict, open_question, (None,) * len(candidates))


def _from_record(weighing: Weighing, at: int, context: Context, rules: Rules) -> list[Reason]:
    candidate = weighing.candidates[at]
    entity = candidate.entity
    reasons = corroborate(entity, weighing.births[at], context, rules)
    if weighing.query.kind is not Kind.PERSON:
        return reasons
    if (context.birth or context.death) and not parse_person(weighing.query.forms[0]).life.has_years:
        known = [life for life in lives_of(entity) if life.has_years]
        if known and (stated := stated_life(context.birth, context.death)):
            shown = f"{context.birth}–{context.death}", describe_life(entity)
            reasons += compare_lives(stated, known, shown, rules)
    return reasons


def _under_control(weighing: Weighing, candidates: list[Weighed], source: str, rules: Rules) -> list[Weighed]:
    """A record made under authority control names the file for its headings, as $2 would."""
    named = bearers(candidates, rules)
    distinguished = not is_bare(weighing.query) or (len(named) == 1 and weighing.complete)
    return [
        each.plus(rules.reason("established_form", source))
        if distinguished
        and each.is_preferred_form
        and each.entity.source == source
        and not has(each.reasons, "established_form")
        else each
        for each in candidates
    ]


def considered(weighing: Weighing, context: Context, rules: Rules) -> Sequence[Weighed]:
    """Every candidate with the record's evidence added, best first, including those that are ruled out."""
    if not weighing.needs_record:
        return weighing.candidates
    evidence = [_from_record(weighing, at, context, rules) for at in range(len(weighing.candidates))]
    open_question = weighing.query.kind is Kind.PERSON and weighing.verdict.status is Status.REVIEW
    controlled = context.controlled_by and open_question
    if not controlled and not any(evidence):
        return weighing.candidates
    candidates = [each.plus(*reasons) for each, reasons in zip(weighing.candidates, evidence, strict=True)]
    if weighing.complete and any(has(reasons, "born_too_late") for reasons in evidence):
        candidates = with_sole_bearer_credited(weighing.query, candidates, rules)
    return ranked(_under_control(weighing, candidates, context.controlled_by, rules) if controlled else candidates)


def judge(weighing: Weighing, context: Context, rules: Rules) -> Verdict:
    candidates = considered(weighing, context, rules)
    if candidates is weighing.candidates:
        return weighing.verdict
    return _decide(weighing.query, candidates, weighing.complete, rules)
