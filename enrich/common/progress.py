"""Progress callbacks, through which a run reports to its caller."""

from collections.abc import Sequence


class Watcher:
    """The base class, whose callbacks do nothing. The command line overrides them to show progress."""

    def notice(self, message: str) -> None:
        """Show a message that matters even when the run is unattended."""

    def stage(self, name: str, total: int | None = None) -> None:
        """A stage has started. `total` is its number of steps, if known."""

    def advance(self, steps: int) -> None:
        """The current stage has completed this many more steps."""

    def finishing(self) -> None:
        """The output and the report are about to take their places, so the run should no longer be interrupted."""

    def diff(self, lines: Sequence[str]) -> None:
        """Show the changes that a dry run would make."""
