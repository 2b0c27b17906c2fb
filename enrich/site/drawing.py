"""The small graph on a work's page: the work in the middle, with a row of its neighbours above and below."""

import math
from typing import NamedTuple
from unicodedata import east_asian_width

WIDTH, HEIGHT = 360, 232
MOST_NEIGHBOURS = 6
_BOX_HEIGHT, _GAP = 46, 6
_WIDEST = 200
_LETTER = 6.6


class Neighbour(NamedTuple):
    relation: str
    label: str
    href: str


class Box(NamedTuple):
    """`x` and `y` are its middle."""

    x: float
    y: float
    width: float
    height: float
    relation: str
    label: str
    full_label: str
    href: str


def _fitted(text: str, width: float) -> str:
    room = (width - 12) / _LETTER
    for at, character in enumerate(text):
        room -= 2 if east_asian_width(character) in "WF" else 1
        if room < 0:
            return text[: at - 1].rstrip() + "…"
    return text


def _box(neighbour: Neighbour, x: float, y: float, width: float) -> Box:
    relation, label = _fitted(neighbour.relation, width * 1.15), _fitted(neighbour.label, width)
    return Box(round(x), y, round(width), _BOX_HEIGHT, relation, label, neighbour.label, neighbour.href)


def laid_out(middle: Neighbour, neighbours: list[Neighbour]) -> list[Box]:
    """The middle box, and then the others."""
    neighbours = neighbours[:MOST_NEIGHBOURS]
    above = max(len(neighbours) // 2, 1)
    boxes = [_box(middle, WIDTH / 2, HEIGHT / 2, WIDTH * 0.7)]
    edge = math.ceil(_BOX_HEIGHT / 2) + 1
    for row, y in ((neighbours[:above], edge), (neighbours[above:], HEIGHT - edge)):
        for at, neighbour in enumerate(row):
            share = WIDTH / len(row)
            boxes.append(_box(neighbour, share * (at + 0.5), y, min(share - _GAP, _WIDEST)))
    return boxes
