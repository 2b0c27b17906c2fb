"""Comparing a term in a record with a term in a list."""

import re
import unicodedata
from functools import cache

from reconcilers.common.config import rule_table


def term_key(text: str) -> str:
    """A term without its letter case, full stops, enclosing brackets and closing punctuation."""
    text = unicodedata.normalize("NFKC", text).casefold().replace(".", " ")
    text = " ".join(re.sub(r"\s*\(", " (", text).split()).strip(" ,;:/[]。、")
    return text[1:-1].strip() if re.fullmatch(r"\([^()]*\)", text) else text


def role_key(text: str) -> str:
    """The same for a role or designator, whose Chinese may be in either script."""
    key = term_key(text)
    return key if key.isascii() else key.translate(_characters())


@cache
def _characters() -> dict[int, str]:
    return {ord(pair[0]): pair[1] for pair in rule_table("vocabularies/role-words")["characters"].split()}
