"""What every container is opened into: lines of cells, and text to search for typed tables."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Line(NamedTuple):
    """A line of the file, a row of a sheet or an entry of JSON. A comment has no cells."""

    place: str
    text: str
    cells: tuple[str, ...] = ()
    places: Sequence[str] = ()  # Of its cells, where they have their own.


class Source(NamedTuple):
    """A file, or one part of it, such as a sheet or a notebook's cell."""

    form: str
    lines: Sequence[Line] = ()
    aligned: bool = False  # An empty cell leaves no trace, so every row must be complete.
    text: str = ""
    places: Sequence[str] = ()  # Of the lines of the text, unless they are the file's own.

    def place(self, line: int) -> str:
        """Where a line of the text is, counting from 0."""
        return self.places[line] if self.places else f"line {line + 1}"


def row(place: str, cells: Iterable[str]) -> Line:
    """A line that has only its cells."""
    kept = trimmed(cells)
    return Line(place, " ".join(kept), kept)


def trimmed(cells: Iterable[str]) -> tuple[str, ...]:
    """The cells without their padding, and without empty ones at the end."""
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)
