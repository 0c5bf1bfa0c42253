"""Many intervals, streamed in order."""

import functools
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from fcexact import inputs
from fcexact.constructions.calls import interval
from fcexact.errors import InputError
from fcexact.inputs import Level, Number
from fcexact.results import Interval
from fcexact.studies.batches import mapped

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Value = TypeVar("_Value")

Cell = tuple[int, Fraction, Level]


def grid(
    ns: Iterable[Number] | Number,
    bs: Iterable[Number] | Number,
    cls: Iterable[Number] | Number = (0.9,),
    *,
    digits: int = 30,
    monotone: bool = True,
    executor: "Executor | None" = None,
) -> Iterator[Interval]:
    """The interval for every count, background and level, with n varying fastest, then b.

    All input is checked at once. The work is done as the results are read, by the executor if
    there is one, which is left open.

    >>> [str(result) for result in grid([0, 1], [0, 3], digits=3)]
    ['[0, 2.44]', '[0.105, 4.36]', '[0, 1.08]', '[0, 1.88]']
    """
    counts, backgrounds = values(ns, inputs.count), values(bs, functools.partial(inputs.mean, "b"))
    levels = values(cls, inputs.level)
    compute = functools.partial(_interval, inputs.digits(digits), inputs.flag("monotone", monotone))
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor = {inputs.quote(executor)} is not a concurrent.futures.Executor"
        )
    if hasattr(executor, "get_executor"):  # A Dask client, whose own futures are of another kind.
        executor = executor.get_executor(pure=False)  # type: ignore[union-attr]
    return mapped(compute, cells(counts, backgrounds, levels), executor)


def cells(counts: list[int], backgrounds: list[Fraction], levels: list[Level]) -> Iterator[Cell]:
    """Every combination, in the order of a table."""
    return ((n, b, cl) for cl in levels for b in backgrounds for n in counts)


def values(given: object, read: Callable[[object], _Value]) -> list[_Value]:
    """One number or several, parsed."""
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    if several and getattr(given, "ndim", 1) == 0:  # A NumPy array with no axes.
        return [read(given[()])]  # type: ignore[index]
    return [read(value) for value in given] if several else [read(given)]  # type: ignore[attr-defined]


def _interval(digits: int, monotone: bool, cell: Cell) -> Interval:
    return interval(*cell, digits=digits, monotone=monotone)
