"""Reading a file a line at a time, so that a malformed line is skipped and the rest are read."""

import re
from collections.abc import Callable, Iterable, Iterator
from io import BufferedReader
from json import JSONDecodeError
from typing import IO, TypeVar, cast

from reconcilers.documents import MALFORMED
from reconcilers.model import Entity

T = TypeVar("T")
Report = Callable[[str], None]
Reader = Callable[[IO[bytes], str, Report], Iterator[Entity]]

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_XML_DECLARATION = re.compile(rb"<\?xml[^>]*>")


def skip_byte_order_mark(file: IO[bytes]) -> None:
    if cast(BufferedReader, file).peek(3).startswith(_BYTE_ORDER_MARK):
        file.read(3)


def each_line(file: IO[bytes], read: Callable[[bytes], Iterable[T]], on_malformed: Report) -> Iterator[T]:
    skip_byte_order_mark(file)
    for number, line in enumerate(file, 1):
        # ISNI opens each line with a record separator. Wikidata's lines are the members of one array.
        line = line.strip(b" \t\r\n\x1e").rstrip(b",")
        if line in (b"", b"[", b"]") or line.startswith(b"#") or _XML_DECLARATION.fullmatch(line):
            continue
        try:
            found = list(read(line))
        except JSONDecodeError:
            on_malformed(f"line {number}: it is not well-formed JSON")
        except MALFORMED as error:
            on_malformed(f"line {number}: {cause(error)}")
        else:
            yield from found


def cause(error: Exception) -> str:
    if isinstance(error, ValueError | SyntaxError):
        return str(error)[:200]
    return "it is not laid out as this format should be"
