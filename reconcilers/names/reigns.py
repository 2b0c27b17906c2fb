"""Years as Chinese and Japanese records count them: 民國12, 民前21, 光緒十七年, 一八九一."""

import re
from functools import cache

from reconcilers.common.config import rule_table
from reconcilers.names.han import simplified

_DIGITS = str.maketrans("〇○零一二三四五六七八九", "000123456789")
_HAN_NUMBER = re.compile("[〇○零一二三四五六七八九十]+(?=[年月日世 ?-]|$)|元(?=年)")


@cache
def _first_years() -> dict[str, int]:
    return {simplified(name): year for name, year in rule_table("dynasties")["reigns"].items()}


@cache
def _reign_year() -> re.Pattern[str]:
    reigns = "|".join(sorted(_first_years(), key=len, reverse=True))
    return re.compile(rf"(?:清?({reigns}) ?)?(前 ?)?(?<!\d)(\d{{1,3}})(?![\d月日世])")


def _figures(number: re.Match[str]) -> str:
    tens, ten, units = number[0].replace("元", "1").translate(_DIGITS).partition("十")
    return f"{tens or 1}{units or 0}" if ten else tens


def western_years(dates: str) -> str:
    """With years of the common era, in figures. A reign holds for the second year too: 民國12-80."""
    reign = ""

    def convert(found: re.Match[str]) -> str:
        nonlocal reign
        reign, number = found[1] or reign, int(found[3])
        if not reign:
            return found[0]
        return str(_first_years()[reign] + (-number if found[2] else number - 1))

    plain = simplified(dates)
    converted = _reign_year().sub(convert, _HAN_NUMBER.sub(_figures, plain))
    return converted if converted != plain else dates
