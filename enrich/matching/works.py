"""A work against one candidate: the whole title and the creator must both agree."""

from enrich.matching.long_shots import may_be_anything
from enrich.matching.persons import compare_person
from enrich.matching.rules import Rules, has, points
from enrich.matching.terms import compare_term
from enrich.model import Reason
from reconcilers.model import Entity, Form, Kind, Query
from reconcilers.names.folding import fold, spelling
from reconcilers.names.han import has_han, same_characters
from reconcilers.names.terms import is_generic_title, names_a_form, without_article


def _same_title(title: str, other: str) -> bool:
    if without_article(fold(title)) != without_article(fold(other)):
        return False
    return not has_han(title) or same_characters(spelling(title)[::-1], spelling(other)[::-1])


def _creator(query: Query, entity: Entity, rules: Rules) -> Reason:
    ours = tuple(Form(form.creator) for form in query.forms if form.creator)
    theirs = [Form(form.creator) for form in (entity.preferred, *entity.variants) if form.creator]
    if not ours or not theirs:
        return rules.reason("title_alone")
    shown = theirs[0].text
    if any(spelling(a.text) == spelling(b.text) for a in ours for b in theirs):
        return rules.reason("creator_agrees", shown)
    creator = Entity(entity.source, "", Kind.PERSON, theirs[0], tuple(theirs[1:]))
    reasons, _ = compare_person(Query(Kind.PERSON, ours), creator, rules)
    if not reasons:
        # A name in another script may be the same person's.
        comparable = {has_han(form.text) for form in ours} & {has_han(form.text) for form in theirs}
        return rules.reason("creator_differs", shown) if comparable else rules.reason("title_alone")
    # With the title agreeing, a creator needs no dates: it is enough that nothing speaks against him.
    telling = [reason for reason in reasons if not has([reason], "only_heading_dated", "qualifier_missing")]
    if points(telling) < rules["review"]:
        return rules.reason("creator_differs", shown)
    doubtful = points(telling) < -0.1 or has(telling, *rules.doubts)
    return rules.reason("creator_resembles" if doubtful else "creator_agrees", shown)


def compare_work(query: Query, entity: Entity, rules: Rules) -> tuple[list[Reason], Form]:
    """The evidence, and the candidate's form that came closest. No evidence means that they are unrelated."""
    heading = query.forms[0]
    # A uniform title is established whole, so in its own vocabulary its exact form is enough.
    if query.vocabulary == entity.source:
        reasons, form = compare_term(query, entity, rules)
        exact = has(reasons, "same_heading", "same_wording", "variant_heading")
        if reasons and not heading.creator and "(" not in heading.text and is_generic_title(heading.text):
            reasons.append(rules.reason("generic_title", heading.text))
        if exact or not (heading.creator or entity.preferred.creator):
            return reasons, form
    forms = (entity.preferred, *entity.variants)
    matching = [form for form in forms if any(_same_title(ours.text, form.text) for ours in query.forms)]
    if not matching:
        return [], entity.preferred
    # Symphonies, or a subject list's Jazz, is nobody's work in particular.
    one_has_creator = bool(heading.creator) != any(form.creator for form in forms)
    if one_has_creator and (names_a_form(matching[0].text) or (heading.creator and may_be_anything(query, entity))):
        return [], entity.preferred
    reasons = [rules.reason("same_title", matching[0].text), _creator(query, entity, rules)]
    if is_generic_title(matching[0].text):
        reasons.append(rules.reason("generic_title", matching[0].text))
    return reasons, matching[0]
