"""Reading the roles in a relator term: `author`, `ed. and tr.`, 編譯, 等奉敕撰."""

import re
from collections import defaultdict
from functools import cache, lru_cache
from typing import NamedTuple

from reconcilers.common.config import rule_table
from reconcilers.model import Kind
from reconcilers.names.han import has_han
from reconcilers.vocabularies.code_lists import code_list
from reconcilers.vocabularies.elements import element_uri, find_element
from reconcilers.vocabularies.wording import role_key

_LONGEST_STATEMENT = 200
_CONJUNCTION = re.compile(r"\s*(?:,?\s+and\s|[&/;+])\s*")
_LEVEL = re.compile(r" \((?:work|expression|manifestation|item)\)$")


class Role(NamedTuple):
    """One role. It has a MARC relator code, an RDA element, or both."""

    code: str
    designator: str = ""
    """The wording to find its RDA element by, where the code alone does not settle it."""
    named: Kind = Kind.PERSON

    @property
    def relator(self) -> str:
        """The relator's URI; empty for a role that only RDA has."""
        return code_list("relators").uri(self.code)

    @property
    def element(self) -> str:
        """The RDA element's URI; empty where RDA has none that says the same."""
        number = rule_table("vocabularies/relators")["rda"].get(self.code)
        if number and not _LEVEL.search(self.designator):
            return element_uri(number)
        is_broader = self.code in rule_table("vocabularies/role-words")["broader_than_rda"]
        return find_element(self.designator, self.named) if self.designator and not is_broader else ""


def role_of_code(code: str) -> Role | None:
    """The role of a current relator code."""
    code = role_key(code)
    return Role(code) if code in code_list("relators").terms else None


@lru_cache(maxsize=4096)
def roles_in(statement: str, named: Kind = Kind.PERSON) -> tuple[tuple[Role, ...], tuple[str, ...]]:
    """The roles that a subfield states, and the parts of it that state no known role."""
    key = role_key(statement)
    if len(key) > _LONGEST_STATEMENT:
        return (), (key,)
    if has_han(key):
        separators = rule_table("vocabularies/role-words")["chinese_conjunctions"]
        parts = {part: _chinese_roles(part) for part in re.split(rf"[\W{separators}]+", key) if part}
    elif whole := _english_roles(key, named):
        parts = {key: whole}
    else:
        parts = {part: _english_roles(part, named) for part in _CONJUNCTION.split(key) if part}
    roles = dict.fromkeys(role for found in parts.values() for role in found)
    return tuple(roles), tuple(part for part, found in parts.items() if not found)


def _english_roles(words: str, named: Kind) -> list[Role]:
    if role := _english_role(words, named):
        return [role]
    # After a comma may stand a word that takes the role back (`author, attributed`), so all must be known.
    listed = [_english_role(part, named) for part in words.split(",")] if "," in words else []
    return list(filter(None, listed)) if all(listed) else []


def _english_role(words: str, named: Kind) -> Role | None:
    words = words.strip(" ,")
    for prefix in rule_table("vocabularies/role-words")["english_prefixes"]:
        words = words.removeprefix(prefix)
    term = _LEVEL.sub("", words)
    if codes := code_list("relators").codes(term):
        return Role(min(codes), words, named)
    if code := _english_words().get(term):
        return Role(code, words, named)
    if element := find_element(words, named):
        return Role(_codes_by_element().get(element, ""), words, named)
    return None


def _chinese_roles(words: str) -> list[Role]:
    """The roles in a run of words, when every character of it is accounted for."""
    table = rule_table("vocabularies/role-words")
    known, alone = _chinese_words(), table["chinese_alone"].split()
    if words in known:
        return [Role(code) for code in known[words]]
    pieces: dict[str, list[str]] = {affix: [] for affix in table["chinese_affixes"].split()}
    pieces |= {word: codes for word, codes in known.items() if word not in alone}
    # The reading in the fewest words wins: 編著 is one word, and is not an editor and an author.
    readings: dict[int, list[str]] = {0: []}
    for end in range(1, len(words) + 1):
        ways = [[*read, words[start:end]] for start, read in readings.items() if words[start:end] in pieces]
        if ways:
            readings[end] = min(ways, key=len)
    return [Role(code) for word in readings.get(len(words), []) for code in pieces[word]]


@cache
def _english_words() -> dict[str, str]:
    return {word: code for code, words in rule_table("vocabularies/role-words")["english"].items() for word in words}


@cache
def _chinese_words() -> dict[str, list[str]]:
    codes = defaultdict(list)
    for code, words in rule_table("vocabularies/role-words")["chinese"].items():
        for word in words.split():
            codes[word].append(code)
    return dict(codes)


@cache
def _codes_by_element() -> dict[str, str]:
    """Where two codes share an element (screenwriter and scenarist), the first in the list is the usual one."""
    return {element_uri(number): code for code, number in reversed(rule_table("vocabularies/relators")["rda"].items())}
