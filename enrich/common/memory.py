"""How this program's own processes manage memory. The Python API leaves its caller's process alone."""

import gc


def collect_seldom(new_objects: int = 200_000) -> None:
    """A run holds millions of small objects and makes few cycles, so searching for those often is wasted time."""
    gc.set_threshold(new_objects, 200, 200)
