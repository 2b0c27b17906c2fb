"""Change top-level keys of `marc-enrich.toml`, and leave its other settings, comments and layout as they are."""

from collections.abc import Mapping
from pathlib import Path

import tomlkit

from reconcilers.common.files import replacing
from reconcilers.common.spreadsheets import decode_text


def _text(path: Path) -> str:
    return decode_text(path.read_bytes(), str(path)) if path.exists() else ""


def stored_settings(path: Path) -> dict[str, object]:
    """What the file itself says. It must have been found valid."""
    return tomlkit.parse(_text(path)).unwrap()


def write_settings(path: Path, values: Mapping[str, str]) -> bool:
    """Return whether anything had to change. The file is written as UTF-8, with the line ends that it had."""
    text = _text(path)
    document = tomlkit.parse(text.replace("\r\n", "\n"))
    changed = {key: value for key, value in values.items() if document.get(key, "") != value}
    if path.exists() and not changed:
        return False
    # New keys go at the very top: lower down, they would part a table from the comment above it.
    added = tomlkit.dumps({key: value for key, value in changed.items() if key not in document})
    document.update({key: value for key, value in changed.items() if key in document})
    written = "\n".join(filter(None, [added, tomlkit.dumps(document)]))
    with replacing(path.resolve()) as scratch:
        scratch.write_text(written, encoding="utf-8", newline="\r\n" if "\r\n" in text else "\n")
    return True
