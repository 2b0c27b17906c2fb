"""A likely correction for a heading that a file lacks."""

from enrich.matching.rules import Rules, has
from enrich.matching.scoring import weigh_candidates
from enrich.matching.verdict import is_offered
from reconcilers.model import Answer, Entity, Query


def likely_correction(query: Query, answer: Answer, rules: Rules) -> Entity | None:
    """The record that the heading seems to misspell or misword, unless another is as likely."""
    offered = [each for each in weigh_candidates(query, answer, rules)[0] if is_offered(each, rules)]
    if not offered or has(offered[0].reasons, "other_kind"):
        return None
    return offered[0].entity if len(offered) == 1 or offered[0].points > offered[1].points else None
