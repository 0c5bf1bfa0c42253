"""Intervals and sensitivities for whole arrays."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fcexact.errors import InputError, RangeError
from fcexact.fast import batches, compiled, elements
from fcexact.fast.averages import NEGLIGIBLE
from fcexact.fast.calls import check_sensitivity
from fcexact.fast.elements import Array, Floats
from fcexact.fast.loops import fill_limits, fill_sensitivities

LONGEST = 600.0  # Seconds.
ADD_NUMBA = 'add numba (pip install ".[jit]" in a clone)'

# Microseconds for one limit of a sensitivity at 90%, on the machine of docs/performance.md. They
# peak where P is a long product.
_BACKGROUNDS = 0, 100, 600, 750
_PLAIN = 30, 80, 600, 220
_COMPILED = 1.5, 4.5, 43, 5


def intervals(n: object, b: object, cl: object, monotone: bool) -> tuple[Floats, Floats]:
    """The lower and the upper limits."""
    counts, background, level = elements.counts(n), elements.backgrounds(b), elements.levels(cl)
    shape = _shape(n=counts, b=background, cl=level[0])
    if background.size == level[0].size == 1 and counts.size > 1:
        first, last = int(counts.min()), int(counts.max())
        if last - first < counts.size // 2:  # Toys from one experiment repeat a few counts.
            settings = (array.reshape(()) for array in (background, *level))
            table = _limits((last - first + 1,), monotone, np.arange(first, last + 1), *settings)
            rows = counts.astype(np.int64).reshape(shape)
            rows -= first
            return table[0][rows], table[1][rows]
    return _limits(shape, monotone, counts, background, *level)


def sensitivities(b: object, cl: object, monotone: bool) -> Floats:
    """The mean upper limits."""
    background, level = elements.backgrounds(b, check_sensitivity), elements.levels(cl)
    shape = _shape(b=background, cl=level[0])
    if not math.prod(shape):
        return _empty(shape)
    limits = _limits_averaged(background) * (math.prod(shape) / background.size)
    if (time := _seconds(background, limits)) > LONGEST:
        advice = "" if batches.will_compile(fill_sensitivities, limits.sum()) else f"{ADD_NUMBA}, "
        raise RangeError(
            f"these sensitivities would take about {time / 60:,.0f} minutes, and the limit is "
            f"{LONGEST / 60:.0f}; {advice}ask for fewer, or use fcexact.expected_limits, which is "
            "quick at any b"
        )
    return _means(shape, monotone, limits.sum(), background, *level, np.array(NEGLIGIBLE))[0]


class Sensitivities:
    """The monotone and the raw sensitivity for many cases, a part at a time and with no limit on
    the time. Counts are left out as `averages.NEGLIGIBLE` says."""

    def __init__(self, cases: Sequence[tuple[float, float, float]], negligible: float) -> None:
        """Each case is b, CL and 1 − CL."""
        self._given = [*np.array(cases).T, np.full(len(cases), negligible)]
        limits = _limits_averaged(self._given[0])
        self._limits = float(limits.sum())
        self.seconds = _seconds(self._given[0], limits)
        self.is_compiled = batches.will_compile(fill_sensitivities, self._limits)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        # A part takes about a second, so that starting its threads costs nothing.
        size = math.ceil(len(self._given[0]) / max(1.0, self.seconds))
        for start in range(0, len(self._given[0]), size):
            part = [array[start : start + size] for array in self._given]
            means, raws = _means(part[0].shape, True, self._limits, *part)
            yield from zip(means.tolist(), raws.tolist(), strict=True)


def _limits_averaged(b: Array) -> Floats:
    """About the number of likely counts."""
    counts: Floats = 18 * np.sqrt(b, dtype=np.float64) + 8
    return counts


def _means(
    shape: tuple[int, ...], monotone: bool, limits: float, *given: Array
) -> tuple[Floats, Floats]:
    results = _empty(shape), _empty(shape)
    arguments = [np.broadcast_to(array, shape) for array in given]
    batch = max(1, int(batches.BATCH / _limits_averaged(given[0]).max()))
    batches.run(fill_sensitivities, monotone, arguments, results, limits, batch)
    return results


def _limits(shape: tuple[int, ...], monotone: bool, *given: Array) -> tuple[Floats, Floats]:
    results = _empty(shape), _empty(shape)
    arguments = [np.broadcast_to(array, shape) for array in given]
    batches.run(fill_limits, monotone, arguments, results, math.prod(shape), batches.BATCH)
    return results


def _seconds(b: Array, limits: Floats) -> float:
    is_compiled = batches.will_compile(fill_sensitivities, limits.sum())
    costs = np.interp(b, _BACKGROUNDS, _COMPILED if is_compiled else _PLAIN)
    return float(np.sum(limits * costs)) / 1e6 / (compiled.threads() if is_compiled else 1)


def _shape(**arrays: Array) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"the shapes do not broadcast together: {shapes}") from None


def _empty(shape: tuple[int, ...]) -> Floats:
    try:
        return np.empty(shape)
    except (MemoryError, ValueError):
        raise RangeError(
            f"the arguments broadcast to {shape}, which does not fit in memory; work in parts"
        ) from None
