"""Loading authority files into a workspace, and finding their indexes for a run."""

from enrich.loading.results import LoadResult
from enrich.loading.sources import Listing, add_source, list_sources, open_sources, remove_source

__all__ = ["Listing", "LoadResult", "add_source", "list_sources", "open_sources", "remove_source"]
