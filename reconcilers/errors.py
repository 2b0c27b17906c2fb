"""Failures that a user can act on. The command line prints their message, never a traceback."""


class MarcEnrichError(Exception):
    """Something could not be done. The message names the file, the record and the cause."""


class UsageError(MarcEnrichError):
    """An option or a setting is wrong."""
