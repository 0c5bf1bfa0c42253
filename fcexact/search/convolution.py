"""The law of a Poisson signal plus a background count whose own law is log-concave."""

import bisect
import itertools
import math
from array import array
from collections.abc import Callable, Iterable

from fcexact.exact import tails
from fcexact.exact.ball import Ball, Undecided, exp
from fcexact.exact.probability import probability
from fcexact.multiprecision import Dyadic


class TotalLaw:
    """The total count's law, from the first background counts' weights and that of all the rest.

    It serves for k below `length`. If there is no other weight, only `at_most` has that limit.
    A negative signal stands for zero.
    """

    def __init__(self, weights: list[Ball], rest: Ball, length: int) -> None:
        beyond = sum(reversed(weights[length:]), rest)
        above = list(itertools.accumulate(reversed(weights[:length]), initial=beyond))[:0:-1]
        self.length, self._total = length, above[0]
        self._weights, self._above = _Column(weights[:length]), _Column(above)
        self._below = _Column(weights[:1])  # It grows as needed, seldom far past n.

    def probability(self, k: int, signal: Ball) -> Ball:
        """q(k; μ)."""
        return self._mixed(self._weights, k, signal)

    def at_most(self, k: int, signal: Ball) -> Ball:
        """The probability of k counts or fewer."""
        if len(self._below.mids) <= k:
            counts = range(min(2 * k, self.length))
            self._below = _Column(list(itertools.accumulate(map(self._weights.ball, counts))))
        return self._mixed(self._below, k, signal)

    def at_least(self, k: int, signal: Ball) -> Ball:
        """The probability of k counts or more."""

        def value(mu: Ball) -> Ball:
            return self._above.convolved(k, mu) / self._total + tails.at_least(k + 1, mu)

        return _down_to_zero(value, k + 1, signal)

    def _mixed(self, column: "_Column", k: int, signal: Ball) -> Ball:
        if k < 0:
            return Ball.of(0, signal.bits)
        return _down_to_zero(lambda mu: column.convolved(k, mu) / self._total, k + 1, signal)


def _down_to_zero(value: Callable[[Ball], Ball], degree: int, signal: Ball) -> Ball:
    """A function f for which e^μ f(μ) rises, on a ball that may be too near zero to divide by."""
    if signal.mid > 4 * degree * signal.rad:
        return value(signal)
    least = value(Ball.of(0, signal.bits))
    if signal.mid + signal.rad <= 0:
        return least
    end = Ball(signal.mid + signal.rad, 0, signal.exp, signal.bits + 1)
    least *= exp(-end)
    return least.widened(value(end) * exp(end) - least)


class _Column:
    """A positive, log-concave sequence c, which is zero past its end."""

    def __init__(self, balls: list[Ball]) -> None:
        self.bits = balls[0].bits
        # Every entry is within a relative 2^−accuracy of its midpoint.
        lengths = (ball.mid.bit_length() - ball.rad.bit_length() - 1 for ball in balls if ball.rad)
        self.accuracy = min(lengths, default=self.bits)
        if self.accuracy < 8:
            raise Undecided
        # There can be 100,000 entries of 1,000 digits, so each is kept once and without its ball.
        shifts = [max(self.bits - ball.mid.bit_length(), 0) for ball in balls]
        self.mids = [x.mid << s if s else x.mid for x, s in zip(balls, shifts, strict=True)]
        self.powers = array("q", (x.exp - s for x, s in zip(balls, shifts, strict=True)))
        self.logs = array("d", (math.log2(ball.mid) + ball.exp for ball in balls))

    def ball(self, j: int) -> Ball:
        """c(j)."""
        return Ball(self.mids[j], (self.mids[j] >> self.accuracy) + 1, self.powers[j], self.bits)

    def convolved(self, k: int, mu: Ball) -> Ball:
        """Σ c(j) p(k − j; μ), for a μ that is zero or has a relative radius r below 1/4k.

        The terms are log-concave. So they are summed outwards from the largest, in units of
        2^−width of it, until one is below a unit; each term left out is then below two. A step
        costs a relative 2^(3 − width) at most, and r moves no term by more than 2kr of its share.
        """
        top = min(k, len(self.mids) - 1)
        if mu.is_zero():
            return self.ball(k).with_bits(mu.bits) if k == top else mu
        log_mu, logs = math.log2(mu.mid) + mu.exp, self.logs
        peak = bisect.bisect(
            range(top), 0.0, key=lambda j: logs[j] - logs[j + 1] + log_mu - math.log2(k - j)
        )
        width = mu.bits + top.bit_length() + 4
        pad = width + 1 - mu.mid.bit_length()
        factor = mu.mid << pad, mu.exp - pad
        inverse = (1 << 2 * width + 1) // factor[0], -2 * width - 1 - factor[1]
        mid, power = self.mids[peak], self.powers[peak]
        unit = mid.bit_length() + power - width
        total = (mid << width) >> mid.bit_length()
        total += self._walk(((j, 1, k - j) for j in range(peak - 1, -1, -1)), factor, unit, width)
        rising = ((j, k - j + 1, 1) for j in range(peak + 1, top + 1))
        total += self._walk(rising, inverse, unit, width)
        most = total + 2 * top + 2
        error = 2 * top + 5 + (most * top >> width - 4) + (most >> self.accuracy - 1)
        error += 2 * (most + error) * top * mu.rad // mu.mid
        return Ball(total, error, unit, mu.bits) * probability(k - peak, mu)

    def _walk(
        self, steps: Iterable[tuple[int, int, int]], factor: Dyadic, unit: int, width: int
    ) -> int:
        """The terms on one side of the largest. Each step scales p by factor × times/over."""
        scale, scale_power = factor
        weight, power, total = 1 << width, -width, 0
        for j, times, over in steps:
            weight = weight * scale * times // over
            excess = weight.bit_length() - width
            weight, power = weight >> excess, power + excess + scale_power
            term = weight * self.mids[j] >> unit - power - self.powers[j]
            if not term:
                break
            total += term
        return total
