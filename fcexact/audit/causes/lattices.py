"""Whether some numbers are evenly spaced points, more nearly than chance allows."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

_CHANCE = 1e-3
_VALUES = 48  # The lowest so many are used.
_FEWEST_FREE = 8  # To fit both a step and an origin.
_FREQUENCIES = 40_000
_DRIFT = 0.01  # Of a step. Adding it up in single precision moves the points by less.


def round_step(values: Iterable[float], unit: float) -> float | None:
    """The largest step such as 0.02, 0.25 or 0.5 that divides nearly all of them.

    They could as well have been any multiples of `unit`.
    """
    points = _lowest(values)
    for step in _round_numbers(unit) if len(points) else ():
        index = np.round(points / step)
        hits = (np.abs(points / step - index) <= _DRIFT) & (np.diff(index, prepend=0) != 0)
        if _is_beyond_chance(hits, max(unit / step, 2 * _DRIFT), free=0, tries=1):
            multiple = math.gcd(*map(int, index[hits])) if hits.sum() >= _FEWEST_FREE else 1
            return step * multiple
    return None


def any_step(values: Iterable[float], blur: float, least: float) -> float | None:
    """A step of at least `least`, from any origin. Printing has moved values by up to `blur`."""
    points = _lowest(values)
    if len(points) < _FEWEST_FREE or not least > 0:
        return None
    points -= points[0]
    # Distinct points of a lattice span as many steps; a peak's width is 1/span.
    first, last, gap = 0.7 * len(points) / points[-1], 1 / least, 1 / (6 * points[-1])
    if not 0 < (last - first) / gap < _FREQUENCIES:
        return None
    frequencies = np.arange(first, last + gap, gap)
    waves = sum(np.exp(2j * np.pi * frequencies * point) for point in points) / len(points)
    strength = np.abs(np.asarray(waves))
    start = int(np.argmax(strength >= 0.8 * strength.max()))  # Fractions of a step fit as well.
    peak = start + int(np.argmax(strength[start : start + 8]))
    turns = points * frequencies[peak] - np.angle(np.asarray(waves)[peak]) / (2 * np.pi)
    index = np.round(turns)
    step, misses = 1 / frequencies[peak], np.abs(turns - index)
    for _ in range(3):  # Fits to the nearer points leave out those of another lattice.
        near = misses <= np.quantile(misses, 0.75)
        if np.ptp(index[near]) == 0:
            return None
        step, origin = np.polyfit(index[near], points[near], 1)
        misses = np.abs(points - origin - step * index)
    reach = 1.2 * blur + _DRIFT * step
    hits = (misses <= reach) & (np.diff(index, prepend=np.nan) != 0)
    is_lattice = _is_beyond_chance(hits, 2 * reach / step, 2, len(frequencies))
    return float(step) if is_lattice else None


def _lowest(values: Iterable[float]) -> NDArray[np.float64]:
    return np.array(sorted({round(value, 12) for value in values if value})[:_VALUES], float)


def _round_numbers(unit: float) -> Iterator[float]:
    for power in range(0, math.floor(math.log10(unit)) - 1, -1):
        steps = (float(f"{figure}e{power}") for figure in (5, 4, 2.5, 2, 1))
        yield from (step for step in steps if unit < step <= 1)


def _is_beyond_chance(hits: NDArray[np.bool_], each: float, free: int, tries: int) -> bool:
    """`each` is the chance of one hit, and `free` hits were fitted."""
    count = int(hits.sum())
    chance = tries * math.comb(len(hits), count) * min(each, 1.0) ** (count - free)
    return count >= 0.8 * len(hits) and chance < _CHANCE
