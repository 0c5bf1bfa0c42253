"""The grids that a run of numbers in a program may form."""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from fcexact.audit.reading import names
from fcexact.audit.reading.containers.lines import Source
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.proposing import surroundings
from fcexact.audit.reading.proposing.grids import Column, Grid
from fcexact.audit.reading.proposing.runs import TELLING, Program, Run, number
from fcexact.audit.reading.titles import Titles
from fcexact.errors import InputError

_Layout: TypeAlias = list[Sequence[int]]  # For each column, the positions of its numbers.

_ADDS = re.compile(r"\+=|extend|\bdata\b", re.IGNORECASE)
_SUBSCRIPT = re.compile(r"\w[\[(]\s*+$|<=?\s*+$")
_DECIMAL = re.compile(r"\.\d++|\d[eE]-\d")
WIDEST = 200


class Array:
    """A run, with its name and its titles."""

    def __init__(self, source: Source, program: Program, run: Run, after: int) -> None:
        """`after` is where the run of limits before it may have stopped."""
        self.source, self.program, self.run, self.after = source, program, run, after
        self.size = run.stop - run.start
        self.columns: set[Column] = set()  # Of all its grids.
        self._made: dict[tuple[int, ...], Column] = {}

    @functools.cached_property
    def may_hold_limits(self) -> bool:
        """Whole numbers and halves are no evidence, and two numbers are too little. Some limit
        or distance is above 0.6, and at most half of them are signed."""
        start, stop, _ = self.run
        tokens = self.program.tokens[start : min(stop, start + 10 * WIDEST)]
        telling = {_float(token) for token in tokens if TELLING.search(token)}
        is_signed = 2 * sum(x < 0 for x in telling) > len(telling) + 1
        return len(telling) > 2 and max(telling) > 0.6 and not is_signed

    @functools.cached_property
    def name(self) -> str:
        """What it is assigned to."""
        return surroundings.name_at(self.program, self.run.start + max(self.run.cycle - 1, 0))

    @functools.cached_property
    def as_list(self) -> Column:
        """All its numbers in turn."""
        return self._column(range(self.run.start, self.run.stop))

    def place(self, position: int) -> str:
        """Where a number is."""
        return self.source.place(self.program.lines[position])

    def goes_on_as(self, other: "Array") -> bool:
        """Whether they are parts of one rising list, as with "ul += [" or two DATA statements."""
        tokens, at = self.program.tokens, other.run.start
        if self.run.stop != at or self.run.cycle or other.run.cycle or not self.may_hold_limits:
            return False
        rises = _float(tokens[at - 2]) < _float(tokens[at - 1]) < _float(tokens[at])
        return rises and self.name == other.name and bool(_ADDS.search(self.program.before[at]))

    def grids(self) -> Iterator[Grid]:
        """With n along each level of brackets, or along the statements."""
        run, gaps = self.run, self.program.gaps
        if run.cycle:
            yield self.grid(self._strided(self.size, run.cycle))
            return
        ranks = {gaps[i].rank for i in range(run.start + 1, run.stop)}
        for rank in sorted(ranks, reverse=True)[:4]:
            yield self._nested(rank)

    def flat_grids(self) -> Iterator[Grid]:
        """With the rows that no bracket shows: pairs, or one background after another."""
        unit = self.run.cycle or 1
        if not (self.run.cycle or self._has_bare_rows()):
            return
        sizes = range(unit, min(self.size // 2, WIDEST) + 1, unit)
        fitting = [size for size in sizes if size < 5 or self.size % size == 0]
        shapes = [(self.size, stride) for stride in fitting]
        shapes += [
            (block, k * unit) for block in fitting for k in (1, 2, 3) if block > 2 * k * unit
        ]
        for block, stride in shapes:
            divides = block == self.size or self.size % block == block % stride == 0
            if divides and self._climbs(block, stride):
                yield self.grid(self._strided(block, stride))

    def grid(self, layout: _Layout, fault: InputError | None = None) -> Grid:
        """The numbers at these positions."""
        return Grid([*map(self._column, layout)], is_typed=True, fault=fault)

    def beside(self, other: "Array", grid: Grid) -> list[Column]:
        """Its columns when it is laid out like another array's grid, if it can be."""
        if (self.size, self.run.cycle) == (other.size, other.run.cycle):
            shift = self.run.start - other.run.start
            made = {column: positions for positions, column in other._made.items()}
            if all(column in made for column in grid.columns):
                return [self._column([i + shift for i in made[x]]) for x in grid.columns]
        rows = len(grid.columns[0].texts)
        found = (each.columns for each in self.grids())
        return next((x for x in found if abs(len(x[0].texts) - rows) <= 1 + rows // 4), [])

    @functools.cached_property
    def titles(self) -> Titles:
        """What the code and comments around it say."""
        return surroundings.titles_of(self.source, self.program, self.run, self.name, self.after)

    def _column(self, positions: Sequence[int]) -> Column:
        key = tuple(positions)
        if key not in self._made:
            tokens = self.program.tokens
            texts = [number(tokens[i]) if i >= 0 else "" for i in key]
            self._made[key] = column = Column(self._head(max(key)), texts, _Places(self, key))
            column.titles = self.titles
            self.columns.add(column)
        return self._made[key]

    def _head(self, position: int) -> Head:
        if not self.run.cycle:
            return names.hinted(self.name)
        if self.program.tokens[position].isdigit() and _SUBSCRIPT.search(
            self.program.before[position][-20:]
        ):
            return Head(hint="subscript")  # It may count from 1.
        return names.hinted(surroundings.name_at(self.program, position))

    def _strided(self, block: int, stride: int) -> _Layout:
        starts = range(self.run.start, self.run.stop, block)
        return [range(first + i, first + block, stride) for first in starts for i in range(stride)]

    def _has_bare_rows(self) -> bool:
        """Whether any bracket holds enough numbers for several rows."""
        plain = (gap.rank < 2 for gap in self.program.gaps[self.run.start + 1 : self.run.stop])
        return any(key and len([*same]) > 4 for key, same in itertools.groupby(plain))

    def _climbs(self, block: int, stride: int) -> bool:
        """Whether one of the first columns rises as limits do with n, and then starts again."""
        for i in range(min(stride, 4)):
            column = range(self.run.start + i, self.run.start + block, stride)
            values = [_float(self.program.tokens[i]) for i in column[:12]]
            if min(values[:3]) < 0 or max(values) < 0.6:
                continue
            steps = [y - x for x, y in itertools.pairwise(values)]
            again = (
                block == self.size or _float(self.program.tokens[column[0] + block]) < values[-1]
            )
            if again and 3 * sum(0 < step < 3.5 for step in steps) > len(steps) + 1:
                return True
        return False

    def _nested(self, rank: int) -> Grid:
        """Gaps of this rank end a row, and higher ones a block. Blocks are set side by side."""
        gaps = self.program.gaps
        blocks: list[list[list[int]]] = []
        for i in range(self.run.start, self.run.stop):
            if not blocks or gaps[i].rank > rank:
                blocks.append([[i]])
            elif gaps[i].rank == rank:
                blocks[-1].append([i])
            else:
                blocks[-1][-1].append(i)
        layout: _Layout = []
        fault = None
        for rows in blocks:
            width = sorted(map(len, rows))[(len(rows) - 1) // 2]
            if len(rows[0]) > width and gaps[rows[0][-width]].deepens > 0:
                rows[0] = rows[0][-width:]  # The block's key, as in {0.9: {0: (0.00, 2.44), ...
            if long := next((row for row in rows if len(row) > width), None):
                text = f"it has {len(long)} numbers where the other rows have {width}"
                fault = InputError(f"{self.place(long[0])}: {text}")
            layout += ([row[k] if k < len(row) else -1 for row in rows] for k in range(width))
        return self.grid(layout, fault)


class _Places(Sequence[str]):
    """The places of an array's numbers, worked out only if they are asked for."""

    def __init__(self, array: Array, positions: Sequence[int]) -> None:
        self.array, self.positions = array, positions

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, row):  # type: ignore[no-untyped-def]
        if isinstance(row, slice):
            return _Places(self.array, self.positions[row])
        return self.array.place(max(self.positions[: row + 1][-9:] or [self.array.run.start]))


def arrays(source: Source) -> list[Array]:
    """The runs in a source's text."""
    if len(_DECIMAL.findall(source.text)) < 3:
        return []
    program = Program(source.text)
    found: list[Array] = []
    after = 0
    for run in program.runs():
        inner = list(program.lists(run)) if run.cycle else []
        # A few long lists in a row are arrays, though their statements repeat.
        for each in inner if any(x.stop - x.start > 5 for x in inner) else [run]:
            array = Array(source, program, each, after)
            if found and found[-1].goes_on_as(array):
                program.gaps[each.start] = program.gaps[each.start - 1]
                first = found.pop()
                array = Array(source, program, Run(first.run.start, each.stop), first.after)
            if array.size > 1:
                found.append(array)
                after = each.stop if array.may_hold_limits else after
    return found


def _float(token: str) -> float:
    try:
        return float(number(token))
    except ValueError:
        return 0.0
