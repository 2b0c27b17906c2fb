"""How many people are likely to bear a name: by a loaded file's own counts, or by word lists where it is too small."""

import math
from enum import IntEnum
from functools import cache

from enrich.matching.rules import Rules
from reconcilers.common.config import rule_table
from reconcilers.model import Usage
from reconcilers.names.folding import fold
from reconcilers.names.persons import PersonalName

_SHARE_OF_AN_INITIAL = 0.05
_SHARE_WITH_A_MIDDLE_NAME = 0.15


class Rarity(IntEnum):
    COMMON = 0
    UNCOMMON = 1
    """It needs a little else to speak for it."""
    SEEMS_RARE = 2
    """Nothing shows that it is common, but the file is too small to show that it is rare."""
    RARE = 3


@cache
def _listed() -> tuple[frozenset[str], str, frozenset[str]]:
    chinese = rule_table("chinese")["common"]
    surnames = frozenset(rule_table("names")["common"]["surnames"].split())
    return surnames, fold(chinese["surnames"]), frozenset(fold(chinese["given"]))


def is_common(name: PersonalName) -> bool:
    """Whether the word lists say that many people bear the name, however few of them a file holds."""
    surnames, han_surnames, han_given = _listed()
    if name.han:
        word = "".join(name.words)
        return len(word) < 3 or (len(word) == 3 and word[0] in han_surnames and han_given.issuperset(word[1:]))
    full = [word for word in name.surname + (name.fuller or name.forenames or name.additions) if len(word) > 1]
    surname = name.surname if name.forenames else name.surname[-1:]
    if rule_table("names")["common"]["before_a_place"] in name.particles:
        return len(full) < 2
    # Many characters share each syllable, so a romanised Chinese name stands for many names.
    return len(full) < 2 or (len(full) < 3 and surnames.issuperset(surname)) or bool(name.sounds)


def is_common_original(name: PersonalName) -> bool:
    """For the original of a translated name, where initials are usual: Rowling, J. K. is rare and Smith, J. is not."""
    return is_common(name) and (not name.forenames or bool(name.sounds) or _listed()[0].issuperset(name.surname))


def has_frequent_surname(name: PersonalName, usage: Usage | None, rules: Rules) -> bool:
    counted = usage is not None and usage.surname >= rules["frequent_surname"]
    return counted or (bool(name.forenames) and _listed()[0].issuperset(name.surname))


def _bearers_in_a_million(usage: Usage) -> float:
    """The name itself is counted, so a small file can never show that it is rare.

    Surnames and forenames go together by language, which the square root allows for.
    """
    shares = [(count + 1) / usage.people if count else _SHARE_OF_AN_INITIAL for count in usage.forenames]
    middle = _SHARE_WITH_A_MIDDLE_NAME if len(shares) > 1 else 1
    return 1e6 * max(usage.surname, 1) / usage.people * math.sqrt(min(shares)) * middle


def rarity(name: PersonalName, usage: Usage | None, rules: Rules) -> Rarity:
    """`usage` is that of this name's words."""
    if not usage or not usage.people or name.sounds:
        return Rarity.COMMON if is_common(name) else Rarity.SEEMS_RARE
    bearers = _bearers_in_a_million(usage)
    if bearers <= rules["rare_bearers"] and (len(name.forenames) > 1 or len(name.forenames[0]) > 1):
        return Rarity.RARE
    if usage.people < rules["large_file"] and usage.surname < rules["frequent_surname"] and not is_common(name):
        return Rarity.SEEMS_RARE
    return Rarity.UNCOMMON if bearers <= rules["uncommon_bearers"] else Rarity.COMMON
