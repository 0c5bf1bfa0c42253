"""The work that `peers` times. Each function is run in a fresh process, and returns its figures."""

import importlib
import itertools
import math
import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any
from unittest import mock

import fcexact
from fcexact import fast, paper
from validation.benchmarks import listing
from validation.benchmarks.listing import CELLS, Cell
from validation.benchmarks.process import peak_megabytes, processor_time, timed

ENGINES: dict[str, Callable[..., object]] = {
    "exact": fcexact.interval,
    "fast": fast.interval,
    "paper": paper.interval,
}

CURVE_POINTS = 25_001
MANY = 10**7

# Each round takes its own share of the cells. 11 has no factor in common with a table's sides.
SHARES = [CELLS[first::11] for first in range(11)]

# One compiled pass over a share takes 0.2 ms, too little to time or to split between cores.
_PASSES = 2000

Rounds = list[tuple[float, float]]  # In each, our seconds and the baseline's.


def listing_time(program: Path, cells: list[Cell]) -> float:
    """The listing's mean seconds for one of these cells."""
    return processor_time(listing.ask, program, cells) / len(cells)


def cell_times(engine: str, program: Path) -> Rounds:
    """The seconds for a cell. No cell is taken twice, so no result is reused."""
    call = _root() if engine == "root" else ENGINES[engine]
    call(1, 0.1, 0.9)  # Not one of the cells. It pays for the imports.
    return [
        (processor_time(_each, call, cells) / len(cells), listing_time(program, cells))
        for cells in SHARES
    ]


def _root() -> Callable[..., object]:
    """ROOT's one calculation gives the lower and the raw upper limit."""
    root = importlib.import_module("ROOT")
    calculators = {cl: root.TFeldmanCousins(cl) for cl in {cl for _, _, cl in CELLS}}
    return lambda n, b, cl: calculators[cl].CalculateUpperLimit(n, b)


def compiled_times(program: Path) -> tuple[Rounds, Rounds]:
    """The seconds for a cell on one core, and the wait on all of them. Repeats are recomputed."""
    import numba
    import numpy as np

    load_numba()
    one: Rounds = []
    every: Rounds = []
    for cells in SHARES:
        columns = [np.tile(column, _PASSES) for column in zip(*cells, strict=True)]
        baseline = listing_time(program, cells)
        for threads, clock, rounds in ((1, processor_time, one), (os.cpu_count(), timed, every)):
            with mock.patch.object(numba.config, "NUMBA_NUM_THREADS", threads):
                rounds.append((clock(fast.intervals, *columns) / len(columns[0]), baseline))
    return one, every


def first_call_time(n: int, b: int, cl: float) -> float:
    """The seconds for an interval, with the imports done and every cache empty."""
    return processor_time(fcexact.interval, n, b, cl)


def load_numba() -> None:
    """Makes the smallest call after which `fast.intervals` is always compiled."""
    from fcexact.fast.batches import WORTH_COMPILING

    fast.intervals(0, [0.0] * (WORTH_COMPILING + 1))


def slowest_cases(count: int) -> list[tuple[int, int, float]]:
    """The oracle's slowest cases, from each regime at each half-decade up to 1e18."""
    cases = set()
    for half, cl in itertools.product(range(37), (0.6827, 0.99)):
        size = math.isqrt(10**half)
        counts = 0, size // 2, max(0, size - 2 * math.isqrt(size)), size - math.isqrt(size), size
        cases |= {(n, size, cl) for n in counts} | {(size, 0, cl), (size, size // 2, cl)}
    return sorted(sorted(cases), key=lambda case: -processor_time(fcexact.interval, *case))[:count]


def curve_time(engine: str) -> float:
    """Processor seconds for the monotone limit at n = 0, for b from 0 to 25 in steps of 0.001."""
    steps = range(CURVE_POINTS)
    if engine == "arrays":
        return processor_time(fast.intervals, 0, [step / 1000 for step in steps])
    number: Callable[[Fraction], Any] = Fraction if engine == "exact" else float
    return processor_time(
        _each, ENGINES[engine], [(0, number(Fraction(step, 1000))) for step in steps]
    )


def many_intervals() -> tuple[float, float, float, float]:
    """Seconds, and the megabytes of the two results, of the process before, and at its peak."""
    import numpy as np

    load_numba()
    draw = np.random.default_rng(0)
    b = draw.uniform(0, 15, MANY)
    n = draw.poisson(b)
    before = peak_megabytes()
    return timed(fast.intervals, n, b), 2 * b.nbytes / 2**20, before, peak_megabytes()


def _each(function: Callable[..., object], cases: Iterable[tuple[Any, ...]]) -> None:
    for case in cases:
        function(*case)
