"""The open questions of one pattern, as a list to tick. It does not depend on the screen."""

from collections.abc import Sequence

from enrich.report.questions.patterns import Pattern
from enrich.report.questions.question_file import ListedQuestion


class Checklist:
    def __init__(self, pattern: Pattern, entries: Sequence[ListedQuestion]) -> None:
        """Where the first candidate is unlikely, or is first only by chance, no row starts ticked."""
        self.pattern = pattern
        self.entries = entries
        self.ticked = set(range(len(entries)) if pattern.has_favourite else ())
        self.cursor = 0
        self._top = 0
        self._seen: set[int] = set()

    def move(self, step: int) -> None:
        self.cursor = max(0, min(self.cursor + step, len(self.entries) - 1))

    def turn_page(self, step: int) -> None:
        self._top += step
        self.move(step)

    def toggle(self) -> None:
        self.ticked ^= {self.cursor}

    def toggle_all(self) -> None:
        self.ticked = set() if self.ticked else set(range(len(self.entries)))

    def view(self, height: int) -> range:
        """The rows to draw, which include the cursor's. They count as seen from now on."""
        top = min(max(self._top, self.cursor - height + 1), self.cursor, len(self.entries) - height)
        self._top = max(top, 0)
        rows = range(self._top, min(self._top + height, len(self.entries)))
        self._seen.update(rows)
        return rows

    @property
    def unseen(self) -> int:
        """How many ticked rows have never been drawn."""
        return len(self.ticked - self._seen)

    def chosen(self) -> list[ListedQuestion]:
        return [self.entries[row] for row in sorted(self.ticked)]
