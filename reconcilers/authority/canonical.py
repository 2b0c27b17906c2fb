"""Short cuts past `identifiers.parse` for what is in its canonical form already, as nearly all of a bulk file is."""

import re
from functools import cache

from reconcilers import identifiers

_Pattern = tuple[str, re.Pattern[str]]


@cache
def _by_address() -> dict[str, _Pattern]:
    """Each scheme that has no check digit, with the syntax of its numbers, by what stands before them in a URI."""
    known = identifiers.schemes().values()
    return {it.uri.removesuffix("/{id}"): (it.name, re.compile(it.id, re.ASCII)) for it in known if not it.check}


@cache
def _lccn_addresses() -> list[tuple[str, re.Pattern[str]]]:
    known = identifiers.schemes()
    return [(address, syntax) for address, (name, syntax) in _by_address().items() if known[name].code == "lccn"]


def scheme_and_uri(text: str) -> tuple[str, str]:
    """Both are empty unless it is a well-formed identifier of a known scheme."""
    address, _, number = text.rpartition("/")
    if (scheme := _by_address().get(address)) and scheme[1].fullmatch(number):
        return scheme[0], text
    found = identifiers.parse(text)
    return (found.scheme, found.uri) if found else ("", "")


def lccn_uri(text: str) -> str:
    """Empty if it is malformed."""
    number = text.replace(" ", "")
    for address, syntax in _lccn_addresses():
        if syntax.fullmatch(number):
            return f"{address}/{number}"
    return identifiers.uri_of("lccn", text)
