"""With `--update-headings`, judge a record's open headings beside the new wording of the others.

A 240 is read with its 1XX, and names vouch for each other. Without this, a second run would find links that the first
did not.
"""

from collections.abc import Sequence
from contextlib import suppress

from enrich.decisions.apply import Rulings
from enrich.headings.model import Use
from enrich.headings.records import extract
from enrich.identify.fields import FieldIdentifier
from enrich.identify.model import IdentifiedHeading, IdentifiedRecord
from enrich.links.additions import Additions
from enrich.marc.errors import Unwritable
from enrich.marc.field import Changes
from enrich.model import Status


def judge_beside_reworded(
    records: Sequence[IdentifiedRecord], fields: FieldIdentifier, additions: Additions, rulings: Rulings
) -> None:
    """Identify a reworded copy of each record, and take from it each link that the record itself did not get."""

    def gains_link(found: IdentifiedHeading) -> bool:
        return additions.outcome(found).match.status is Status.LINKED

    copies = []
    for identified in records:
        outcomes = {position: additions.outcome(found) for position, found in identified.headings.items()}
        if reworded := {position: outcome.written for position, outcome in outcomes.items() if outcome.reworded}:
            with suppress(Unwritable):
                copies.append((identified, extract(identified.record.changed(Changes(replaced=reworded)))))
    for (identified, _), copy in zip(copies, fields.identify([copy for _, copy in copies]), strict=True):
        for position, first in identified.headings.items():
            second = copy.headings[position]
            identified.consulted += (first.heading, second.heading)
            gains = first.heading.use is not Use.OWN and not gains_link(first) and gains_link(second)
            if gains and not rulings.ruling(first.heading, identified.record):
                identified.headings[position] = second
