"""Sorting lines into rows of numbers, and the text above each run of them."""

import functools
import itertools
import re
from dataclasses import dataclass, field

from fcexact.audit.reading import names, titles
from fcexact.audit.reading.containers.lines import Line, Source
from fcexact.audit.reading.numbers import is_number, is_numeric

_SAMPLE = 200
_FIRST_NUMBER = re.compile(r"\d++(?![-/:%]| %|\.\d++\.)")


@dataclass
class Block:
    """Rows, and the titles, comments and headers since the rows before. The last may have none."""

    above: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    @property
    def width(self) -> int:
        """The usual number of cells in a row."""
        widths = sorted(len(row.cells) for row in self.rows[:_SAMPLE])
        return widths[len(widths) // 2]


def split(source: Source) -> list[Block]:
    """Whatever might be a row is one, so that it is either read or refused."""
    blocks, width, wide, heads = [Block()], 0, False, False
    lines = source.lines
    for index, line in enumerate(lines):
        if not line.text:
            continue
        block = blocks[-1]
        following = next(
            (later for later in lines[index + 1 : index + 5] if len(later.cells) > 1), line
        )
        under_a_header = not block.rows and (heads or _names_an_input(block.above))
        opens = not under_a_header and not (block.rows and lines[index - 1].text)
        may_lack_a_corner = opens and (wide or not width)
        # "total,6,3.0,8.47" is no header, if it is as wide as the named columns above it.
        is_long = _names_an_input(block.above) and len(block.above[-1].cells) == len(line.cells)
        heads = not (is_long and lines[index - 1].text) and _is_heads(
            line, following, may_lack_a_corner
        )
        wide |= heads
        expected = bool(width) or under_a_header
        if not heads and _is_row(line, width or len(following.cells), source.aligned, expected):
            block.rows.append(line)
            width = len(line.cells)
        elif block.rows:
            blocks.append(Block([line]))
        else:
            block.above.append(line)
    return _without_numeric_titles(blocks)


def leading(cells: tuple[str, ...] | list[str]) -> int:
    """How many cells come before the run of bare numbers that ends a wide table's header."""
    heads = itertools.takewhile(lambda cell: not cell or _is_head(cell), reversed(cells))
    lead = len(cells) - len(list(heads))
    return lead + len(list(itertools.takewhile(lambda cell: not cell, cells[lead:])))


def _is_head(cell: str) -> bool:
    return is_number(cell) and cell[-1] in "0123456789."


def _is_heads(line: Line, following: Line, may_lack_a_corner: bool) -> bool:
    """Whether this is a wide table's header of bare numbers."""
    cells = line.cells
    if not cells or not _is_head(cells[-1]) or (_is_head(cells[0]) and not may_lack_a_corner):
        return False
    lead = leading(cells)
    if any(map(is_numeric, filter(lambda cell: not names.is_unnamed(cell), cells[:lead]))):
        return False
    if lead and names.head(cells[lead - 1]).role in names.SIDES:
        # "b,3" above a table is a setting, unless the rows have the same shape.
        return len(cells) > lead + 1 or (
            len(following.cells) <= lead + 2 and _is_head(following.cells[0])
        )
    if not may_lack_a_corner or line is following:
        return False
    heads = list(filter(None, cells[lead:]))
    if not is_numeric(following.cells[0]) and not names.head(following.cells[-1]).role:
        return False
    shapes = (lead or 1) + len(heads), (lead or 1) + len(set(heads)) * 2
    rows_fit = len(following.cells) in {*shapes, shapes[1] - 1} - {len(heads)}
    return (lead < 2 and len(heads) > 1 and rows_fit) or _ends(following)


def _ends(line: Line) -> bool:
    return all(names.head(cell).role in ("lower", "upper") for cell in line.cells[1:])


def _names_an_input(lines: list[Line]) -> bool:
    """Whether the last line is the header of a long table."""
    return bool(lines) and _is_long_header(lines[-1].cells[:_SAMPLE])


@functools.lru_cache(maxsize=16)
def _is_long_header(cells: tuple[str, ...]) -> bool:
    heads = [names.head(cell) for cell in cells if not is_number(cell)]
    roles = {head.role for head in heads} if len(heads) == len(cells) else set()
    return bool(roles & set(names.SIDES)) and bool(roles & set(names.RESULTS))


def _is_row(line: Line, width: int, aligned: bool, expected: bool) -> bool:
    """Where a row is expected, a doubtful line is taken as one."""
    cells = [cell for cell in line.cells if cell]
    numeric = sum(map(is_numeric, cells))
    if numeric == len(cells) > 1 or (numeric == len(cells) - 1 > 0 and _is_labelled_row(line)):
        return True
    if aligned and len(cells) == 1 and cells[0].isdigit() and width > 2:
        return False  # A page number
    if not numeric:
        return expected and bool(cells) and _starts_like_a_row(line)
    is_setting = names.head(cells[0]).role in names.INPUTS
    if is_setting or (not _is_head(cells[0]) and _states_a_level(line)):
        return numeric > 2 and len(line.cells) == width and not aligned
    if numeric > 1 and (not aligned or 2 * numeric >= len(cells) or len(cells) == width):
        return True
    return (expected and len(line.cells) == width) or (
        _starts_like_a_row(line) and (expected or len(line.cells) == width)
    )


def _is_labelled_row(line: Line) -> bool:
    """Such as "n=0  2.44"."""
    labels = names.head(line.cells[0]).labels
    return bool(labels) and "=" in line.cells[0] and "%" not in "".join(line.cells[1:])


def _states_a_level(line: Line) -> bool:
    return "cl" in titles.stated([line])


def _starts_like_a_row(line: Line) -> bool:
    """It begins with a number that is not a level or a date."""
    return bool(_FIRST_NUMBER.match(line.text.strip('|" '))) and not _states_a_level(line)


def _without_numeric_titles(blocks: list[Block]) -> list[Block]:
    """A line or two with words and numbers, above the first header, is a title after all."""
    while len(blocks) > 1 and blocks[1].rows and len(blocks[0].rows) < 3:
        first, second = blocks[:2]
        wordy = all(not all(map(is_numeric, filter(None, row.cells))) for row in first.rows)
        wordy = wordy and not any(map(_is_labelled_row, first.rows))
        if not wordy or _names_an_input(first.above) or first.width == second.width:
            break
        blocks[:2] = [Block(first.above + first.rows + second.above, second.rows)]
    return blocks
