"""A first step in floats, with a proved error bound, for comparisons that are not close.

It uses only +, −, × and ÷, which IEEE 754 rounds correctly, so it assumes nothing of the platform's
exp and log. What it cannot decide is left to balls. docs/proofs.md adds up the errors.
"""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

from fcexact.exact.guesses import Guesses
from fcexact.exact.ordering import placed
from fcexact.exact.precision import FIRST_GUARD_BITS, Real
from fcexact.exact.segments import Side
from fcexact.fast.probability import stirling

# Past these sizes the error is as large as the steps between p-values, and the sum is slow.
LARGEST = 2**17
LONGEST_RUN = 4096

_ERROR = 2.0**-40  # Times the square of the largest count, over the distance between the two.

_LN_2 = 0.6931471805599453
_LN_ROOT_TAU = 0.9189385332046728


class Edge(NamedTuple):
    """The mean at which two counts tie. The error bounds that of a probability there, too."""

    mean: float
    log_mean: float
    error: float


class ScreenedSide(Side):
    """Feldman and Cousins' own segments, for which floats can decide most edges."""

    def __init__(self, n: int, b: Fraction, alpha: Real, step: int, guesses: Guesses) -> None:
        above, below = b.as_integer_ratio()
        self._rounded_b = above / below if above <= LARGEST * below else math.inf
        super().__init__(n, b, alpha, step, guesses)

    def accepts_edge(self, rival: int, end: int) -> bool:
        verdict = accepts(self.n, rival, edge(self.n, end, self._rounded_b), self.alpha)
        return super().accepts_edge(rival, end) if verdict is None else verdict

    def boundary(
        self, rival: int, inner: Real, outer: Real, *, leaving: bool, guess: float | None = None
    ) -> Real:
        # Of the rising roots that share an upper tail, the one with more lower tail comes first.
        # No precision may show that: far below a large b, a lower tail can be 1e-1000000.
        root = super().boundary(rival, inner, outer, leaving=leaving, guess=guess)
        smaller, larger = sorted((self.n, rival))
        return placed(root, larger, -smaller) if leaving == (self.step < 0) else root


@functools.lru_cache(maxsize=4)  # The last edge is screened for the segment on each side of it.
def edge(n: int, rival: int, b: float) -> Edge | None:
    """`ordering.crossing` as a mean, or None if it is out of range. b may have been rounded."""
    if n > LARGEST or rival > LARGEST or not 0 <= b <= LARGEST:
        return None
    error = _ERROR * (max(n, rival, b) + 1) ** 2 / abs(rival - n)
    if rival < 0:
        return Edge(b, log(b), error) if b >= 1 / 4 else None
    log_mean = (_g(rival, b) - _g(n, b)) / (rival - n)
    return Edge(exp(log_mean), log_mean, error) if log_mean > -2 else None


def accepts(n: int, rival: int, at: Edge | None, alpha: Real) -> bool | None:
    """Whether the counts not strictly between n and the rival hold over α. None if too close."""
    low, high = (n, rival) if n < rival else (rival, n)
    if at is None or not 1 < high - low <= LONGEST_RUN:
        return None
    mean, log_mean, error = at
    log_top = (high - 1) * log_mean - mean - log_factorial(high - 1)
    if log_top < -600:  # The sum below could overflow.
        return None
    total = 1.0  # The probabilities of the counts between, over that of the highest.
    k, end = low + 2.0, float(high)  # Python is slow to mix ints with floats.
    while k < end:
        total = 1.0 + total * k / mean
        k += 1.0
    excess = 1.0 - exp(log_top) * total - _rounded(alpha)
    return excess > 0 if abs(excess) > error else None


@functools.lru_cache(maxsize=16)
def _rounded(alpha: Real) -> float:
    return float(alpha(FIRST_GUARD_BITS))


def _g(k: int, b: float) -> float:
    """k ln m − m, with m = max(k, b)."""
    m = k if k > b else b
    return k * log(m) - m if k else -m


@functools.lru_cache(maxsize=512)
def log_factorial(k: int) -> float:
    """ln k!, to (k + 1) 2^−46."""
    if k < 16:
        return log(math.factorial(k))
    return (k + 0.5) * log(k) - k + _LN_ROOT_TAU + stirling(k)


@functools.lru_cache(maxsize=512)
def log(x: float) -> float:
    """ln x, to (|ln x| + 2) 2^−51."""
    fraction, power = math.frexp(x)
    v = (fraction - 1) / (fraction + 1)  # Up to 1/3 in size, so 16 terms of artanh leave 2^−57.
    total = 0.0
    for order in range(31, 0, -2):
        total = 1 / order + total * v * v
    return 2 * v * total + power * _LN_2


def exp(x: float) -> float:
    """e^x, to a relative (|x| + 16) 2^−51 for x from −600 to 600."""
    power = round(x / _LN_2)
    rest = x - power * _LN_2  # Below 0.35 in size, so 13 terms leave 2^−51.
    total = 1.0
    for order in (12.0, 11.0, 10.0, 9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0):
        total = 1.0 + total * rest / order
    return math.ldexp(total, power)
