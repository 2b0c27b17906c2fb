"""Whether a name's $c is a dynasty. That bears on a hub's URI, so it goes by the hubs' frozen lists."""

import re
import unicodedata
from functools import cache

from reconcilers.common.config import rule_table


@cache
def _simplified() -> dict[int, str]:
    pairs = "".join((rule_table("hub-keys")["characters"] + rule_table("hub-rules")["characters"]).split())
    return dict(zip(map(ord, pairs[::2]), pairs[1::2], strict=True))


@cache
def _dynasty() -> re.Pattern[str]:
    rules = rule_table("hub-rules")["dates"]
    names, suffixes = (
        "|".join(sorted(words.split(), key=len, reverse=True))
        for words in (" ".join((*rules["dynasties"], *rules["countries"])), rules["suffixes"])
    )
    return re.compile(f"(?:{names})(?:{suffixes})?")


def is_dynasty(text: str) -> bool:
    """As `清`, `明末清初` or `唐?`. A foreigner's country stands where the dynasty would."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text))).translate(_simplified())
    return bool(letters) and not _dynasty().sub("", letters)
