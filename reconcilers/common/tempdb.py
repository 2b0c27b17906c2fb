"""Keeping on disk, for a while, what is too much to hold in memory."""

import sqlite3

from reconcilers.common.errors import MarcEnrichError


def nameless_database() -> sqlite3.Connection:
    """SQLite keeps it in a temporary file that goes when it is closed or the process ends, however it ends."""
    return sqlite3.connect("")


def no_room(what: str, cause: sqlite3.Error) -> MarcEnrichError:
    return MarcEnrichError(f"{what} could not be kept in the folder for temporary files: {cause}.")
