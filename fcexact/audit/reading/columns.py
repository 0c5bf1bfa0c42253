"""What a file's numbers are sliced into, whether they are in rows or typed into a program."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from fcexact.audit.reading import names
from fcexact.audit.reading.containers.source import Span
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.tokens import Kind, Token, made

Key: TypeAlias = tuple[Head, Token]  # A bare number above a column or before a list, and its kind.
Cells: TypeAlias = Sequence[Token | None]  # A row that has no such number holds None.
Cuts: TypeAlias = tuple[int, ...]  # The positions at which the parts of a list begin.

WIDEST = 42  # The published tables' 21 counts, with both limits.
_FIRST_SAMPLED, _LATER_SAMPLED = 16, 8
_LONGEST_ROW = 6  # Of a table that has one row: n, b, the level, the best fit and the limits.


class Column:
    """Numbers that share a label or a position. `sample` has the finite values of some rows."""

    def __init__(self, head: Head, cells: Cells, keys: Sequence[Key] = ()) -> None:
        self.head, self.cells, self.keys, self.block = head, cells, keys, Block([])
        self.numbers = [cell for cell in cells if cell and cell.is_number]
        filled = self.numbers or [cell for cell in cells if cell] or [made("")]
        self.start, self.end = filled[0].start, filled[-1].end  # -1 if it is not in the file.
        rows, step = range(len(cells)), len(cells) // _LATER_SAMPLED + 1
        some = {i: cells[i] for i in (*rows[:_FIRST_SAMPLED], *rows[::step])}
        self.sample = {i: x.value for i, x in some.items() if x and math.isfinite(x.value)}
        self.values = list(self.sample.values())
        self.is_whole = all(value.is_integer() for value in self.values)
        rises = [y - x == 1 for x, y in itertools.pairwise(self.values[:_FIRST_SAMPLED])]
        self.is_counting = self.is_whole and 2 * sum(rises) >= len(rises) > 0

    @functools.cached_property
    def is_steady(self) -> bool:
        """Whether it mostly rises or mostly falls. A distance down often falls back a little."""
        steps = [y - x for x, y in itertools.pairwise(self.values[:_FIRST_SAMPLED])]
        return min(sum(x < -0.5 for x in steps), sum(x > 0.5 for x in steps)) <= 1 + len(steps) // 7

    @functools.cached_property
    def unit(self) -> float:
        """Its last decimal place. Whole numbers are taken to have dropped their zeros."""
        exponents = (int(Decimal(repr(x)).normalize().as_tuple().exponent) for x in self.values)
        return 10.0 ** min((x for x in exponents if -300 < x < 0), default=-2)


Input: TypeAlias = Column | str  # A value for each row, or one for all.
Layout: TypeAlias = list[Column]


class Block:
    """Columns with the same rows. Of two names for one input, the clearer is taken."""

    def __init__(self, columns: Layout) -> None:
        self.columns = columns
        named = [column for column in reversed(columns) if column.head.role in names.INPUTS]
        named.sort(key=lambda column: (column.head.strong, column.head.name == column.head.role))
        self.inputs = {column.head.role: column for column in named}
        self.merged = [name for name in ("n", "b", "cl") if _fill(self.inputs.get(name))]
        for column in columns:
            column.block = self


def _fill(column: Column | None) -> bool:
    """Whether an input is given only where it changes. If so, an empty cell repeats the last."""
    cells = list(column.cells) if column else []
    empty = [i for i, cell in enumerate(cells) if i and (not cell or cell.kind is Kind.BLANK)]
    if not column or not empty or (column.head.role == "n" and 2 * len(empty) < len(cells)):
        return False
    for i in empty:
        cells[i] = cells[i - 1]
    column.cells = cells
    return True


@dataclass(eq=False)
class Region:
    """A part of a file that its structure sets apart, and the ways to slice it, likeliest first."""

    spans: list[Span]
    layouts: Callable[[], Iterable[Layout]]
    start: int  # Of its header or its name.
    is_typed: bool = False
    is_list: bool = False  # Brackets bound it.
    mark: str = "."
    header: list[Span] = field(default_factory=list)


def token_of(value: Input, row: int) -> Token | None:
    """The cell that gives an input in one row."""
    return None if isinstance(value, str) or row >= len(value.cells) else value.cells[row]


def text_of(value: Input, row: int) -> str:
    """An input's value in one row, or nothing."""
    return value if isinstance(value, str) else (token_of(value, row) or made("")).text


@functools.lru_cache(maxsize=256)
def of_texts(name: str, texts: tuple[str, ...]) -> Column:
    """A column of values that are not typed as one, such as an option's."""
    return Column(Head(name), [made(text) if text else None for text in texts])


@functools.lru_cache(maxsize=256)
def positions(first: str, step: str, rows: int) -> Column:
    """Values in even steps, with some to spare for a longer partner."""
    values = (Decimal(first) + i * Decimal(step) for i in range(2 + 5 * rows // 4))
    return of_texts("position", tuple(f"{value.normalize():f}" for value in values))


def with_restarts(layout: Layout) -> Iterator[Layout]:
    """The layout, and then its parts, if a column of counts starts again."""
    yield layout
    beside = layout[0].block.columns if layout else []
    cells = next((column.cells for column in beside if column.is_counting), ())
    counts = [cell.value if cell else math.nan for cell in cells]
    edges = [i for i in range(1, len(counts)) if counts[i] == counts[0] < counts[i - 1] - 1]
    parts = []
    for start, end in itertools.pairwise([0, *edges, len(counts)] if edges else []):
        cut = Block([Column(x.head, x.cells[start:end], x.keys) for x in beside]).columns
        parts += [new for new, old in zip(cut, beside, strict=True) if old in layout]
    yield from [parts] if parts else []


def slicings(entries: Sequence[Token], structure: Sequence[Cuts]) -> Iterator[list[list[Cells]]]:
    """Each way to cut a list into blocks of columns: by its brackets, its lines, or a stride.

    `structure` has the cuts that brackets and lines make. The first is the coarsest, and stays.
    """
    size, singles = len(entries), tuple(range(len(entries)))
    levels = list(dict.fromkeys([*structure, singles]))
    pairs = list(itertools.combinations(levels, 2))
    pairs.sort(key=lambda pair: len(pair[1]) < 3 * len(pair[0]))  # Tall blocks come first.
    even = [singles[::stride] for stride in range(2, min(WIDEST + 1, size)) if size % stride == 0]
    pairs += [(outer, rows) for rows in even[:3] for outer in levels[:-1]]
    has_rows = any(cuts in even[1:] for cuts in levels)  # Then no stride joins them.
    pairs += [(levels[0], rows) for rows in even if not has_rows]
    pairs += [(outer, rows) for outer in even[1:] for rows in (singles, even[0])]
    pairs += [(levels[0], levels[0])] if size <= _LONGEST_ROW else []
    for outer, rows in dict.fromkeys(pairs):
        starts = set(outer)
        if set(levels[0]) <= starts <= set(rows):
            blocks: list[list[Sequence[Token]]] = []
            for start, end in itertools.pairwise((*rows, size)):
                blocks += [[]] if start in starts else []
                blocks[-1].append(entries[start:end])
            if sum(len(block) * max(map(len, block)) for block in blocks) < 2 * size:  # Not ragged.
                yield [list(itertools.zip_longest(*block)) for block in blocks]
