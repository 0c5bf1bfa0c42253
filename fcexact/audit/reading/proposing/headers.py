"""Finding the header among the lines above a block, and cutting it into a name for each column."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fcexact.audit.reading import names, titles
from fcexact.audit.reading.containers.lines import Line, trimmed
from fcexact.audit.reading.containers.plain_text import SPLITTERS
from fcexact.audit.reading.names import head
from fcexact.audit.reading.proposing.blocks import Block, leading

_CANDIDATES = 30  # The lines nearest above the rows.
_MOST_WORDS = 24  # In a header whose names may hold spaces.
_TIGHT = re.compile(r" ?([=\\/]) ?| (?=[%(\[])")


class Header(NamedTuple):
    """The names or heads, and the lines that they came from."""

    cells: list[str]
    lines: list[Line]
    ends: list[str]  # "lower" or "upper" for each result, from a second line of a wide header.

    @property
    def has_bare_heads(self) -> bool:
        """Whether it ends in numbers that do not say what they are."""
        return leading(self.cells) < len(self.cells)


def find(block: Block, aligned: bool) -> Header | None:
    """The nearest line that names the columns. A comment must have exactly their number."""
    above = block.above[-_CANDIDATES:]
    for index in reversed(range(len(above))):
        line, beside = above[index], above[max(index - 1, 0) : index] + above[index + 1 : index + 3]
        below = above[index + 1 : index + 3]
        if _end_names(line) and any(_has_heads(other.cells) for other in beside):
            continue
        if line.cells and _has_heads(line.cells) and not _is_labelled(line, aligned):
            return _wide(list(line.cells), line, beside, below, block)
        options = [
            (cells, extra)
            for spelling in _spellings(line, aligned)
            for cells, extra in _completions(spelling, below, aligned)
            if _fits(cells, block.width, strict=aligned or not line.cells)
        ]
        if options:
            cells, extra = max(options, key=lambda option: _merit(option[0]))
            if (aligned or not line.cells) and _is_title(line, cells):
                continue
            if _has_heads(cells) or any(head(cell).labels for cell in cells):
                return _wide(cells, line, beside, below, block)._replace(cells=cells)
            if _known(cells) > 1 or any(c.role and c.strong for c in map(head, cells)):
                return Header(cells, [line, *extra], [])
    return None


def _is_title(line: Line, words: list[str]) -> bool:
    """Whether it states a level, and only happens to have a word for each column."""
    return "cl" in titles.stated([line]) and not any(head(x).role in names.SIDES for x in words)


def _has_heads(cells: tuple[str, ...] | list[str]) -> bool:
    lead = leading(cells)
    return lead < len(cells) and (lead < 2 or head(cells[lead - 1]).role in names.SIDES)


def _is_labelled(line: Line, aligned: bool) -> bool:
    """Whether spaces have cut heads such as "b = 0.5", or a corner such as "n \\ b"."""
    return aligned and bool(re.search(r" [=\\/] ", line.text))


def _end_names(line: Line) -> list[str]:
    roles = [head(cell).role for cell in line.cells]
    ends = [role for role in roles if role in ("lower", "upper")]
    return ends if len(ends) > 1 and "b" not in roles else []


def _wide(
    cells: list[str], line: Line, beside: list[Line], below: list[Line], block: Block
) -> Header:
    """With the names of the ends, and of the first column, from the lines around."""
    ends = next((other for other in beside if _end_names(other)), None)
    used = [line, *filter(None, [ends])]
    for other in below:
        if (
            other.cells
            and head(other.cells[0]).role in names.SIDES
            and (other is ends or len(other.cells) == 1)
        ):
            cells = [other.cells[0], *cells[min(leading(cells), 1) :]]
            used.append(other)
    return Header(cells, used, _end_names(ends) if ends else [])


def _spellings(line: Line, aligned: bool) -> Iterator[list[str]]:
    if line.cells and not aligned:
        yield list(line.cells)
        return
    text = re.sub(r"^\w+: ", "", line.text) if not line.cells else line.text
    yield from (list(split(text)) for split in SPLITTERS.values())
    yield list(trimmed(re.split(r"\s{2,}", text)))
    words = _TIGHT.sub(r"\1", " ".join(text.replace("|", " ").split())).split()
    yield words
    if len(words) <= _MOST_WORDS:
        yield from _groupings(words)


def _groupings(words: list[str]) -> Iterator[list[str]]:
    """Every way to join runs of words into known names."""
    if not words:
        yield []
    for length in range(1, min(len(words), 5) + 1):
        name = " ".join(words[:length])
        if length == 1 or head(name).role:
            yield from ([name, *rest] for rest in _groupings(words[length:]))


def _completions(
    cells: list[str], below: list[Line], aligned: bool
) -> Iterator[tuple[list[str], list[Line]]]:
    """The names as they are, and with those of an index, which pandas leaves out or puts below."""
    yield cells, []
    if aligned and not all(head(cell).role in names.INPUTS for cell in cells):
        yield ["", *cells], []
        yield from (([*line.cells, *cells], [line]) for line in below[:1] if line.cells)


def _fits(cells: list[str], width: int, strict: bool) -> bool:
    if _has_heads(cells):
        heads = len(cells) - leading(cells)
        return leading(cells) > 0 and width - leading(cells) in (heads, 2 * heads)
    labelled = sum(bool(head(cell).labels) for cell in cells)
    if strict:
        return len(cells) == width or (labelled > 0 and len(cells) + labelled == width)
    return _known(cells) > 1 or (len(cells) == width > 1 and _known(cells) > 0)


def _known(cells: list[str]) -> int:
    return sum(bool(head(cell).role) for cell in cells)


def _merit(cells: list[str]) -> tuple[bool, int, int]:
    """A clear name for each column first, then most distinct clear names, then fewest unclear."""
    columns = [head(cell) for cell in cells if not names.is_unnamed(cell)]
    clear = {(c.role, c.labels) for c in columns if c.role and (c.strong or c.role == "n")}
    is_plain = all(c.role and c.strong and " " not in c.name for c in map(head, cells))
    return is_plain, len(clear), len(clear) - len(columns)
