"""The message table: every reason and every label of the review screen and the report, in each language.

The table is the files of config/messages/, read as one. A key is `FILE.ENTRY`; `{0}` and `{1}` stand for values.
"""

from reconcilers.rules import rule_table

LANGUAGES = ("en", "zh-TW")


def say(key: str, *values: object, language: str = "en") -> str:
    topic, _, entry = key.partition(".")
    wording: str = rule_table(f"messages/{topic}")[entry][language]
    return wording.format(*values)
