"""Headings and candidates for the matcher's tests."""

from enrich.matching.verdict import Rules, judge, weigh
from enrich.model import Context
from reconcilers.model import Answer, Entity, Form, Kind, Query

RULES = Rules.load({})


def entity(label, kind=Kind.PERSON, source="lcnaf", variants=(), creator="", **facts):
    uri = facts.pop("uri", f"https://example.org/{source}/{label}")
    return Entity(source, uri, kind, Form(label, creator=creator), tuple(map(Form, variants)), **facts)


def query(heading, kind=Kind.PERSON, vocabulary=""):
    forms = [heading] if isinstance(heading, str | Form) else heading
    return Query(kind, tuple(Form(form) if isinstance(form, str) else form for form in forms), vocabulary)


def verdict(heading, *candidates, kind=Kind.PERSON, vocabulary="", complete=True, usage=None, **context):
    entities = tuple(entity(each, kind) if isinstance(each, str) else each for each in candidates)
    weighing = weigh(query(heading, kind, vocabulary), Answer(entities, complete=complete, usage=usage), RULES)
    return judge(weighing, Context(**context), RULES)


def linked(found):
    """The heading that was linked to, or nothing."""
    return found.candidates[0].entity.preferred.label if found.status == "linked" else None


def evidence(found):
    reasons = found.reasons + (found.candidates[0].reasons if found.candidates else ())
    assert all(reason.text() and reason.text("zh-TW") for reason in reasons)
    return {reason.key.removeprefix("evidence.") for reason in reasons}
