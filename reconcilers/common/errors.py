"""Failures that a user can act on. The command line prints their message, never a traceback."""


class MarcEnrichError(Exception):
    """Something could not be done. The message names the file, the record and the cause."""


class UsageError(MarcEnrichError):
    """An option or a setting is wrong."""


def refuse_newer(place: object, what: str, version: int, newest: int, remedy: str = "Upgrade to use it.") -> None:
    """Raise if a stored format is newer than this release reads, so that it is neither misread nor changed."""
    if version > newest:
        raise MarcEnrichError(
            f"{place}: a newer marc-enrich wrote this {what} (version {version}; this one reads up to {newest})."
            f" {remedy}"
        )
