"""Many intervals, streamed in order."""

import functools
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, Unpack

from fcexact import inputs, ranges
from fcexact.constructions import Construction, Method, Parameters, choose
from fcexact.constructions.engines import Calculator
from fcexact.errors import InputError
from fcexact.inputs import NO_B, Level, Number
from fcexact.records import Record
from fcexact.results import Interval
from fcexact.studies.batches import mapped

if TYPE_CHECKING:
    from concurrent.futures import Executor

Numbers: TypeAlias = Iterable[Number] | Number
Cell: TypeAlias = tuple[int, Fraction, Level]

_LONGEST_AXIS = 10**7  # Each is held in memory, parsed.


class GridKeywords(Parameters, total=False):
    """The parameters, and the values of each input that can take b's place."""

    off: Numbers | None
    total: Numbers | None


class Axes(NamedTuple):
    """The counts, second inputs and levels of a table."""

    construction: Construction
    counts: list[int]
    seconds: list[Fraction]
    levels: list[Level]

    def cells(self) -> Iterator[Cell]:
        """Every combination that can occur, with n varying fastest, then the second input."""
        return ((n, b, cl) for cl in self.levels for b in self.seconds for n in self.possible(b))

    def possible(self, b: Fraction) -> list[int]:
        """The counts that can occur beside this second input."""
        highest = self.construction.highest_count(b)
        return self.counts if highest is None else [n for n in self.counts if n <= highest]

    def corners(self) -> Iterator[Cell]:
        """Cells that are past a limit on size if any is."""
        if not (self.counts and self.seconds):
            return
        ends = dict.fromkeys((min(self.seconds), max(self.seconds)))
        cases = [(max(counts), b) for b in ends if (counts := self.possible(b))]
        # If no cell can occur, the refusal of one of them says why.
        for n, b in cases or [(min(self.counts), max(self.seconds))]:
            yield from ((n, b, cl) for cl in self.levels)


class Row(NamedTuple):
    """One interval to compute, and any keys that come before its own."""

    calculator: Calculator
    cell: Cell
    before: Record

    def record(self) -> Record:
        """Its record."""
        return self.before | self.calculator.record(*self.cell)

    def outline(self) -> Record:
        """The same with the limits left out."""
        return self.before | self.calculator.outline(*self.cell)


def grid(
    ns: Numbers,
    bs: Numbers = NO_B,
    cls: Numbers = (0.9,),
    *,
    digits: int = 30,
    monotone: bool = True,
    executor: "Executor | None" = None,
    method: Method | None = None,
    **keywords: Unpack[GridKeywords],
) -> Iterator[Interval]:
    """The interval for every count, background and level, with n varying fastest, then b.

    All input is checked at once. The work is done as the results are read.

    Parameters
    ----------
    ns, bs, cls : number or iterable of numbers
        The counts, the backgrounds and the confidence levels.
    digits, monotone, method
        As for `fcexact.interval`.
    executor : concurrent.futures.Executor, optional
        Where to work, such as a `ProcessPoolExecutor` or a Dask client. It is left open.
    **keywords
        The method's parameters, as for `fcexact.interval`. `off` or `total` takes the place of
        `bs`, and counts above a total are left out.

    Returns
    -------
    iterator of Interval

    Raises
    ------
    InputError, RangeError
        As for `fcexact.interval`, or if there are more than ten million values of one input.

    Examples
    --------
    >>> [str(result) for result in grid([0, 1], [0, 3], digits=3)]
    ['[0, 2.44]', '[0.105, 4.36]', '[0, 1.08]', '[0, 1.88]']
    """
    construction, digits = choose(method, monotone, **keywords), inputs.digits(digits)
    second = construction.second
    axes = Axes(
        construction,
        ranges.listed("ns", ns, inputs.count, _LONGEST_AXIS),
        ranges.listed(
            second.name, construction.pick(second, bs, keywords), second.read, _LONGEST_AXIS
        ),
        ranges.listed("cls", cls, inputs.level, _LONGEST_AXIS),
    )
    for cell in axes.corners():
        construction.check(*cell, digits)
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor = {inputs.quote(executor)} is not a concurrent.futures.Executor"
        )
    if hasattr(executor, "get_executor"):  # A Dask client, whose own futures are of another kind.
        executor = executor.get_executor(pure=False)  # type: ignore[union-attr]
    return mapped(functools.partial(_interval, construction, digits), axes.cells(), executor)


def _interval(construction: Construction, digits: int, cell: Cell) -> Interval:
    return construction.interval(*cell, digits)
