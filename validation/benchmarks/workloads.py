"""The work that `peers` times. Each function is run in a fresh process, and returns its figures."""

import importlib
import itertools
import math
import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import fcexact
from fcexact import fast, paper
from validation.benchmarks.listing import CELLS
from validation.benchmarks.process import peak_megabytes, timed

ENGINES: dict[str, Callable[..., object]] = {
    "exact": fcexact.interval,
    "fast": fast.interval,
    "paper": paper.interval,
}

CURVE_POINTS = 25_001
MANY = 10**7

# One compiled pass over the cells takes 2 ms, too little to time or to share between cores.
_PASSES = 500


def cell_time(engine: str) -> float:
    """The mean seconds for a published cell, in one pass."""
    return _each(ENGINES[engine], CELLS) / len(CELLS)


def root_cell_time() -> float:
    """The same for ROOT, whose one calculation gives the lower and the raw upper limit."""
    root = importlib.import_module("ROOT")
    calculators = {cl: root.TFeldmanCousins(cl) for cl in {cl for _, _, cl in CELLS}}
    root.TFeldmanCousins(0.5).CalculateUpperLimit(1, 0)  # The first call compiles its binding.
    return _each(lambda n, b, cl: calculators[cl].CalculateUpperLimit(n, b), CELLS) / len(CELLS)


def compiled_cell_time(threads: int | None) -> tuple[float, float]:
    """The seconds that numba takes to get ready, and then for a cell. Repeats are recomputed."""
    import numpy as np

    if threads:
        os.environ["NUMBA_NUM_THREADS"] = str(threads)
    start = timed(load_numba)
    columns = [np.tile(column, _PASSES) for column in zip(*CELLS, strict=True)]
    seconds = sorted(timed(fast.intervals, *columns) for _ in range(3))[1]
    return start, seconds / (_PASSES * len(CELLS))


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
    return sorted(sorted(cases), key=lambda case: -timed(fcexact.interval, *case))[:count]


def curve_time(engine: str) -> float:
    """The seconds for the monotone limit at n = 0, for b from 0 to 25 in steps of 0.001."""
    steps = range(CURVE_POINTS)
    if engine == "arrays":
        return timed(fast.intervals, 0, [step / 1000 for step in steps])
    number: Callable[[Fraction], Any] = Fraction if engine == "exact" else float
    return _each(ENGINES[engine], [(0, number(Fraction(step, 1000))) for step in steps])


def many_intervals() -> tuple[float, float, float, float]:
    """Seconds, and the megabytes of the two results, of the process before, and at its peak."""
    import numpy as np

    load_numba()
    draw = np.random.default_rng(0)
    b = draw.uniform(0, 15, MANY)
    n = draw.poisson(b)
    before = peak_megabytes()
    return timed(fast.intervals, n, b), 2 * b.nbytes / 2**20, before, peak_megabytes()


def _each(function: Callable[..., object], cases: Iterable[tuple[Any, ...]]) -> float:
    def run() -> None:
        for case in cases:
            function(*case)

    return timed(run)
