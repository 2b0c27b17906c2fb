"""Han characters: traditional and simplified script, and the variant shapes of one character."""

import re
from functools import cache
from typing import Any

from reconcilers.common.config import rule_table

HAN = "\u3005\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"
_ANY_HAN = re.compile(f"[{HAN}]")


def has_han(text: str) -> bool:
    return not text.isascii() and _ANY_HAN.search(text) is not None


@cache
def _converter(conversion: str) -> Any:
    import opencc

    return opencc.OpenCC(conversion)


@cache
def _usual_shapes() -> dict[str, str]:
    return {variant: group[0] for group in rule_table("chinese")["variants"].split() for variant in group[1:]}


def usual_shape(character: str) -> str:
    """淸 as 清, 峯 as 峰: the same character, in the same script."""
    return _usual_shapes().get(character, character)


@cache
def _simplified_character(character: str) -> str:
    return usual_shape(_converter("t2s").convert(usual_shape(character)))


def simplified(text: str) -> str:
    """In simplified script, character by character: names do not follow the phrases of running text."""
    return _ANY_HAN.sub(lambda found: _simplified_character(found[0]), text) if has_han(text) else text


@cache
def _confusions() -> dict[str, str]:
    pairs = simplified(rule_table("chinese")["confused"]).split()
    return {pair[at]: pair[1 - at] for pair in pairs for at in (0, 1)}


def confusable(name: str) -> list[str]:
    """A simplified name with one character changed for another that is often put for it: 慧忠 as 惠忠."""
    confusions = _confusions()
    return [name[:at] + confusions[each] + name[at + 1 :] for at, each in enumerate(name) if each in confusions]


def other_family(name: str, other: str) -> bool:
    """Whether two names that fold alike open with different surnames: 于 and 於."""
    return not {name[0] + other[0], other[0] + name[0]}.isdisjoint(rule_table("chinese")["surname_pairs"].split())


def same_characters(one: str, other: str) -> bool:
    """Whether two names that fold alike are one name in two scripts. 鍾 and 鐘 share a simplified form and are not."""
    shapes = zip(map(usual_shape, one), map(usual_shape, other), strict=False)
    return all(a == b or _simplified_character(a) == b or _simplified_character(b) == a for a, b in shapes)
