"""Linking the fields that hold a term or code from a closed list: 336, 337, 338, 043 and 377."""

from typing import Any

from enrich.headings.defined import is_defined
from enrich.headings.fields import source_name
from enrich.headings.uris import authority_uri, same
from enrich.marc.field import Field
from enrich.model import Candidate, Conflict, Match, Reason, SeveralTerms, Status
from reconcilers.common.config import rule_table
from reconcilers.identifiers import canonical
from reconcilers.model import Entity, Form, Kind
from reconcilers.vocabularies import CodeList, code_list

_KINDS = {"areas": Kind.PLACE, "languages": Kind.TOPIC}


def closed_list_match(field: Field, format: str) -> Match | None:
    """What the field names, or None when no closed list serves it."""
    match = term_match(field, format)
    if match and (present := authority_uri(field)):
        uri = canonical(present) or present
        agrees = same(match.authority, present)
        return Match(
            Status.KEPT,
            (Reason("links.has_uri"),),
            match.candidates if agrees else (),
            match.chosen if agrees else None,
            uri,
            (uri,),
        )
    return match


def term_match(field: Field, format: str) -> Match | None:
    """The same from its term and code alone, whatever link it has."""
    rule = _rule(field, format)
    if rule is None:
        return None
    if rule["source"] not in rule["sources"]:
        return _declined(Status.SKIPPED, "other_list", rule["source"], field.tag, rule["sources"][0])
    listed = code_list(rule["list"])
    codes = [code for value in field.values(rule["codes"]) if (code := value.strip(" -.,;").lower())]
    terms = [term for value in field.values(rule["terms"]) if (term := value.strip(" .,;"))]
    # Records from Taiwan may give one term in both languages.
    meanings = {listed.codes(term) or term for term in terms}
    if len(codes) > 1 or len(meanings) > 1 or (codes and field.values(rule.get("foreign", ""))):
        return Match(Status.SKIPPED, (SeveralTerms("links.several_terms"),))
    if codes:
        return _coded(codes[0], terms, listed, rule)
    if not terms:
        return _declined(Status.SKIPPED, "no_term")
    fitting = listed.codes(terms[0])
    if len(fitting) == 1:
        return _linked(min(fitting), listed, rule)
    return _declined(Status.UNMATCHED, "ambiguous_term" if fitting else "not_in_list", terms[0], rule["sources"][0])


def _rule(field: Field, format: str) -> dict[str, Any] | None:
    """The rule for the field's tag, with the `source` that its $2 names. None when that is no closed list."""
    rules: dict[str, dict[str, Any]] = rule_table("links")["closed_lists"]
    rule = rules.get(field.tag)
    if rule is None or not is_defined(format, field.tag, "0"):
        return None
    # In 043, $2 speaks only of the local code.
    source = source_name(field.first("2")) if rule["list"] != "areas" else ""
    if not source:
        return {**rule, "source": rule["sources"][0]} if field.indicators[1:] != "7" else None
    return {**rule, "source": source} if any(source in other["sources"] for other in rules.values()) else None


def _coded(code: str, terms: list[str], listed: CodeList, rule: dict[str, Any]) -> Match:
    if code in listed.discontinued:
        return _declined(Status.UNMATCHED, "discontinued", code)
    if terms and (fitting := listed.codes(terms[0])) and code not in fitting:
        return Match(Status.SKIPPED, (Conflict("links.term_and_code", (terms[0], code)),))
    if code not in listed.terms:
        return _declined(Status.UNMATCHED, "not_in_list", code, rule["sources"][0])
    # An unlisted term beside a type's code is a translation. Beside a language's, it may be a narrower language.
    if terms and rule.get("narrower") and not listed.codes(terms[0]):
        return _declined(Status.SKIPPED, "term_unknown", terms[0], code)
    return _linked(code, listed, rule)


def _linked(code: str, listed: CodeList, rule: dict[str, Any]) -> Match:
    source, uri, label = rule["sources"][0], listed.uri(code), Form(listed.terms[code][0])
    if rule["source"] == rule.get("registry"):
        source, uri = rule["source"], listed.registry_uri(code)
    if not uri:
        return _declined(Status.UNMATCHED, "not_in_list", label.text, source)
    reasons = (Reason("links.in_list", (label.text, code, source), 1.0),)
    chosen = Candidate(Entity(source, uri, _KINDS.get(rule["list"], Kind.GENRE), label), 1.0, reasons, label, True)
    return Match(Status.LINKED, reasons, (chosen,), chosen, uri, (uri,))


def _declined(status: Status, entry: str, *values: str) -> Match:
    return Match(status, (Reason(f"links.{entry}", values),))
