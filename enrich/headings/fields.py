"""Turn one field into a Heading, by the table in config/headings.toml."""

from functools import cache
from typing import NamedTuple

from enrich.headings.model import Heading, Use
from enrich.marc.field import Field
from enrich.model import Reason, SeveralTerms
from reconcilers import identifiers
from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind, Query
from reconcilers.names.access_points import access_point, tidy

_VOCABULARIES = rule_table("headings")["vocabularies"]
NAME_KINDS = frozenset(map(Kind, _VOCABULARIES["name_kinds"]))
LONGEST_HEADING = 2_000


class Rule(NamedTuple):
    use: Use
    vocabulary: str
    terms: str
    kind: Kind
    kinds: dict[str, str]


class Surroundings(NamedTuple):
    """What a heading takes from the rest of its record."""

    paired: Field | None = None
    """Its 880, under the field's own tag."""
    creator: Field | None = None
    """For a 240, the record's 1XX."""
    paired_creator: Field | None = None
    vocabulary: str = ""
    """The subject vocabulary that an authority record belongs to."""
    subjects_only: bool = False
    """Whether an authority record's heading serves only as a subject, as a mountain's does."""
    described: Query | None = None
    """An authority record's own heading, if it has a 5XX."""


@cache
def field_rules(format: str) -> dict[str, Rule]:
    table = rule_table("headings")
    return {
        tag: Rule(
            Use(rule["use"]),
            rule.get("vocabulary", ""),
            rule.get("terms", ""),
            Kind(rule.get("kind", "unknown")),
            rule.get("kinds", {}),
        )
        for rule in table[format] + table["both"]
        for tag in rule["tags"]
    }


def heading_of(field: Field, format: str, around: Surroundings) -> Heading:
    rule = field_rules(format)[field.tag]
    kind, form, obstacle = _terms(field, rule) if rule.terms else _access_point(field, around.creator)
    present = known_identifiers(field)
    if len(form.label) > LONGEST_HEADING:
        form, obstacle = Form(f"{form.label[:80]}…"), Reason("heading.too_long", (f"{LONGEST_HEADING:,}",))
    if obstacle:
        return Heading(field, format, rule.use, form.label, None, present, obstacle)
    forms: tuple[Form, ...] = (form,)
    if around.paired and not rule.terms:
        _, other, unreadable = _access_point(around.paired, around.paired_creator or around.creator)
        if not unreadable and other != form and len(other.label) <= LONGEST_HEADING:
            forms = (form, other)
    vocabulary = _vocabulary(field, rule, kind, around)
    if not vocabulary and kind not in NAME_KINDS and rule.use is not Use.ENTRY:
        return Heading(field, format, rule.use, form.label, None, present, Reason("heading.no_vocabulary"))
    return Heading(field, format, rule.use, form.label, Query(kind, forms, vocabulary), present)


def known_identifiers(field: Field) -> tuple[str, ...]:
    """What a field's $0 and $1 say, each once: canonical URIs, and control numbers of no known scheme."""
    values = field.values("01")
    if not values:
        return ()
    found = (identifiers.canonical(value) or identifiers.control_number(value) for value in values)
    return tuple(dict.fromkeys(filter(None, found)))


def source_name(code: str) -> str:
    """The source that a $2 names. Real ones come with a full stop, or an edition or language after a slash."""
    code = code.partition("/")[0].strip(" .,;").lower()
    name: str = _VOCABULARIES["codes"].get(code, code)
    return name


def _access_point(field: Field, creator: Field | None) -> tuple[Kind, Form, Reason | None]:
    found = access_point(field.tag, field.indicators, field.subfields)
    codes = [code for code, _ in field.subfields]
    if found is None or "a" not in codes:
        return Kind.UNKNOWN, found[1] if found else Form(""), Reason("heading.empty")
    kind, form = found
    if creator and (author := access_point(creator.tag, creator.indicators, creator.subfields)):
        form = form._replace(creator=author[1].label)
    if codes.count("a") > 1:
        return kind, form, SeveralTerms("heading.several_terms")
    return kind, form, Reason("heading.damaged") if "\ufffd" in form.label else None


def _terms(field: Field, rule: Rule) -> tuple[Kind, Form, Reason | None]:
    terms = [term for term in map(tidy, field.values(rule.terms)) if term]
    kind = Kind(rule.kinds.get(field.indicators[:1], rule.kind))
    if len(terms) == 1:
        return kind, Form(terms[0]), None
    if terms:
        return kind, Form("; ".join(terms)), SeveralTerms("heading.several_terms")
    return kind, Form("; ".join(field.values("bcl"))), Reason("heading.empty")


def _vocabulary(field: Field, rule: Rule, kind: Kind, around: Surroundings) -> str:
    if rule.vocabulary == "record":
        # LC's name records also say "LCSH" in 008/11; their names may be in any name file all the same.
        in_name_file = kind in NAME_KINDS and around.vocabulary in _VOCABULARIES["names_from"]
        is_subject = around.subjects_only or (kind in (Kind.PLACE, Kind.FAMILY) and rule.use is Use.RELATED)
        return "" if in_name_file and not is_subject else around.vocabulary
    by_indicator: str = _VOCABULARIES["indicator"].get(field.indicators[1:2], "")
    if rule.vocabulary == "indicator" and by_indicator:
        return by_indicator
    return source_name(field.first("2"))
