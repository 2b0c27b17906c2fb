"""Small turns of English and of plain text that messages share."""

import re


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def spelt_out(controls: re.Pattern[str], text: str) -> str:
    """With each of these characters written as its number, so that it cannot command a terminal."""
    return controls.sub(lambda found: f"\\x{ord(found[0]):02x}", text)
