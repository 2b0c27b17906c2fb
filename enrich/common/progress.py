"""How a run tells whoever started it what is going on."""

from collections.abc import Sequence


class Watcher:
    """Hears nothing. The command line has a subclass that shows it all."""

    def notice(self, message: str) -> None:
        """Something that the user should know even when the run is unattended."""

    def stage(self, name: str, total: int | None = None) -> None:
        """A stage begins, with this many steps if that is known."""

    def advance(self, steps: int) -> None:
        """The stage has gone this many steps further."""

    def diff(self, lines: Sequence[str]) -> None:
        """What a dry run would change."""
