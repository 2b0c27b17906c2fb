"""Text files and tables as people save them."""

from reconcilers.spreadsheets.encodings import decode_text
from reconcilers.spreadsheets.rows import Row, read_rows

__all__ = ["Row", "decode_text", "read_rows"]
