"""A fault in a field, without its location in the file."""

from typing import NamedTuple

from enrich.model import Reason


class Fault(NamedTuple):
    is_error: bool
    reason: Reason


class GeneralFault(Fault):
    """One that is listed once for the whole file, however many records have it."""


def error(entry: str, *values: str) -> Fault:
    """Something that would put a false or broken link into the catalogue, or stop the import."""
    return Fault(True, Reason(f"check.{entry}", values))


def warning(entry: str, *values: str) -> Fault:
    """Something that is against usual practice, or that cannot be judged from here."""
    return Fault(False, Reason(f"check.{entry}", values))
