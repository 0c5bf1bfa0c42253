"""Numbers that carry their own error bound.

A ball is the set (mid ± rad) × 2^exp, in Python integers. Each operation returns a ball that holds
the exact result for every choice of points from its operands, so a formula written on balls needs
no error analysis of its own. The one assumption is `_MPMATH_SLACK`.
"""

from __future__ import annotations

import functools
import math
from fractions import Fraction
from typing import TypeAlias

from fcexact import multiprecision

# mpmath aims at one unit in the last place and does not always reach it. Its results are computed
# with this many extra bits and then trusted to one unit without them: 65,536 of its own units.
_MPMATH_SLACK = 16

# A search asks again and again for the same logarithms, and a Newton step for the same exponential.
_KEPT = 512

Operand: TypeAlias = "Ball | Fraction | int"


class Undecided(Exception):
    """The working precision is too low to go on. `precision.escalate` tries a higher one."""


class Ball:
    """An enclosure of a real number, with a midpoint of at most `bits` bits."""

    __slots__ = ("bits", "exp", "mid", "rad")

    def __init__(self, mid: int, rad: int, exp: int, bits: int) -> None:
        excess = (abs(mid) | rad).bit_length() - bits
        if excess > 0:  # One unit covers the floor of the midpoint, one that of the radius.
            mid, rad, exp = mid >> excess, (rad >> excess) + 2, exp + excess
        self.mid, self.rad = mid, rad
        self.exp, self.bits = exp, bits

    @staticmethod
    def of(value: Operand, bits: int) -> Ball:
        """A ball around a rational number. A ball is returned as it is."""
        if isinstance(value, Ball):
            return value
        numerator, denominator = value.as_integer_ratio()
        if denominator == 1:
            return Ball(numerator, 0, 0, bits)
        shift = max(bits + denominator.bit_length() - numerator.bit_length() - 1, 0)
        return Ball((numerator << shift) // denominator, 1, -shift, bits)

    def is_zero(self) -> bool:
        """Whether this is exactly zero."""
        return not (self.mid or self.rad)

    def holds_zero(self) -> bool:
        """Whether the sign is unknown."""
        return abs(self.mid) <= self.rad

    def is_positive(self) -> bool:
        """The sign, which every point of the ball must share."""
        if self.holds_zero():
            raise Undecided
        return self.mid > 0

    def in_units(self, exp: int) -> tuple[int, int]:
        """A midpoint and radius in units of 2^exp that enclose this ball."""
        shift = exp - self.exp
        if shift <= 0:
            return self.mid << -shift, self.rad << -shift
        return self.mid >> shift, (self.rad >> shift) + 2

    def with_bits(self, bits: int) -> Ball:
        """The same number, to be computed with at another precision."""
        return Ball(self.mid, self.rad, self.exp, bits)

    def centre(self) -> Ball:
        """The midpoint, as an exact number."""
        return Ball(self.mid, 0, self.exp, self.bits)

    def radius(self) -> Ball:
        """The radius, as an exact number."""
        return Ball(self.rad, 0, self.exp, self.bits)

    def widened(self, error: Ball) -> Ball:
        """This ball, plus or minus the size of any point of `error`."""
        return self._plus(0, abs(error.mid) + error.rad, error.exp)

    def magnitude(self) -> int:
        """An m such that every point is smaller than 2^m in size."""
        return (abs(self.mid) + self.rad).bit_length() + self.exp

    def __float__(self) -> float:
        """The midpoint, to a relative 2^−52 if it is in the range of normal floats."""
        extra = max(self.mid.bit_length() - 64, 0)
        return math.ldexp(self.mid >> extra, self.exp + extra)

    def __neg__(self) -> Ball:
        return Ball(-self.mid, self.rad, self.exp, self.bits)

    def __add__(self, operand: Operand) -> Ball:
        if type(operand) is int:
            return self._plus(operand, 0, 0)
        other = operand if isinstance(operand, Ball) else Ball.of(operand, self.bits)
        return self._plus(other.mid, other.rad, other.exp)

    def __sub__(self, operand: Operand) -> Ball:
        if type(operand) is int:
            return self._plus(-operand, 0, 0)
        other = operand if isinstance(operand, Ball) else Ball.of(operand, self.bits)
        return self._plus(-other.mid, other.rad, other.exp)

    def _plus(self, mid: int, rad: int, exp: int) -> Ball:
        """This ball plus (mid ± rad) × 2^exp."""
        shift, bits = self.exp - exp, self.bits
        if 0 <= shift <= 2 * bits:  # The sum is exact, until the constructor rounds it.
            return Ball((self.mid << shift) + mid, (self.rad << shift) + rad, exp, bits)
        if 0 < -shift <= 2 * bits:
            return Ball(self.mid + (mid << -shift), self.rad + (rad << -shift), self.exp, bits)
        other = Ball(mid, rad, exp, bits)
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        exp = max(self.magnitude(), other.magnitude()) - bits - 1
        (a, a_rad), (b, b_rad) = self.in_units(exp), other.in_units(exp)
        return Ball(a + b, a_rad + b_rad, exp, bits)

    def __rsub__(self, operand: Fraction | int) -> Ball:
        return Ball.of(operand, self.bits) - self

    def __mul__(self, operand: Operand) -> Ball:
        if isinstance(operand, int):
            return Ball(self.mid * operand, self.rad * abs(operand), self.exp, self.bits)
        other = operand if isinstance(operand, Ball) else Ball.of(operand, self.bits)
        rad = abs(self.mid) * other.rad + (abs(other.mid) + other.rad) * self.rad
        return Ball(self.mid * other.mid, rad, self.exp + other.exp, self.bits)

    def __truediv__(self, operand: Operand) -> Ball:
        if isinstance(operand, int) and operand and self.mid:
            shift = self.bits + operand.bit_length() - self.mid.bit_length()
            rad = (self.rad << shift) // abs(operand) + 2
            return Ball((self.mid << shift) // operand, rad, self.exp - shift, self.bits)
        other = Ball.of(operand, self.bits)
        if other.holds_zero():
            raise Undecided
        if self.is_zero():
            return self
        shift = self.bits + other.mid.bit_length() - self.mid.bit_length() + 1
        mid = (self.mid << shift) // other.mid
        # With q = a/b, |(a + s)/(b + t) − q| ≤ (|s| + |q t|) / (|b| − |t|); then two floors.
        spread = (self.rad << shift) + (abs(mid) + 1) * other.rad
        rad = spread // (abs(other.mid) - other.rad) + 2
        return Ball(mid, rad, self.exp - other.exp - shift, self.bits)


def sqrt(x: Ball) -> Ball:
    """The square root of a number that is known not to be negative."""
    if x.is_zero():
        return x
    exp = x.magnitude() // 2 - x.bits
    mid, rad = x.in_units(2 * exp)
    low, high = math.isqrt(max(mid - rad, 0)), math.isqrt(mid + rad) + 1
    return Ball(low + high, high - low, exp - 1, x.bits)


def exp(x: Ball) -> Ball:
    """The exponential."""
    if x.rad and x.rad.bit_length() + x.exp > 0:
        raise Undecided
    value = _mpmath("exp", x.mid, x.exp, x.bits)
    if not x.rad:
        return value
    spread = 2 * (value.mid + value.rad) * x.rad >> -x.exp  # |e^r − 1| ≤ 2|r| for |r| ≤ 1
    return Ball(value.mid, value.rad + spread + 1, value.exp, x.bits)


def log(x: Ball) -> Ball:
    """The natural logarithm of a positive number."""
    if x.mid <= x.rad:
        raise Undecided
    value = _mpmath("ln", x.mid, x.exp, x.bits)
    return value.widened(x.radius() / x) if x.rad else value  # The slope is 1/x.


def erf(x: Ball) -> Ball:
    """The error function, whose slope is below 2."""
    return _mpmath("erf", x.mid, x.exp, x.bits).widened(x.radius() * 2)


def erfc(x: Ball) -> Ball:
    """The complementary error function."""
    slope = exp(-x * x) * 2  # The slope is (2/√π) e^(−x²) in size.
    return _mpmath("erfc", x.mid, x.exp, x.bits).widened(slope * x.radius())


def log_whole(k: int, bits: int) -> Ball:
    """ln k."""
    return _mpmath("ln", k, 0, bits)


def log_factorial(k: int, bits: int) -> Ball:
    """ln k!, from log-gamma."""
    return _mpmath("loggamma", k + 1, 0, bits)


def root_pi(bits: int) -> Ball:
    """√π, which is Γ(1/2)."""
    return exp(_mpmath("loggamma", 1, -1, bits))


@functools.lru_cache(maxsize=_KEPT)
def _mpmath(function: multiprecision.Function, mid: int, exp: int, bits: int) -> Ball:
    mid, exp = multiprecision.evaluate(function, (mid, exp), bits + _MPMATH_SLACK)
    if not mid:  # mpmath returns zero only where that is exact: ln 1, ln Γ(1), ln Γ(2), erf 0.
        return Ball(0, 0, 0, bits)
    shift = max(bits + _MPMATH_SLACK - mid.bit_length(), 0)
    error = 1 << mid.bit_length() + shift - bits
    return Ball(mid << shift, error, exp - shift, bits)
