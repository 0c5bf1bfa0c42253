"""What every container is opened into."""

import bisect
import functools
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

Span: TypeAlias = tuple[int, int]

_BLOCK = 4096  # Characters between the points at which lines are counted.


class Line(NamedTuple):
    """A line of a file or a row of a sheet, with the spans of its cells. A title may have none."""

    start: int
    end: int
    cells: Sequence[Span] = ()
    separator: str = ""  # Of its cells, in plain text.
    is_comment: bool = False

    @property
    def is_aligned(self) -> bool:
        """Whether only spaces part its cells, so that an empty one leaves no trace."""
        return self.separator == " "


@dataclass(eq=False)
class Source:
    """A file, or one sheet of it.

    Markup is blanked out of `text` and never removed, so each offset is also one of `original`.
    """

    form: str
    original: str
    text: str
    lines: Sequence[Line] | None = None  # Where the format itself says what the cells are.
    language: str = ""  # A program's file extension. A program has no rows.
    title: str = ""  # Such as a sheet's name.
    places: Sequence[tuple[int, str]] = ()  # Where each row starts, if the file is not text.
    floats: Sequence[Span] = ()  # Parts that a caption is about, wherever in them it stands.
    encoding: str = ""  # Only if a diff can mend the file.
    start: int = 0  # Where `text` begins in `original`, if it is an excerpt.

    def line(self, offset: int) -> int | None:
        """The number of the line that holds an offset."""
        if self.places:
            return None
        offset += self.start
        block = offset // _BLOCK
        return self._counts[block] + self._plain.count("\n", block * _BLOCK, offset) + 1

    def column(self, offset: int) -> int | None:
        """How far along its line an offset is."""
        if self.places:
            return None
        offset += self.start
        start = self._plain.rfind("\n", 0, offset) + 1
        return offset - start + 1 - (start == 0 and self.original.startswith("\ufeff"))

    def place(self, offset: int) -> str:
        """Such as "line 7"."""
        if not self.places:
            return f"line {self.line(offset)}"
        after = bisect.bisect(self.places, self.start + offset, key=lambda each: each[0])
        return self.places[after - 1][1]

    @functools.cached_property
    def _plain(self) -> str:
        return with_plain_ends(self.original)

    @functools.cached_property
    def _counts(self) -> list[int]:
        starts = range(0, len(self._plain) + 1, _BLOCK)
        return [0, *itertools.accumulate(self._plain.count("\n", i, i + _BLOCK) for i in starts)]


def with_plain_ends(text: str) -> str:
    """The same length, with each line ended by a line feed."""
    return text.replace("\r\r\n", "  \n").replace("\r\n", " \n").replace("\r", "\n")


def blank(text: str) -> str:
    """Spaces, on the same lines."""
    return "\n".join(" " * len(line) for line in text.split("\n"))


def masked(text: str, pattern: re.Pattern[str] | str, by: str = "") -> str:
    """The same length, with each match replaced by a template and then blanks."""

    def replacement(match: re.Match[str]) -> str:
        new = match.expand(by) if by else ""
        return new + blank(match[0][len(new) :])

    return re.sub(pattern, replacement, text)


def without(text: str, spans: Sequence[Span]) -> str:
    """The same length, with these spans blanked. They are in order."""
    parts: list[str] = []
    done = 0
    for start, end in spans:
        start = max(start, done)
        parts += (text[done:start], blank(text[start:end]))
        done = max(done, end)
    return "".join([*parts, text[done:]])


def line_around(text: str, offset: int) -> Span:
    """The line that holds an offset, without its end."""
    end = text.find("\n", offset)
    return text.rfind("\n", 0, offset) + 1, len(text) if end < 0 else end
