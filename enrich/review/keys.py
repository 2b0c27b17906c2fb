"""Key bindings that work however the keyboard is set."""

from collections.abc import Mapping

from textual.binding import Binding, BindingType

_FULL_WIDTH = 0xFEE0


def bindings(actions: Mapping[str, str]) -> list[BindingType]:
    """Keys are taken before any widget sees them, so that what is typed ahead of a prompt never counts as an answer."""
    return [Binding(_spellings(keys), action, priority=True) for keys, action in actions.items()]


def _spellings(keys: str) -> str:
    """With Caps Lock on, or a Chinese input method in full-width mode, the keys still work."""
    letters = {spelt for key in keys.split(",") if len(key) == 1 for spelt in (key, key.upper())}
    return ",".join(sorted({*keys.split(","), *letters, *(chr(ord(letter) + _FULL_WIDTH) for letter in letters)}))
