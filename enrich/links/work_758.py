"""758: a work or other resource that a bibliographic record is related to."""

from collections.abc import Sequence

from enrich.common.settings import Settings
from enrich.headings.uris import names_a_thing, same
from enrich.links.things import things
from enrich.marc.field import Field
from enrich.model import Match, Status
from reconcilers.common.config import rule_table


def resource_field(element_uri: str, designator: str, label: str, uris: Sequence[str], authority: str = "") -> Field:
    """A 758 with `uris` in $1 and `authority` in $0. It always has $i, since LC's converter drops one without."""
    designator = designator.strip().rstrip(": ")
    subfields = [("4", element_uri), ("i", f"{designator[:1].upper()}{designator[1:]}:"), ("a", label)]
    subfields += [("0", authority), *(("1", uri) for uri in uris)]
    return Field("758", "  ", tuple((code, value) for code, value in subfields if value))


def names_any(existing: Sequence[Field], uris: Sequence[str]) -> bool:
    """Whether one of these 758s has one of these URIs, in any spelling."""
    return any(same(uri, value) for field in existing for value in field.values("01") for uri in uris)


def work_field(existing: Sequence[Field], match: Match, settings: Settings) -> Field | None:
    """The 758 for the work that the record manifests, unless it has one for that work."""
    if match.status not in (Status.LINKED, Status.KEPT):
        return None
    authority = "" if names_a_thing(match.authority) else match.authority
    uris = things(match, settings)
    former = match.chosen.entity.former_uris if match.chosen else ()
    if not (authority or uris) or names_any(existing, [match.authority, *match.identifiers, *former]):
        return None
    relationship = rule_table("links")["work_manifested"]
    label = match.chosen.entity.preferred.text if match.chosen else ""
    return resource_field(relationship["element"], relationship["designator"], label, uris, authority)
