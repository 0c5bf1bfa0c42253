"""An array's grids, each with the arrays near it that may hold the rest of its table."""

import dataclasses
import functools
from collections.abc import Iterator, Sequence

from fcexact.audit.reading import names
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.proposing.arrays import WIDEST, Array
from fcexact.audit.reading.proposing.grids import Grid, Neighbours, with_heads

_NEAR = 6  # Runs to each side that may go with one.


def proposals(
    found: Sequence[Array | None], index: int, given: Hints, flat: bool
) -> Iterator[Grid]:
    """The grids of one array. Those that are None have been read."""
    array = found[index]
    assert array
    others = filter(None, (found[i] for i in near(found, index)))
    lists = [x.as_list for x in others if x.size <= min(WIDEST, array.size) and not x.run.cycle]
    for grid in array.flat_grids() if flat else array.grids():
        grid.lists = lists
        grid.neighbours = functools.cache(functools.partial(_neighbours, found, index, grid))
        if len(given.columns) == len(grid.columns):
            pairs = zip(grid.columns, given.columns, strict=True)
            named = [dataclasses.replace(column, head=head) for column, head in pairs]
            yield dataclasses.replace(grid, columns=named)
        else:
            yield from with_heads(grid)


def near(found: Sequence[Array | None], index: int) -> list[int]:
    """The positions of the arrays that may go with one."""
    return sorted(i for step in (-1, 1) for i in _outwards(found, index, step))


def _neighbours(found: Sequence[Array | None], index: int, grid: Grid) -> Neighbours:
    array = found[index]
    assert array
    around = Neighbours([], [], [])
    for i in near(found, index):
        if (other := found[i]) is None:
            continue
        is_kin = array.name and names.stem(other.name) == names.stem(array.name)
        kin = around.before if i < index else around.after
        (kin if is_kin else around.others).extend(other.beside(array, grid))
    return around


def _outwards(found: Sequence[Array | None], index: int, step: int) -> Iterator[int]:
    """The nearest few, and on from any that has the same size."""
    last, i, array = index, index + step, found[index]
    while 0 <= i < len(found) and abs(i - last) <= _NEAR and abs(i - index) < WIDEST:
        yield i
        other = found[i]
        last, i = i if other and array and other.size == array.size else last, i + step
