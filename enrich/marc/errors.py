"""What can go wrong with one record. None of these stops a file."""

from reconcilers.common.errors import MarcEnrichError


class UnreadableRecord(MarcEnrichError):
    """The record cannot be read safely. The message is the cause."""


class Unwritable(MarcEnrichError):
    """The record cannot be written as asked without losing something. The message is the cause."""


class TooLong(Unwritable):
    """The record, or one of its fields, is longer than ISO 2709 can count."""
