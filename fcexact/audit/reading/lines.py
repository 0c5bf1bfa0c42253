"""What every format is first turned into: lines of cells."""

from collections.abc import Iterable
from typing import NamedTuple


class Line(NamedTuple):
    """A line of the file, or an entry of JSON. A comment has text and no cells."""

    place: str
    text: str
    cells: tuple[str, ...] = ()


class Source(NamedTuple):
    """In aligned text an empty cell leaves no trace, so every row must be complete."""

    form: str
    lines: list[Line]
    aligned: bool = False


def trimmed(cells: Iterable[str]) -> tuple[str, ...]:
    """The cells without their padding, and without empty ones at the end."""
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)
