"""The open questions of a run."""

from pathlib import Path

from enrich.outcomes import Linked


class Questions:
    def add(self, number: int, linked: Linked) -> None:
        """Called in a worker for each record."""

    def merge(self, other: "Questions") -> None:
        """Called in the main process with each batch's questions, in the records' order."""

    def write(self, folder: Path, language: str) -> int:
        """Write review.csv and whatever `review` opens; return the number of open questions."""
        return 0
