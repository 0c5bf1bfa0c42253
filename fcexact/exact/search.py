"""The last whole number at which a falling function is positive, in few steps at any size."""

import math
from collections.abc import Callable

from fcexact.exact.ball import Ball


def last_positive(falling: Callable[[int], Ball], guess: int, most: int | None = None) -> int:
    """The largest distance from 1 to `most` with a positive value, or 0 if there is none.

    The answer rests on the signs at that distance and the next. The guess, and the sizes of the
    values, only choose where to look.
    """
    low, high = 0, None if most is None else most + 1
    values: dict[int, Ball] = {}
    distance, stalled = guess, False
    while high is None or high - low > 1:
        distance = max(low + 1, distance if high is None else min(distance, high - 1))
        value = falling(distance)
        low, high = (distance, high) if value.is_positive() else (low, distance)
        # A secant that fails to halve the value gives way to one bisection.
        stalled = not stalled and any(x.magnitude() <= value.magnitude() for x in values.values())
        values[distance] = value.centre()
        # The order of magnitude comes first, by factors that square and then by geometric means.
        if high is None or high not in values:
            distance = low * max(2, low // guess)
        elif low == 0:
            distance = high // max(2, guess // high)
        elif high > 4 * low:
            distance = math.isqrt(low * high)
        else:
            distance = _secant(values)
            if stalled or not low <= distance <= high:
                distance = (low + high) // 2
    return low


def _secant(values: dict[int, Ball]) -> int:
    """Where the line through the two smallest values crosses zero, or −1 if it is level."""
    unit = min(value.exp for value in values.values())
    heights = {x: value.in_units(unit)[0] for x, value in values.items()}
    x, y = sorted(heights, key=lambda distance: abs(heights[distance]))[:2]
    fall = heights[x] - heights[y]
    return x + heights[x] * (y - x) // fall if fall else -1
