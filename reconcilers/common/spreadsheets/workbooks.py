"""The cells of an xlsx workbook, as text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import openpyxl

from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.files import open_binary

LARGEST_UNPACKED = 1 << 30
# A spreadsheet keeps 15 digits of a number, so a longer one is no longer what was typed.
_EXACT_BELOW = 10**15


def sheets(path: Path) -> Iterator[tuple[str, Iterator[tuple[int, list[str] | str]]]]:
    """Each visible sheet's title, and its numbered rows."""
    with open_binary(path) as file:
        with _reading(path):
            workbook = _open(path, file)
        for sheet in workbook.worksheets:
            if sheet.sheet_state == "visible":
                yield sheet.title, _rows(path, sheet)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except MarcEnrichError:
        raise
    # openpyxl lets through whatever its zip and XML readers raise.
    except Exception as error:
        raise MarcEnrichError(f"{path}: this is not a readable xlsx workbook ({error}).") from None


def _open(path: Path, file: IO[bytes]) -> openpyxl.Workbook:
    if not isinstance(file, io.BufferedReader):
        file = io.BytesIO(file.read(LARGEST_UNPACKED // 4))
    parts = zipfile.ZipFile(file).infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise MarcEnrichError(f"{path}: this is not an xlsx workbook. Unpack it, or save it as .xlsx or CSV UTF-8.")
    if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise MarcEnrichError(
            f"{path}: the workbook unpacks to over {LARGEST_UNPACKED >> 30} GB. Save it as CSV UTF-8."
        )
    with warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)


def _rows(path: Path, sheet: Any) -> Iterator[tuple[int, list[str] | str]]:
    # Some programs record a sheet's size as one cell.
    sheet.reset_dimensions()
    with _reading(path):
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, [_text(cell.value, cell.number_format or "") for cell in cells]


def _text(value: object, number_format: str) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float() if abs(value) >= _EXACT_BELOW:
            return f"{value:.5E}"
        case int() | float() if value == int(value):
            padded = re.fullmatch(r"[0 \\-]+", number_format)
            return str(int(value)).zfill(number_format.count("0") if padded else 0)
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
        case _:
            return str(value)
