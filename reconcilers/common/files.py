"""Opening files, gzipped or not, and writing them so that they appear whole or not at all."""

import gzip
import io
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from reconcilers.common.errors import UsageError

GZIP_MARK = b"\x1f\x8b"


def open_binary(path: Path) -> IO[bytes]:
    """The file's content, unpacked if it is gzipped."""
    with path.open("rb") as file:
        is_gzipped = file.read(2) == GZIP_MARK
    return io.BufferedReader(cast(io.RawIOBase, gzip.open(path)), 1 << 16) if is_gzipped else path.open("rb")


def is_same_file(one: Path, other: Path) -> bool:
    """Whether writing the one would replace the other, by whatever names they are given."""
    return one.samefile(other) if one.exists() and other.exists() else one.resolve() == other.resolve()


def check_replaceable(path: Path) -> None:
    """Refuse a path that is not a regular file: renaming the output over it would destroy a device or a pipe."""
    if path.exists() and not path.is_file():
        found = "a folder" if path.is_dir() else "a device or a pipe"
        raise UsageError(f"{path}: the output is a file, and this is {found}.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path beside `path`, which takes its place in one step if the block ends without an error."""
    check_replaceable(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def output_stream(path: Path) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all, gzipped if its name says so. `Path("-")` is standard output."""
    with ExitStack() as stack:
        if str(path) == "-":
            file: IO[bytes] = sys.stdout.buffer
            stack.callback(file.flush)
        else:
            file = stack.enter_context(stack.enter_context(replacing(path)).open("wb"))
        if path.suffix.lower() == ".gz":
            file = cast(IO[bytes], stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0)))
        yield file
