"""The SQLite index behind twnaf and every other loaded file."""

from reconcilers.local.building import Entry, IndexBuilder, build_index
from reconcilers.local.source import LocalSource, SourceInfo
from reconcilers.local.storage import DamagedIndex

__all__ = ["DamagedIndex", "Entry", "IndexBuilder", "LocalSource", "SourceInfo", "build_index"]
