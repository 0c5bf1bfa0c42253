"""Questions at one given signal: the p-value of a count, and the counts that are accepted."""

import functools
import math
from fractions import Fraction

from fcexact.exact.ball import Ball, log
from fcexact.exact.ordering import log_ratio
from fcexact.exact.precision import Real, signed, size_of
from fcexact.exact.search import last_positive
from fcexact.exact.tails import two_tails


class Ranking:
    """The counts in order of their ratios, at a positive mean.

    As ln R is concave, the counts that outrank n are a run from beside n to beyond the top count.
    No two counts tie, except those up to b at zero signal.
    """

    def __init__(self, mu: Fraction, b: Fraction) -> None:
        self.mu, self.mean = mu, mu + b
        below = math.floor(self.mean)
        self.size, self.spread = size_of(below), math.isqrt(below) + 1
        self._log_ratio = functools.cache(lambda k, bits: log_ratio(k, self.mean, b, bits))
        self.top = below + self._lead(below + 1, below).is_positive()
        self._last_tied = below if not mu else -1

    def p_value(self, n: int) -> Real | Fraction:
        """The probability of the counts that do not outrank n. It is rational only if it is 1."""
        if n == self.top or n <= self._last_tied:
            return Fraction(1)
        return self._tails(n, self._rival(n))

    def rank(self, n: int) -> int:
        """One more than the number of counts that outrank n."""
        return 1 if n == self.top or n <= self._last_tied else abs(self._rival(n) - n)

    def accepted(self, alpha: Real) -> tuple[int, int, Real]:
        """The first and last accepted count, and the probability of all of them."""

        def margin(n: int, rival: int) -> Ball:
            tails = self._tails(n, rival)
            return signed(lambda bits: log(tails(bits) / alpha(bits)), self.size)

        n2 = self.top + last_positive(
            lambda distance: margin(self.top + distance, self._rival(self.top + distance)),
            self.spread,
        )
        # Counts that outrank n2 are accepted, and those that n2 + 1 outranks are not. The counts
        # between, of which there can be very many, all have n2 + 1 as their rival.
        n1 = 0
        if self.mu:
            sure = n2 if n2 == self.top else self._rival(n2) + 1
            most = sure - self._rival(n2 + 1) - 1
            n1 = sure - last_positive(lambda d: margin(sure - d, n2 + 1), self.spread, most)
        outside = self._tails(n1 - 1, n2 + 1)
        return n1, n2, lambda bits: 1 - outside(bits)

    def _rival(self, n: int) -> int:
        """The first count beyond the top one that does not outrank n, or −1 if there is none."""
        step, most = (1, None) if n < self.top else (-1, self.top)
        distance = last_positive(
            lambda distance: self._lead(self.top + step * distance, n), abs(n - self.top), most
        )
        return self.top + step * (distance + 1)

    def _lead(self, k: int, n: int) -> Ball:
        """ln R(k) − ln R(n), with a known sign."""
        return signed(lambda bits: self._log_ratio(k, bits) - self._log_ratio(n, bits), self.size)

    def _tails(self, n: int, rival: int) -> Real:
        return lambda bits: two_tails(n, rival, Ball.of(self.mean, bits))
