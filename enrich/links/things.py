"""Which of a match's URIs go in $1."""

from enrich.common.settings import Settings
from enrich.model import Match
from reconcilers import identifiers
from reconcilers.model import Standing


def is_undifferentiated(match: Match) -> bool:
    return match.chosen is not None and match.chosen.entity.standing is Standing.UNDIFFERENTIATED


def things(match: Match, settings: Settings) -> list[str]:
    """The URIs for $1, in the settings' order. Two of one scheme contradict each other, and neither is given."""
    if is_undifferentiated(match):
        return []
    by_scheme: dict[str, set[str]] = {scheme: set() for scheme in settings.links.things}
    for uri in match.identifiers:
        by_scheme.get(identifiers.scheme_of(uri), set()).add(uri)
    return [uris.pop() for uris in by_scheme.values() if len(uris) == 1]
