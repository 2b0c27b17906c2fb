"""The message table: every reason and every label of the review screen and the report, in each language.

The table is the files of config/messages/, read as one. A key is `FILE.ENTRY`; `{0}` and `{1}` stand for values.
"""

import locale
import os
import re

from reconcilers.common.config import rule_table

LANGUAGES = ("en", "zh-TW")


def say(key: str, *values: object, language: str = "en") -> str:
    topic, _, entry = key.partition(".")
    wording: str = rule_table(f"messages/{topic}")[entry][language]
    return wording.format(*values)


def chosen_language(setting: str) -> str:
    """The language that was set, else the user's locale's."""
    if setting:
        return setting
    named = (os.environ.get(variable) for variable in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = (next(filter(None, named), None) or locale.getlocale()[0] or "").lower().replace("-", "_")
    # Windows spells it `Chinese (Traditional)_Taiwan`.
    return "zh-TW" if name.startswith(("zh_tw", "zh_hk", "zh_mo", "zh_hant", "chinese (traditional)")) else "en"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def spelt_out(controls: re.Pattern[str], text: str) -> str:
    """Replace each character that matches `controls` with its `\\xNN` escape."""
    return controls.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Escape control characters other than line feeds, so that a heading cannot send commands to the terminal."""
    return spelt_out(_CONTROLS, text)
