"""Where wedges are born. A limit jumps there, and a wedge exists just past it."""

import math
from fractions import Fraction
from typing import NamedTuple, Self, TypeAlias

from fcexact import inputs
from fcexact.errors import InputError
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

# At any large size a wedge is born about once in each unit of b, and lasts for a part of one.
_STRIDE, _STRIDES = Fraction(1, 8), 12


class FloatBounds(NamedTuple):
    """The range of n and of b, both ends included, within that of the float64 path."""

    min_n: int
    max_n: int
    min_b: float
    max_b: float


class Bounds(NamedTuple):
    """The range of n and of b, both ends included."""

    min_n: int
    max_n: int
    min_b: Fraction
    max_b: Fraction

    @classmethod
    def parse(cls, min_n: Number, max_n: Number, min_b: Number, max_b: Number) -> Self:
        """The bounds, checked."""
        given = {"min_n": min_n, "max_n": max_n, "min_b": min_b, "max_b": max_b}
        values = {name: inputs.mean(name, value) for name, value in given.items()}
        for name, value in values.items():
            if name.endswith("n") and value.denominator != 1:
                raise InputError(f"{name} = {inputs.quote(given[name])} is not a whole count")
        for low, high in (("min_n", "max_n"), ("min_b", "max_b")):
            if values[low] > values[high]:
                raise InputError(
                    f"{low} = {inputs.quote(given[low])} is above "
                    f"{high} = {inputs.quote(given[high])}"
                )
        ns, bs = (values["min_n"], values["max_n"]), (values["min_b"], values["max_b"])
        return cls(int(ns[0]), int(ns[1]), *bs)

    def up_to(self, largest: int | None) -> "Bounds | None":
        """The part in which neither is above this size, if there is any."""
        if largest is None:
            return self
        if self.min_n > largest or self.min_b > largest:
            return None
        return self._replace(
            max_n=min(self.max_n, largest), max_b=min(self.max_b, Fraction(largest))
        )

    @property
    def in_floats(self) -> "FloatBounds | None":
        """The part in which the float64 path works, if there is any."""
        if (part := self.up_to(int(LARGEST))) is None:
            return None
        return FloatBounds(part.min_n, part.max_n, float(part.min_b), float(part.max_b))

    @property
    def is_huge(self) -> bool:
        """Whether there is any other part."""
        return self.max_n > LARGEST or self.max_b > LARGEST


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


def wedge_ahead(n: int, b: Fraction, cl: Fraction) -> Fraction | None:
    """A background that has a wedge, at b or a little above. The oracle finds it, at any size."""
    return next((x for x in _ahead(b) if has_wedge((n, x, cl))), None)


def birth_ahead(n: int, b: Fraction, cl: Fraction, within: Fraction) -> list[Fraction] | None:
    """Backgrounds on each side of a birth a little above b, this near it. The oracle finds them."""
    low = next((x for x in _ahead(b) if not has_wedge((n, x, cl))), None)
    if low is None or (high := wedge_ahead(n, low + _STRIDE, cl)) is None:
        return None
    low = high - _STRIDE
    while high - low > within:
        middle = (low + high) / 2
        low, high = (low, middle) if has_wedge((n, middle, cl)) else (middle, high)
    return [low, high]


def _ahead(b: Fraction) -> list[Fraction]:
    return [b + k * _STRIDE for k in range(_STRIDES)]


def has_wedge(case: tuple[int, Fraction | float, Fraction | float]) -> bool:
    """Whether the oracle finds a gap in the accepted signals."""
    n, b, cl = case
    return len(accepted_set(n, Fraction(b), Fraction(cl), digits=1)) > 1
