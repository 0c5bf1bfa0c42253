"""Numbers arranged in columns: the form in which every table is proposed."""

import dataclasses
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fcexact.audit.reading.names import Head
from fcexact.audit.reading.numbers import Notation, is_blank
from fcexact.audit.reading.titles import Titles
from fcexact.errors import InputError

# Evidence is taken from these rows: the first few, and then ever fewer.
_SAMPLE = (*range(12), 14, 17, 20, 25, *(32 * 2**i for i in range(10)))
_SIGMAS = (0.6827, 0.9545, 0.9973)


@dataclass(eq=False)
class Column:
    """Cells that hold one kind of thing. One that an option or a position gives has no places."""

    head: Head
    texts: Sequence[str]
    places: Sequence[str] = ()
    titles: Titles = field(default_factory=Titles)
    notation: Notation = Notation(".")  # noqa: RUF009, as it cannot change.

    def text(self, row: int, name: str = "") -> str:
        """A cell as `fcexact.inputs` takes it. "68,270" is a level, whatever the decimal mark."""
        cell = self.texts[row] if row < len(self.texts) else ""
        if name == "cl" and "e" not in cell:
            return cell.replace(",", ".")
        return self.notation.text(cell)

    @functools.cached_property
    def sample(self) -> dict[int, float]:
        """Some of the cells that are not blank, by row. One that is no number is NaN."""
        rows = itertools.takewhile(len(self.texts).__gt__, _SAMPLE)
        return {i: self._value(i) for i in rows if not is_blank(self.texts[i])}

    @functools.cached_property
    def numbers(self) -> list[float]:
        """The sample's numbers, or none if most of it is words."""
        found = [x for x in self.sample.values() if math.isfinite(x)]
        return found if 2 * len(found) > len(self.sample) else []

    @functools.cached_property
    def is_whole(self) -> bool:
        """Whether it could hold counts."""
        return bool(self.numbers) and all(x >= 0 and x.is_integer() for x in self.numbers)

    @property
    def is_index(self) -> bool:
        """Whether it counts, in even steps."""
        steps = {y - x for x, y in itertools.pairwise(self.numbers[:8])}
        return self.is_whole and len(steps) == 1 and steps != {0}

    def _value(self, row: int) -> float:
        try:
            return float(self.texts[row])
        except ValueError:
            try:
                return float(self.text(row))
            except ValueError:
                return math.nan


class Neighbours(NamedTuple):
    """The arrays near one in a program, as columns."""

    before: list[Column]  # These are its kin by name, as fc_lo_90 is of fc_hi_95.
    after: list[Column]
    others: list[Column]


@dataclass
class Grid:
    """One way to arrange a table's cells."""

    columns: list[Column]
    is_named: bool = False  # Its heads say that it holds limits, so it needs no evidence.
    is_typed: bool = False  # It is in a program, where most numbers are something else.
    neighbours: Callable[[], Neighbours] = lambda: Neighbours([], [], [])
    lists: Sequence[Column] = ()  # Arrays nearby, which may have one value for each column.
    fault: InputError | None = None  # A row that does not fit, which matters if this is chosen.

    @property
    def is_tall(self) -> bool:
        """Whether it has as many rows as columns."""
        return len(self.columns[0].texts) >= len(self.columns)


def are_levels(values: Sequence[float]) -> bool:
    """Whether these could be confidence levels, or per cent."""
    shares = (x / 100 if x >= 50 else x for x in values)
    return all(0.5 <= x < 1 and (len(f"{x:.9g}") < 7 or round(x, 4) in _SIGMAS) for x in shares)


def rises(values: Sequence[float]) -> bool:
    """Whether these could be the backgrounds along one side of a table."""
    return len(values) > 1 and values[0] >= 0 and all(x < y for x, y in itertools.pairwise(values))


def with_heads(grid: Grid) -> Iterator[Grid]:
    """The grid, and then with its first row as values of b or the level, as in {0.9: [...]}."""
    yield grid
    for side in (0, 1):
        tops = [column.sample.get(0, math.nan) for column in grid.columns[side:]]
        if rises(tops) and len(grid.columns[0].texts) > 2:
            for axis in ("b", "cl") if are_levels(tops) else ("b",):
                columns = [
                    _headed(c, axis if i >= side else "") for i, c in enumerate(grid.columns)
                ]
                yield dataclasses.replace(grid, columns=columns)


def _headed(column: Column, axis: str) -> Column:
    head = column.head._replace(labels=((axis, column.texts[0]),)) if axis else column.head
    return dataclasses.replace(column, head=head, texts=column.texts[1:], places=column.places[1:])
