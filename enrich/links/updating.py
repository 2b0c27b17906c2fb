"""Rewording a heading as its authority's preferred form, for `--update-headings`.

A source gives its heading as plain text, so the subfields have to be worked out. Where they cannot be, nothing changes.
"""

import re

from enrich.headings.model import Heading, Use
from enrich.headings.uris import authority_uri, same
from enrich.links.subfielding import body_subfields, meeting_subfields, person_subfields
from enrich.marc.field import Field, Subfield
from enrich.model import Candidate, Match, Status
from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind
from reconcilers.names.access_points import access_point, tidy

_HAN = re.compile(r"[\u2e80-\u9fff\U00020000-\U0003ffff]")
_LATIN = re.compile(r"[A-Za-z]")
_SUBDIVISIONS = "vxyz"


def updated_field(heading: Heading, match: Match) -> Field | None:
    """The field in the preferred form, with its roles, numbering, control subfields and closing punctuation.

    None when it is in that form already, or cannot be put into it safely.
    """
    field, chosen = heading.field, match.chosen
    if chosen is None or heading.query is None or not _may_reword(heading, match, chosen):
        return None
    written, preferred = heading.query.forms[0], chosen.entity.preferred
    if _script(written.text) != _script(preferred.text):
        return None
    places = _heading_places(heading)
    old = [field.subfields[place] for place in places]
    new = _reworded(heading, old, chosen) if old else None
    if not new or _words(new) == _words(old) or places != list(range(places[0], places[-1] + 1)):
        return None
    following = field.subfields[places[-1] + 1 :]
    new[-1] = (new[-1][0], _closed(tidy(new[-1][1]), old[-1][1], following[0][0] if following else "", heading))
    updated = field._replace(subfields=(*field.subfields[: places[0]], *new, *following))
    return updated if updated != field else None


def _may_reword(heading: Heading, match: Match, chosen: Candidate) -> bool:
    entity = chosen.entity
    if chosen.is_preferred_form or heading.use in (Use.OWN, Use.WORK) or not same(match.authority, entity.uri):
        return False
    if heading.query and entity.kind not in (heading.query.kind, Kind.UNKNOWN) and "--" not in heading.text:
        return False
    if match.status is Status.LINKED and chosen.reasons and not authority_uri(heading.field):
        return True
    # Here an identifier did the matching. If it is wrong, rewording would turn the heading into someone else's.
    forms = {_name(form) for form in (entity.preferred, *entity.variants)}
    known = heading.query is not None and _name(heading.query.forms[0]) in forms
    return known and match.status in (Status.LINKED, Status.KEPT) and _same_years(heading.text, entity.preferred.label)


def _name(form: Form) -> str:
    return re.sub(r"[\W\d_]+", "", form.creator + form.text).casefold()


def _same_years(written: str, preferred: str) -> bool:
    years, established = (set(re.findall(r"\d{3,4}", text)) for text in (written, preferred))
    return not years or not established or not years.isdisjoint(established)


def _script(text: str) -> str:
    return "han" if _HAN.match(text.lstrip("([（")) else "latin" if _LATIN.search(text) else "other"


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text).casefold()


def _words(subfields: list[Subfield]) -> str:
    """Without the punctuation between subfields, and the brackets that older records put round a dynasty."""
    return " ".join(tidy(value).strip("()[]（）") for _, value in subfields).replace("|", "")


def _heading_places(heading: Heading) -> list[int]:
    field = heading.field
    if heading.use is Use.ATTRIBUTE:
        codes = "a"
    else:
        rule = rule_table("access-points")["fields"].get(field.tag[1:], {})
        codes = "".join(rule.get(part, "") for part in ("name", "dates", "title"))
        codes += "" if heading.use is Use.SERIES else _SUBDIVISIONS
    return [place for place, (code, _) in enumerate(field.subfields) if code and code in codes]


def _reworded(heading: Heading, old: list[Subfield], chosen: Candidate) -> list[Subfield] | None:
    preferred = chosen.entity.preferred
    main = [subfield for subfield in old if subfield[0] not in _SUBDIVISIONS]
    subdivisions = old[len(main) :]
    main_text, *parts = preferred.text.split("--")
    if heading.use is Use.ATTRIBUTE:
        return [("a", preferred.label)]
    if old[: len(main)] != main or not main:
        return None
    # Only the field can say whether a subdivision is a topic, a place, a period or a form.
    codes = {_key(value): code for code, value in subdivisions}
    if not all(_key(part) in codes for part in parts):
        return None
    kept = _unmatched_subdivisions(main, subdivisions, chosen.matched)
    new = _main_heading(heading, main, preferred._replace(text=main_text), chosen.entity.kind if not parts else None)
    if new is None or kept is None:
        return None
    return [*new, *((codes[_key(part)], part) for part in parts), *kept]


def _unmatched_subdivisions(main: list[Subfield], subdivisions: list[Subfield], matched: Form) -> list[Subfield] | None:
    """Those that stay because only the main term was linked. None when it is not clear which did match."""
    count = matched.text.count("--")
    if count == len(subdivisions) or _key(matched.label) == _key(_words(main + subdivisions)):
        return []
    return subdivisions[count:] if _key(matched.label) == _key(_words(main + subdivisions[:count])) else None


def _main_heading(heading: Heading, old: list[Subfield], form: Form, kind: Kind | None) -> list[Subfield] | None:
    field = heading.field
    found = access_point(field.tag, field.indicators, old)
    if found is None or kind not in (None, Kind.UNKNOWN, found[0]):
        return None
    if _key(found[1].label) == _key(form.label) and tidy(found[1].label) == tidy(form.label):
        return [*old[:-1], (old[-1][0], tidy(old[-1][1]))]
    if found[0] is not Kind.WORK:
        return None if form.creator else _name_subfields(field, found[0], old, form)
    start = next((place for place, (code, _) in enumerate(old) if code in "tk"), 0) if form.creator else 0
    if field.tag[1:] in ("30", "40"):
        # A count of characters that do not file would be wrong for another title.
        skips = (
            field.indicators[1:] if field.tag in ("240", "830") or heading.format == "authority" else field.indicators
        )
        fits = skips[:1] in "0 " and (field.tag == "240" or not form.creator)
        return _title_subfields("a", old, form.text) if fits else None
    creator = access_point(field.tag, field.indicators, old[:start])
    name = _name_subfields(field, creator[0], old[:start], Form(form.creator)) if creator else None
    title = _title_subfields("t", old[start:], form.text)
    if name is None or title is None:
        return None
    code, value = name[-1]
    return [*name[:-1], (code, value if value.endswith((".", "-")) or _HAN.match(value) else f"{value}."), *title]


def _name_subfields(field: Field, kind: Kind, old: list[Subfield], form: Form) -> list[Subfield] | None:
    if kind is Kind.PERSON:
        return person_subfields(form, field.indicators[:1], old)
    if kind is Kind.ORGANIZATION:
        return body_subfields(form.label, field.indicators[:1], old)
    if kind is Kind.MEETING:
        return meeting_subfields(form.label)
    # A family's or an event's dates and place have subfields of their own.
    has_more = kind in (Kind.FAMILY, Kind.EVENT) and "(" in form.label
    return None if has_more else [("a", form.label)]


def _title_subfields(code: str, old: list[Subfield], title: str) -> list[Subfield] | None:
    if " ".join(value.strip() for _, value in old).rstrip(" .,;") == title.rstrip("."):
        return old
    # After a full stop or a comma there may be a part, a language or a medium, and in brackets a treaty's date.
    return None if re.search(r"[.,。] ?\S|\(\d", title) else [(code, title)]


def _closed(text: str, old: str, next_code: str, heading: Heading) -> str:
    """The new last subfield, ending as the old one did."""
    old = old.rstrip()
    mark = ending[0] if (ending := re.search(r"(?: ?[,;:]|[.，。])$", old)) else ""
    if (
        not mark
        and old.endswith(("-", ")", "?"))
        and not _HAN.search(heading.text)
        and heading.use is not Use.ATTRIBUTE
    ):
        # An open date or a bracket took the place of the closing mark.
        role = "j" if heading.field.tag[1:] == "11" else "e"
        closes = heading.format == "bibliographic" and heading.field.tag != "240"
        mark = "," if next_code == role else "." if closes else ""
    if text.endswith("-") and mark in (",", "."):
        return text
    return text if mark == "." and text.endswith((".", ")", "?", "!")) else text + mark
