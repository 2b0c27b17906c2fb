"""Which vocabularies may give a field its $0."""

from reconcilers import identifiers
from reconcilers.common.config import rule_table
from reconcilers.model import AGENTS

_RULES = rule_table("headings")["vocabularies"]


def other_vocabulary(kind: str, vocabulary: str, uri: str, claimed: str = "") -> str:
    """The vocabulary of an authority record, if it is not one that the field allows.

    `vocabulary` is the one that the field names, and `claimed` the one that the record itself names. A URI of no known
    scheme, whose record claims nothing, may be of any.
    """
    scheme = identifiers.scheme_of(uri)
    if identifiers.is_thing(uri):
        return ""
    if not vocabulary or vocabulary in rule_table("sources")["things"]:
        found = (name for name in (scheme, claimed) if name in _RULES["without_names"])
        return next(found, "") if kind in AGENTS else ""
    allowed = {"", vocabulary, *_RULES["borrowed"].get(vocabulary, ())}
    if kind in _RULES["name_kinds"]:
        allowed.add(_RULES["names_from"].get(vocabulary, ""))
    # A vocabulary without URIs of its own may be given another's: Taiwan's subject list is also coded `csht`.
    if scheme not in allowed and vocabulary in identifiers.schemes():
        return scheme
    return "" if claimed in allowed else claimed
