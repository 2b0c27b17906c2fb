"""Dynasties, and the countries that stand in their place, by the table in config/dynasties.toml."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from reconcilers.common.config import rule_table
from reconcilers.names.folding import fold
from reconcilers.names.han import HAN

_BRACKETED = re.compile(rf"[(\[（［〔【]\s*([{HAN}/、,?？ -]+)[)\]）］〕】]|[,，]\s*([{HAN}]+)\s*$")


class Dynasty(NamedTuple):
    name: str
    first: int
    last: int
    usual: bool = True
    """False for the rarer meaning of a name, such as 劉宋 for 宋."""


class Era(NamedTuple):
    """Everything that a heading's dynasty can mean."""

    dynasties: tuple[Dynasty, ...] = ()
    countries: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.dynasties or self.countries)


@cache
def _eras() -> dict[str, Era]:
    table = rule_table("dynasties")
    eras: dict[str, Era] = {}
    for name, (first, last, others) in table["dynasties"].items():
        eras |= dict.fromkeys([name, *others.split()], Era((Dynasty(name, first, last),)))
    for name, meanings in table["ambiguous"].items():
        usual, *rarer = (Dynasty(meaning, *table["dynasties"][meaning][:2]) for meaning in meanings.split())
        eras[name] = Era((usual, *(dynasty._replace(usual=False) for dynasty in rarer)))
    for name, others in table["countries"].items():
        eras |= dict.fromkeys([name, *others.split()], Era(countries=frozenset([name])))
    return {fold(name): era for name, era in eras.items()}


@cache
def _naming() -> re.Pattern[str]:
    names = "|".join(sorted(_eras(), key=len, reverse=True))
    suffixes = sorted(map(fold, rule_table("dynasties")["suffixes"].split()), key=len, reverse=True)
    return re.compile(f"({names})(?:{'|'.join(suffixes)})?")


@lru_cache(maxsize=4096)
def parse_era(text: str) -> Era:
    """What `清`, `(北宋)`, `明末清初` or `唐?` names. Empty unless all of the text is understood."""
    folded = fold(text)
    if not folded or _naming().sub("", folded):
        return Era()
    eras = [_eras()[name] for name in _naming().findall(folded)]
    return Era(
        tuple(dynasty for era in eras for dynasty in era.dynasties),
        frozenset(country for era in eras for country in era.countries),
    )


def is_dynasty(text: str) -> bool:
    return bool(parse_era(text))


def split_dynasty(text: str) -> tuple[str, str]:
    """A name and the dynasty before or after it: `(清)曹雪芹`, `曹雪芹 [清]`, `曹雪芹, 清`."""
    for found in _BRACKETED.finditer(text):
        name = f"{text[: found.start()]} {text[found.end() :]}".strip(" ,，")
        # In 王, 明 and 歐陽, 清 the comma parts the surname from the given name.
        whole_name = found[1] or (len(fold(name)) > 1 and name not in rule_table("chinese")["surnames"]["compound"])
        if name and whole_name and is_dynasty(found[1] or found[2]):
            return name, found[1] or found[2]
    return text, ""
