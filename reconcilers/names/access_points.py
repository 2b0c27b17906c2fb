"""Turn the subfields of a MARC heading into a Form, by the table in config/access-points.toml."""

import re
import unicodedata
from collections.abc import Iterable

from reconcilers.common.config import rule_table
from reconcilers.model import Form, Kind

_INVISIBLE = dict.fromkeys(map(ord, "\u0098\u009c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\ufeff"))
# A full stop after an initial or a usual abbreviation belongs to the heading; any other only closes the field.
_ABBREVIATED = re.compile(r"(?:\b\w|\b(?:[JS]r|Inc|Ltd|Co|Corp|Bros|Dept|etc|cent|Mrs?|St|Esq)|\.\.)\.$")
_FAMILY = re.compile(r"(?i)\bfamily\b|家族$")


def tidy(text: str) -> str:
    """Composed, with single spaces, and without the punctuation that only separates it from what follows."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = " ".join(text.split()).rstrip(" ,;:/=，；：、。")
    if text.endswith(".") and (text[-2:-1] >= "\u2e80" or text[-2:-1].isdigit() or not _ABBREVIATED.search(text)):
        text = text[:-1].rstrip(" ,")
    return text


def access_point(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> tuple[Kind, Form] | None:
    """What a 1XX, 240, 4XX, 5XX, 6XX, 7XX or 8XX heading names, and how. None when the field holds no heading."""
    table = rule_table("access-points")
    rule = table["fields"].get(tag[1:])
    if rule is None:
        return None
    # In a series added entry $v is the volume and $x the ISSN.
    subdividing = "" if tag[0] == "8" else table["subdivisions"]
    name: list[str] = []
    dates: list[str] = []
    title: list[str] = []
    subdivisions: list[str] = []
    in_title = rule["kind"] == Kind.WORK
    for code, value in subfields:
        if not code or not value.strip():
            continue
        # $k without $t begins a title too: `Bach, Johann Sebastian. $k Selections`.
        in_title = in_title or (code in "tk" and "title" in rule)
        if code in subdividing:
            subdivisions.append(tidy(value))
        elif in_title:
            if code in rule["title"]:
                title.append(value)
        elif code == rule.get("dates"):
            dates.append(value)
        elif code in rule.get("name", ""):
            name.append(value)
    form = Form(tidy(" ".join(name)), tidy(" ".join(dates)))
    kind = Kind(rule["kind"])
    if title:
        kind, form = Kind.WORK, Form(tidy(" ".join(title)), creator=form.label)
    elif kind is Kind.PERSON and (indicators[:1] == "3" or _FAMILY.search(form.text)):
        kind, form = Kind.FAMILY, Form(tidy(" ".join(name + dates)))
    if subdivisions:
        main_term = form._replace(creator="").label
        form = Form("--".join(filter(None, [main_term, *subdivisions])), creator=form.creator)
    return (kind, form) if form.text else None
