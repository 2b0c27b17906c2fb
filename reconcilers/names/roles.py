"""Role words that older Chinese records leave at the end of a name: 曹雪芹著, 國史館編. All text here is folded."""

import re
from functools import cache

from reconcilers.common.config import rule_table
from reconcilers.names.folding import fold


@cache
def _ending() -> re.Pattern[str]:
    roles = "|".join(map(fold, rule_table("chinese")["roles"].split()))
    return re.compile(f"等?(?:{roles})$")


def is_role(word: str) -> bool:
    return _ending().match(word) is not None


def without_role(name: str) -> str:
    """The name before its role word, or nothing if it has none. Two characters at least are the name's own."""
    found = _ending().search(name, 2)
    return name[: found.start()] if found else ""


def may_end_a_name(name: str) -> bool:
    """Whether what looks like a role word may be the last character of an ordinary name, as in 呂公著."""
    return len(name) == 3 and name[-1] in fold(rule_table("chinese")["roles_in_names"])
