"""Add authority URIs to MARC records.

The public Python API is the four names in `__all__`, described in docs/python-api.md. All else may change.
"""

from typing import TYPE_CHECKING

from reconcilers.common.errors import MarcEnrichError

if TYPE_CHECKING:
    from enrich.api import Enricher, Link, Result

__all__ = ["Enricher", "Link", "MarcEnrichError", "Result"]


def __getattr__(name: str) -> object:
    # Loaded on first use, because every command imports this package and --help should not wait for the matcher.
    if name in __all__:
        from enrich import api

        return getattr(api, name)
    raise AttributeError(f"module 'enrich' has no attribute '{name}'")
