"""A name with only a dynasty, in a record that the cataloguer was not shown when deciding about it."""

from collections.abc import Callable

from enrich.decisions.keys import access_point_of
from enrich.decisions.scope import has_only_dynasty
from enrich.headings.model import Heading
from enrich.identify.batching import Inquiry
from enrich.identify.search_state import offer_first
from enrich.model import Match, Ruling, Status


def unless_doubted(heading: Heading, match: Match, ruling: Ruling, without_record: Callable[[], Inquiry]) -> Inquiry:
    """A link that was turned down in other records is asked about again, unless this record speaks for it."""
    if ruling.binding or match.status is not Status.LINKED or not match.candidates or ruling.uri in match.identifiers:
        return match
    if not ((point := access_point_of(heading)) and has_only_dynasty(point)):
        return match
    unaided = yield from without_record()
    if unaided.status is not Status.LINKED or unaided.candidates[:1] != match.candidates[:1]:
        return match
    return offer_first(ruling, Match(Status.REVIEW, (), match.candidates))
