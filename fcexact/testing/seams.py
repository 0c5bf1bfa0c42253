"""Where wedges are born, found in float64. A limit jumps there, and a wedge exists just past it."""

import math
from fractions import Fraction
from typing import NamedTuple, Self, TypeAlias

from fcexact import inputs
from fcexact.errors import InputError, RangeError
from fcexact.exact.calls import accepted_set
from fcexact.fast import limits, tails
from fcexact.fast.calls import LARGEST
from fcexact.fast.ordering import crossing
from fcexact.inputs import Number

FloatCase: TypeAlias = tuple[int, float, float]  # n, b, cl

USUAL_LEVELS = (0.9, 0.95, 0.6827, 0.99)

_SMALLEST_JUMP = 1e-3
_LEVEL_MARGIN = 1e-9  # Of α. It is far above the rounding of the tails.
_RIVALS_TRIED = 8


class Bounds(NamedTuple):
    """The range of n and of b, both ends included."""

    min_n: int
    max_n: int
    min_b: float
    max_b: float

    @classmethod
    def parse(cls, min_n: Number, max_n: Number, min_b: Number, max_b: Number) -> Self:
        """The bounds, checked."""
        given = {"min_n": min_n, "max_n": max_n, "min_b": min_b, "max_b": max_b}
        values = {name: inputs.mean(name, value) for name, value in given.items()}
        for name, value in values.items():
            if value > LARGEST:
                raise RangeError(f"{name} = {inputs.quote(given[name])} is above the limit of 1e12")
            if name.endswith("n") and value.denominator != 1:
                raise InputError(f"{name} = {inputs.quote(given[name])} is not a whole count")
        for low, high in (("min_n", "max_n"), ("min_b", "max_b")):
            if values[low] > values[high]:
                raise InputError(
                    f"{low} = {inputs.quote(given[low])} is above "
                    f"{high} = {inputs.quote(given[high])}"
                )
        ns, bs = (values["min_n"], values["max_n"]), (values["min_b"], values["max_b"])
        return cls(int(ns[0]), int(ns[1]), float(bs[0]), float(bs[1]))


def birth_in_b(n: int, b: float, cl: float, max_b: float) -> float | None:
    """The next background, from b up, at which the raw upper limit jumps; None past `max_b`."""
    alpha, low = 1 - cl, max(b, float(n))
    for _ in range(_RIVALS_TRIED):
        rival = limits.last_rival(n, 1, low, cl, alpha) + 1
        high = min(max_b, math.nextafter(rival, 0))
        if low >= high or not limits.edge_accepted(n, rival, high, cl, alpha):
            return None
        while low < (middle := (low + high) / 2) < high:
            if limits.edge_accepted(n, rival, middle, cl, alpha):
                high = middle
            else:
                low = middle
        before = limits.upper_limits(n, low, cl, alpha, False)[1]
        if crossing(n, rival, high) - before > _SMALLEST_JUMP:
            return high
        low = high  # The limit only ran on into the next segment.
    return None


def birth_in_level(n: int, b: float, cl: float) -> float | None:
    """A level, a little above cl, at which the lower limit jumps; None if there is none near."""
    if n <= b:
        return None
    last = limits.last_rival(n, -1, b, cl, 1 - cl)
    for rival in range(last - 1, max(last - 1 - _RIVALS_TRIED, -1), -1):
        edge = crossing(n, rival, b)
        alpha = tails.two_tails(n, rival, edge, b)
        if alpha < 1e-7:
            break
        short = alpha * (1 + _LEVEL_MARGIN)
        if limits.limits(n, b, 1 - short, short, False)[0] - edge > _SMALLEST_JUMP:
            return 1 - alpha
    return None


def has_wedge(case: FloatCase) -> bool:
    """Whether the oracle finds a gap in the accepted signals."""
    n, b, cl = case
    return len(accepted_set(n, Fraction(b), Fraction(cl), digits=1)) > 1
