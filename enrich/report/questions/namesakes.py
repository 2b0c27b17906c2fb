"""What tells a candidate from the others that bear its name."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from enrich.model import Candidate
from enrich.report.questions.phrases import life
from reconcilers.common.config import rule_table
from reconcilers.model import Entity

_NOT_A_WORK = re.compile("|".join(rule_table("namesakes")["not_a_work"]), re.IGNORECASE)


def _facts(entity: Entity) -> tuple[Sequence[str], ...]:
    titles = sorted(entity.titles, key=lambda title: bool(_NOT_A_WORK.match(title)))
    variants = [form.text for form in entity.variants]
    return [life(entity)], (*entity.occupations, *entity.activities), titles, entity.affiliations, variants


def distinguishing_facts(entity: Entity, candidates: Sequence[Candidate]) -> list[list[str]]:
    """Its dates, occupations, titles, affiliations and variants. In each list, what no other candidate has is first."""
    others = [_facts(other.entity) for other in candidates if other.entity.uri != entity.uri]
    shared = {fact for facts in others for kind in facts for fact in kind}
    shared.update(candidate.matched.text for candidate in candidates)
    return [sorted(filter(None, dict.fromkeys(kind)), key=shared.__contains__) for kind in _facts(entity)]


def facts_line(entity: Entity, candidates: Sequence[Candidate]) -> str:
    """For a line that may be cut short: one fact of each kind, and then the next of each."""
    rounds = zip_longest(*(facts[:3] for facts in distinguishing_facts(entity, candidates)))
    return "; ".join(fact for facts in rounds for fact in facts if fact)
