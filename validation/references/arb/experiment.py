"""One count, background and level, and the yes-or-no questions that Arb can answer about them.

The terms are those of docs/method.md. A `Real` is evaluated at the precision in force.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from flint import arb, ctx, fmpq

from validation.references.arb.distribution import by_either

Real: TypeAlias = Callable[[], arb]

FIRST_BITS = 48
MOST_BITS = 1 << 14


class Unproved(AssertionError):
    """A claim is false, or a ball was too wide to show that it is true."""


def ball(value: Fraction) -> arb:
    """A rational number at the precision in force."""
    return arb(fmpq(value.numerator, value.denominator))


def midpoint(value: arb) -> Fraction:
    """A ball's midpoint, exactly."""
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


@dataclass(frozen=True)
class Experiment:
    """The level is a fraction, or text such as "0.9" or "5sigma"."""

    n: int
    b: Fraction
    cl: Fraction | str
    distribution: Callable[[int, arb, int], arb] = by_either

    def alpha(self) -> arb:
        """1 − CL."""
        if isinstance(self.cl, str) and self.cl.endswith("sigma"):
            return (ball(Fraction(self.cl.removesuffix("sigma"))) / arb(2).sqrt()).erfc()
        return ball(1 - Fraction(self.cl))

    def is_positive(self, number: Callable[[int], arb]) -> bool:
        """The sign of a number, given as a function of the bits wanted after the binary point."""
        # The bits that formulas in k ln k cancel, and those that a small α needs.
        size = 3 * max(self.n, int(self.b)).bit_length() + 64
        with ctx.workprec(FIRST_BITS):
            depth = int(-float(self.alpha().log()) * 1.45)
        bits = FIRST_BITS
        while bits <= MOST_BITS:
            with ctx.workprec(bits + depth + size):
                value = number(bits + depth)
            if value > 0 or value < 0:
                return bool(value > 0)
            bits *= 2
        raise Unproved(f"a ball is too wide to decide: {value}")

    def mean(self, signal: Fraction) -> Real:
        """μ + b."""
        return lambda: ball(signal + self.b)

    def g(self, k: int) -> arb:
        """ln R(k) is k ln λ − λ − g(k)."""
        best = ball(max(Fraction(k), self.b))
        return best.log() * k - best if k else -best

    def edge(self, rival: int) -> Real:
        """The mean at which the rival ties with n. The counts end at the rival −1."""
        if self._ties_at_zero(rival):
            return self.mean(Fraction(0))
        return lambda: ((self.g(rival) - self.g(self.n)) / (rival - self.n)).exp()

    def edge_is_above(self, rival: int, signal: Fraction) -> bool:
        """Whether the rival ties with n at a larger signal than this."""
        if self._ties_at_zero(rival):
            return signal < 0
        return self.is_positive(lambda bits: self.edge(rival)() - self.mean(signal)())

    def _ties_at_zero(self, rival: int) -> bool:
        return rival < 0 or max(self.n, rival) <= self.b

    def rival_at(self, signal: Fraction, step: int) -> int:
        """The first count from n, going up or down, that does not outrank it just past a signal."""
        last, stride, growing = self.n, 1, True
        while stride:
            count = last + step * stride
            if count >= 0 and self.edge_is_above(count, signal) == (step < 0):
                last = count
            else:
                growing = False
            stride = stride * 2 if growing else stride // 2
        return last + step

    def tails(self, own_mean: Real, rival: int, rival_mean: Real, bits: int) -> arb:
        """The tail of n, away from the rival, plus that of the rival.

        With one mean for both, the sum is the p-value in the rival's segment.
        """
        (smaller, first), (larger, second) = sorted([(self.n, own_mean), (rival, rival_mean)])
        below = self.distribution(smaller, first(), bits) if smaller >= 0 else arb(0)
        above = 0 if second().is_zero() else 1 - self.distribution(larger - 1, second(), bits)
        return below + above

    def tails_exceed_alpha(self, own_mean: Real, rival: int, rival_mean: Real) -> bool:
        """Compares `tails` with α."""
        return self.is_positive(
            lambda bits: self.tails(own_mean, rival, rival_mean, bits) - self.alpha()
        )

    def accepts(self, rival: int, mean: Real) -> bool:
        """Whether the p-value of the rival's segment exceeds α at this mean."""
        return abs(rival - self.n) == 1 or self.tails_exceed_alpha(mean, rival, mean)

    def accepts_signal(self, signal: Fraction) -> bool:
        """Whether n is accepted at a positive signal."""
        step = 1 if signal + self.b >= self.n else -1
        return self.accepts(self.rival_at(signal, step), self.mean(signal))

    def chernoff_rejects(self, mean: Real) -> bool:
        """Whether 2 R(n), which bounds the p-value here and further out, is below α."""
        return self.is_positive(
            lambda bits: (self.alpha() / 2).log() - mean().log() * self.n + mean() + self.g(self.n)
        )
