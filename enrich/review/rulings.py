"""Cataloguers' decisions, as a run applies them."""

from enrich.headings.model import Heading
from enrich.marc.record import Record
from enrich.matching.model import Ruling
from enrich.workspace import Workspace


class Rulings:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def rests_on_record(self, heading: Heading) -> bool:
        """Whether the ruling on this heading can differ from one record to the next."""
        return False

    def ruling(self, heading: Heading, record: Record) -> Ruling | None:
        return None

    def close(self) -> None:
        pass
