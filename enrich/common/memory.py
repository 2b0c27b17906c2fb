"""Garbage collector tuning for the command and its workers. It imports nothing heavy, so that --help stays quick."""

import gc


def reduce_garbage_collection(new_objects: int = 200_000) -> None:
    """Raise the collector's thresholds: a run holds millions of small objects and makes few reference cycles."""
    gc.set_threshold(new_objects, 200, 200)
