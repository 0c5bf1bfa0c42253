"""Intervals and sensitivities for whole arrays."""

import math

import numpy as np

from fcexact.errors import InputError, RangeError
from fcexact.fast import batches, compiled, elements
from fcexact.fast.calls import check_sensitivity
from fcexact.fast.elements import Array, Floats
from fcexact.fast.loops import fill_limits, fill_sensitivities

LONGEST = 600.0  # Seconds.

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
    each = 18 * np.sqrt(background, dtype=np.float64) + 8  # About the number of likely counts.
    repeats = math.prod(shape) / background.size
    _check_time(background, each * repeats)
    means, batch = _empty(shape), max(1, int(batches.BATCH / each.max()))
    arguments = [np.broadcast_to(array, shape) for array in (background, *level)]
    batches.run(fill_sensitivities, monotone, arguments, [means], each.sum() * repeats, batch)
    return means


def _limits(shape: tuple[int, ...], monotone: bool, *given: Array) -> tuple[Floats, Floats]:
    results = _empty(shape), _empty(shape)
    arguments = [np.broadcast_to(array, shape) for array in given]
    batches.run(fill_limits, monotone, arguments, results, math.prod(shape), batches.BATCH)
    return results


def _check_time(b: Array, limits: Floats) -> None:
    def seconds(costs: tuple[float, ...]) -> float:
        return float(np.sum(limits * np.interp(b, _BACKGROUNDS, costs))) / 1e6

    if batches.will_compile(fill_sensitivities, limits.sum()):
        time, advice = seconds(_COMPILED) / compiled.threads(), ""
    else:
        time, advice = seconds(_PLAIN), 'add numba (pip install ".[jit]" in a clone), '
    if time > LONGEST:
        raise RangeError(
            f"these sensitivities would take about {time / 60:,.0f} minutes, and the limit is "
            f"{LONGEST / 60:.0f}; {advice}ask for fewer, or use fcexact.expected_limits, which is "
            "quick at any b"
        )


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
