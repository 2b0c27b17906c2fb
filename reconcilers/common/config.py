"""The profiles and rule tables that ship with the product."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries config/ inside this package; a checkout has it at the top.
CONFIG = _PACKAGE / "config" if (_PACKAGE / "config").is_dir() else _PACKAGE.parent / "config"


@cache
def rule_table(name: str) -> dict[str, Any]:
    """The table in `config/NAME.toml`. It is shared between callers, so never change it."""
    return tomllib.loads((CONFIG / f"{name}.toml").read_text(encoding="utf-8"))
