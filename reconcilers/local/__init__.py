"""The SQLite index behind twnaf and every other loaded file."""

from reconcilers.local.building import IndexBuilder, build_index
from reconcilers.local.source import LocalSource, SourceInfo
from reconcilers.local.storage import DamagedIndex, IndexEntry

__all__ = ["DamagedIndex", "IndexBuilder", "IndexEntry", "LocalSource", "SourceInfo", "build_index"]
