"""How this program's own processes manage memory. The Python API leaves its caller's process alone."""

import gc


def collect_seldom() -> None:
    """A run holds millions of small objects and makes few cycles; searching them all often took a third of its time."""
    gc.set_threshold(200_000, 200, 200)
