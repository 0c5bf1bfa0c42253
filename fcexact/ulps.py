"""Floats a few units in the last place apart, for judging an answer by its backward error."""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

# Next to a jump, an answer is right if the oracle gives it for inputs this many ulps away.
BACKWARD_ULPS = 4

# Near 1, whole ulps of the level move every limit. This share of 1 − CL passes a jump that is
# within float64's rounding of the tails, and moves a limit by far less than 1e-12.
_ALPHA_SHARE = Fraction(1, 2**44)


def nudged(value: float, ulps: int) -> float:
    """The value moved by some units in its last place, but not below zero."""
    return max(0.0, value + ulps * math.ulp(value))


def neighbours(*arguments: float) -> Iterator[Sequence[float | Fraction]]:
    """The arguments, then some within a few ulps. The last is the level. A zero stays as it is."""
    for moves in itertools.product((0, -BACKWARD_ULPS, BACKWARD_ULPS), repeat=len(arguments)):
        moved = [nudged(x, ulps) if x else x for x, ulps in zip(arguments, moves, strict=True)]
        if 1e-300 < moved[-1] < 1:
            yield moved
    *others, cl = arguments
    step = (1 - Fraction(cl)) * _ALPHA_SHARE
    if 0 < step < BACKWARD_ULPS * math.ulp(cl):
        for move in (-step, step):
            yield (*others, Fraction(cl) + move)
