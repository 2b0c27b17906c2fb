"""report.html."""

from pathlib import Path
from typing import Any

from enrich.report.tally import Tally


def write_page(folder: Path, summary: dict[str, Any], tally: Tally, language: str) -> None:
    """Write report.html, and any further lists, into the folder, which has the other files already."""
