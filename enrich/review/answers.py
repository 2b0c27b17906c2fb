"""Turn a cataloguer's input into a decision."""

import re
import unicodedata
from collections.abc import Sequence

from enrich.decisions.keys import AccessPoint, RecordMark
from enrich.decisions.model import Decision, Question, Scope
from enrich.decisions.store import now
from enrich.headings.vocabularies import other_vocabulary
from enrich.report.questions.phrases import Refusal
from reconcilers import identifiers
from reconcilers.common.config import rule_table
from reconcilers.model import Entity

_NAMED = re.compile(r"([A-Za-z]+)(?: ?(?:ID|id))?[ :]+(.+)")
# Printed in four groups, an ISNI has blanks and an ORCID iD hyphens. Sixteen digits alone could be either.
_GROUPED = {"isni": re.compile(r"(?:\d{4} ){3}\d{3}[\dXx]"), "orcid": re.compile(r"(?:\d{4}-){3}\d{3}[\dXx]")}


class NotAnIdentifier(Refusal):
    def __init__(self, text: str) -> None:
        super().__init__("not_an_identifier", text)


def typed_uri(text: str, question: Question) -> str:
    """The canonical URI of what was typed, if it is well formed and the heading's field may have it."""
    text = unicodedata.normalize("NFKC", text).strip().strip("<>\"'")
    for candidate in question.candidates:
        if identifiers.comparable(text) == identifiers.comparable(candidate.entity.uri):
            return candidate.entity.uri
    uri = _identified(text)
    if not any(_may_link(point, uri) for point in question.points):
        raise Refusal("other_vocabulary", uri, identifiers.scheme_of(uri))
    return uri


def _identified(text: str) -> str:
    if not text.isprintable():
        raise NotAnIdentifier(text)
    if found := identifiers.parse(text) or identifiers.parse(f"https://{text}"):
        return found.uri
    if identifiers.is_uri(text):
        if homes := identifiers.schemes_at(text):
            raise Refusal("malformed", text, homes[0])
        return identifiers.canonical(text)
    declared = [(scheme, text) for scheme, shape in _GROUPED.items() if shape.fullmatch(text)]
    if (named := _NAMED.fullmatch(text)) and _is_scheme(named[1].lower()):
        declared.append((named[1].lower(), named[2]))
    for scheme, value in (*declared, *((scheme, text) for scheme in rule_table("review")["unmistakable"])):
        if found := identifiers.from_code(scheme, value):
            return found.uri
    raise Refusal("malformed", text, declared[0][0]) if declared else NotAnIdentifier(text)


def _is_scheme(word: str) -> bool:
    return any(word in (scheme.name, scheme.code) for scheme in identifiers.schemes().values())


def _may_link(point: AccessPoint, uri: str) -> bool:
    """A field that names its vocabulary takes no $0 from another."""
    return not other_vocabulary(point.kind, point.vocabulary, uri)


def decision_on(
    question: Question, chosen: Entity | None, reviewer: str, records: Sequence[RecordMark], *, only: bool = False
) -> Decision:
    """`chosen` is None for "none of these". With `only`, nothing is said about other records than `records`."""
    scope = Scope.RECORD if only else Scope.SHOWN if question.bare else Scope.HEADING
    offered = tuple(candidate.entity.uri for candidate in question.candidates)
    points = question.points
    if chosen and chosen.uri not in offered:
        points = tuple(point for point in points if _may_link(point, chosen.uri)) or points
    return Decision(
        points,
        scope,
        () if scope is Scope.HEADING else tuple(records),
        chosen.uri if chosen else "",
        chosen if chosen and chosen.preferred.text else None,
        () if chosen else offered[:1] if question.linked else offered,
        reviewer,
        now(),
        question.code if points == question.points else "",
    )
