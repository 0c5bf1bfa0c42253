"""Floats a few units in the last place apart, for judging an answer by its backward error."""

import itertools
import math
from collections.abc import Iterator

# Next to a jump, an answer is right if the oracle gives it for inputs this many ulps away.
BACKWARD_ULPS = 4


def nudged(value: float, ulps: int) -> float:
    """The value moved by some units in its last place, but not below zero."""
    return max(0.0, value + ulps * math.ulp(value))


def neighbours(*arguments: float) -> Iterator[list[float]]:
    """The arguments, then those a few ulps away. The last is the level. A zero stays as it is."""
    for moves in itertools.product((0, -BACKWARD_ULPS, BACKWARD_ULPS), repeat=len(arguments)):
        moved = [nudged(x, ulps) if x else x for x, ulps in zip(arguments, moves, strict=True)]
        if 1e-300 < moved[-1] < 1:
            yield moved
