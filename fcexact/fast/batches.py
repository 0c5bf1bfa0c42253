"""Running a loop over broadcast arrays, a batch at a time: in Python, or compiled on every core."""

import threading
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fcexact.fast import compiled
from fcexact.fast.compiled import Loop
from fcexact.fast.elements import Array, Floats

# Plain Python gets through this many limits in about the time that numba takes to load.
WORTH_COMPILING = 20_000

# Limits in a batch: hundreds of times the cost of handing it out, and well under a second of work.
BATCH = 4096

_limits_asked: Counter[Loop] = Counter()


def will_compile(loop: Loop, limits: float) -> bool:
    """Whether this many more limits make numba worth loading. Small calls add up."""
    return _limits_asked[loop] + limits > WORTH_COMPILING and compiled.available()


def run(
    loop: Loop,
    monotone: bool,
    arguments: Sequence[Array],
    results: Sequence[Floats],
    limits: float,
    batch: int,
) -> None:
    """Fills the results from arguments of the same shape, at a cost of so many limits."""
    is_compiled = will_compile(loop, limits)
    _limits_asked[loop] += int(limits)
    function = compiled.version_of(loop) if is_compiled else loop

    def work(start: int) -> None:
        part = slice(start, start + batch)
        given = (array.flat[part].astype(np.float64) for array in arguments)
        # Python's own floats are several times quicker than NumPy's scalars.
        columns = given if is_compiled else (array.tolist() for array in given)
        function(monotone, *columns, *(array.reshape(-1)[part] for array in results))

    starts = range(0, results[0].size, batch)
    _share(work, starts, min(compiled.threads(), len(starts)) if is_compiled else 1)


def _share(work: Callable[[int], None], starts: range, threads: int) -> None:
    """No thread outlives the call, so the process may fork. The caller works, and takes Ctrl-C."""
    remaining, lock, stop = iter(starts), threading.Lock(), threading.Event()

    def drain() -> None:
        try:
            while not stop.is_set():
                with lock:
                    start = next(remaining, None)
                if start is None:
                    break
                work(start)
        finally:
            stop.set()

    if threads < 2:
        drain()
        return
    with ThreadPoolExecutor(threads - 1) as pool:
        try:
            helpers = [pool.submit(drain) for _ in range(threads - 1)]
            drain()
        finally:
            stop.set()
    for helper in helpers:
        helper.result()
