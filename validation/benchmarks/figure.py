"""The paper's timing figure: the time of one interval at 90% against n = b."""

import math
from pathlib import Path

from fcexact import fast
from validation.benchmarks import listing, workloads
from validation.benchmarks.process import fresh, timed

Curve = dict[int, float]

_LAST_OF_THE_LISTING = 700  # It is wrong from about 708.
_COPIES = 200


def draw(file: Path, program: Path, has_numba: bool) -> None:
    """Measures each engine over its own range, and writes the figure."""
    from matplotlib.figure import Figure

    curves = {
        "oracle, 30 digits": fresh(_engine, "exact", 10**18),
        "paper.interval": fresh(_engine, "paper", 10**6),
        "the 1999 listing (FORTRAN)": _listing(program),
        "fast.interval": fresh(_engine, "fast", 10**12),
    }
    if has_numba:
        curves["fast.intervals, compiled, one core"] = fresh(_compiled)
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = figure.subplots()
    for (label, curve), marker in zip(curves.items(), "osD^v", strict=False):
        axes.loglog([*map(float, curve)], [*curve.values()], marker=marker, ms=3, label=label)
    axes.set(xlabel="$n = b$", ylabel="seconds for one interval at 90%")
    axes.set_xticks([10.0**power for power in range(0, 19, 3)])
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize="small")
    figure.savefig(file, dpi=120)


def _sizes(largest: int) -> list[int]:
    halves = (math.isqrt(10**half) for half in range(37))
    return sorted({size for size in halves if size < largest} | {largest})


def _engine(name: str, largest: int) -> Curve:
    call = workloads.ENGINES[name]
    return {n: sorted(timed(call, n, n) for _ in range(5))[2] for n in _sizes(largest)}


def _compiled() -> Curve:
    import numpy as np

    from fcexact.fast.batches import BATCH

    workloads.load_numba()
    batches = {n: np.full(BATCH, n) for n in _sizes(10**12)}  # One batch is never shared.
    return {n: timed(fast.intervals, batch, batch) / BATCH for n, batch in batches.items()}


def _listing(program: Path) -> Curve:
    def seconds(cells: list[listing.Cell]) -> float:
        return min(timed(listing.ask, program, cells) for _ in range(3))

    start = seconds([])
    sizes = _sizes(_LAST_OF_THE_LISTING)
    return {n: (seconds([(n, n, 0.9)] * _COPIES) - start) / _COPIES for n in sizes}
