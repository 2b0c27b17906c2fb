"""Where MARC 21 defines $0, $1, $2 and $4, by config/link-subfields.toml."""

from functools import cache

from reconcilers.common.config import rule_table


@cache
def is_standard(format: str, tag: str) -> bool:
    """Whether the format has this field at all. Nothing is known about a local one."""
    return tag in rule_table("link-subfields")[format]["listed"].split()


@cache
def is_defined(format: str, tag: str, code: str) -> bool:
    return tag in rule_table("link-subfields")[format][code].split()


@cache
def is_repeatable(format: str, tag: str, code: str) -> bool:
    return tag not in rule_table("link-subfields")[format]["once"].get(code, "").split()
