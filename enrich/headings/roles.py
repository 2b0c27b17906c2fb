"""Whether a name's role makes it the author or the adapter of a work.

That decides whose work a hub is, so this is frozen, with its own words in config/hub-rules.toml. The roles that are
written in $4 are read by `reconcilers.vocabularies`.
"""

import re
from functools import cache, lru_cache
from typing import Any

from enrich.headings.frozen_text import lookup_key, trimmed
from enrich.marc.field import Field
from reconcilers.common.config import rule_table

_LONGEST_STATEMENT = 200
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U000323af]")
_RELATOR_URI = re.compile(r"(?i)id\.loc\.gov/vocabulary/relators/([a-z]{3})(?:\.html)?[/ .,;]*$")
_CONJUNCTION = re.compile(r",?\s+and\s|[&/;+]")
_LEVEL = re.compile(r" \((?:work|expression|manifestation|item)\)$")
_KIND_OF_AGENT = re.compile(r"\b(?:person|family|corporate body|collective agent)\b")


def is_author(field: Field) -> bool:
    """Whether an added entry may be the work's creator: it says so, or states no role."""
    if field.values("ti5"):
        return False
    return "author" in _roles(field) or not (_statements(field) or field.values("4"))


def is_adapter(field: Field) -> bool:
    if field.values("t") or not field.values("ej4"):
        return False
    return "adapter" in _roles(field) or any(words in _rules()["retellers"] for words in _statements(field))


def _rules() -> dict[str, Any]:
    rules: dict[str, Any] = rule_table("hub-rules")["roles"]
    return rules


@cache
def _role_by_word(section: str) -> dict[str, str]:
    """`author`, `adapter` or `other`, for each word of `codes`, `english`, `rda` or `chinese`."""
    lists = _rules()[section].items()
    return {word: role for role, words in lists for word in (words.split() if isinstance(words, str) else words)}


def _statements(field: Field) -> list[str]:
    return [words for words in map(trimmed, field.values("j" if field.tag[1:] == "11" else "e")) if words]


def _roles(field: Field) -> set[str]:
    roles = {role for words in _statements(field) for role in _roles_in(words)}
    for value in field.values("4"):
        uri = _RELATOR_URI.search(value)
        role = _role_by_word("codes").get(lookup_key(uri[1] if uri else value))
        roles.update([role] if role else _roles_in(value))
    return roles


@lru_cache(maxsize=4096)
def _roles_in(statement: str) -> tuple[str, ...]:
    key = lookup_key(statement)
    if len(key) > _LONGEST_STATEMENT:
        return ()
    if _HAN.search(key):
        key = key.translate({ord(pair[0]): pair[1] for pair in _rules()["characters"].split()})
        parts = re.split(rf"[\W{_rules()['chinese_conjunctions']}]+", key)
        return tuple(role for part in parts for role in _chinese_roles(part))
    return _english_roles(key) or tuple(role for part in _CONJUNCTION.split(key) for role in _english_roles(part))


def _english_roles(words: str) -> tuple[str, ...]:
    if role := _english_role(words):
        return (role,)
    # After a comma may stand a word that takes the role back (`author, attributed`), so all must be known.
    roles = tuple(map(_english_role, words.split(",")))
    return roles if all(roles) else ()


def _english_role(words: str) -> str:
    words = words.strip(" ,")
    for prefix in _rules()["english_prefixes"]:
        words = words.removeprefix(prefix)
    if role := _role_by_word("english").get(_LEVEL.sub("", words)):
        return role
    designator = re.sub(r"^(?:has|is) ", "", words)
    rda = _role_by_word("rda")
    return rda.get(designator) or rda.get(_KIND_OF_AGENT.sub("agent", designator, count=1), "")


def _chinese_roles(text: str) -> list[str]:
    """The roles in a run of words, when every character of it is accounted for."""
    known = _role_by_word("chinese")
    if text in known:
        return [known[text]]
    pieces = (known.keys() - _rules()["chinese_alone"].split()) | set(_rules()["chinese_affixes"].split())
    # The reading in the fewest words wins: 編著 is one word, and is not an editor and an author.
    readings: dict[int, list[str]] = {0: []}
    for end in range(1, len(text) + 1):
        if ways := [[*read, text[start:end]] for start, read in readings.items() if text[start:end] in pieces]:
            readings[end] = min(ways, key=len)
    return [known[word] for word in readings.get(len(text), []) if word in known]
