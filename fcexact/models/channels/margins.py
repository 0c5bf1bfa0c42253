"""How another outcome ranks against the observed one, in balls, and where several tie exactly.

An outcome's margin is Σ δ ln(c + t), less the gap between the two peaks, where δ is its counts less
the observed ones. A *peer* is an outcome with the observed best fit. Only peers can tie at a
rational signal, or two of them at one signal (docs/channels.md).
"""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

from fcexact.exact.ball import Ball, Undecided, log
from fcexact.exact.precision import escalate, real, size_of, zero
from fcexact.models.channels.likelihood import Channels, Likelihood
from fcexact.search.enclosure.curves import Range, only_zero, sign_of, sign_over
from fcexact.search.rounding import Limit


def slope_weights(offsets: Sequence[Fraction]) -> list[list[Fraction]]:
    """W, such that 1/(c_i + t) is the sum over j of W[j][i] / (c_0 + t) … (c_j + t).

    In this form of Newton's, what cancels between like channels cancels before t comes in.
    """
    rows = [[Fraction(1)] * len(offsets)]
    for larger in offsets[:-1]:
        rows.append([weight * (larger - c) for weight, c in zip(rows[-1], offsets, strict=True)])
    return rows


class Margin:
    """One outcome's. Called at a signal, it gives its value and its slope."""

    def __init__(self, channels: Channels, counts: Sequence[int]) -> None:
        self.channels, offsets = channels, channels.offsets
        self.steps = [k - n for k, n in zip(counts, channels.counts, strict=True)]
        self._terms = [(step, c) for step, c in zip(self.steps, offsets, strict=True) if step]
        self._likelihood = Likelihood(counts, offsets, channels.size + size_of(sum(counts)))
        self._weights = [sum(map(Fraction.__mul__, x, self.steps)) for x in slope_weights(offsets)]

    def __call__(self, t: Ball) -> tuple[Ball, Ball]:
        slope, product = zero(t.bits), Ball.of(1, t.bits)
        for weight, c in zip(self._weights, self.channels.offsets, strict=True):
            product *= t + c
            if weight:
                slope += Ball.of(weight, t.bits) / product
        value = self._value([t] * len(self._terms))
        is_tie = t.is_zero() and value.holds_zero() and self.ties_at(Fraction(0))
        return t if is_tie else value, slope

    def _value(self, signals: list[Ball]) -> Ball:
        """With a signal for each term."""
        bits = signals[0].bits
        logs = (log(t + c) * step for t, (step, c) in zip(signals, self._terms, strict=True))
        return sum(logs, self.channels.observed.peak(bits) - self._likelihood.peak(bits))

    def rank(self, part: Range) -> int:
        """Its sign over a range, or 0. The term of a channel with no background is endless at 0."""
        step, c = self._terms[-1]
        if c or not part.low.is_zero():
            return sign_over(self, part)
        sign = sign_of(self._value([part.whole] * (len(self._terms) - 1) + [part.high]))
        return sign if sign * step < 0 else 0

    @functools.cached_property
    def is_peer(self) -> bool:
        """Whether its best fit is the observed one."""
        return self._is_flat(1) if self.channels.best_fit else not self._likelihood.fit

    def ties_at(self, t: Fraction) -> bool:
        """Whether it is proved to be zero at a signal. A peer's is the logarithm of a product."""
        fit = self.channels.best_fit
        if not (self.is_peer and isinstance(fit, Fraction)):
            return False
        return math.prod(((c + t) / (c + fit)) ** step for step, c in self._terms) == 1

    def is_parallel(self, other: "Margin") -> bool:
        """Whether its steps are in proportion to another's. Two such peers' margins are too."""
        dot = sum(map(int.__mul__, self.steps, other.steps))
        return dot**2 == sum(x**2 for x in self.steps) * sum(x**2 for x in other.steps)

    def leaving_fit(self, part: Range, step: int) -> int:
        """A peer's sign on one side of the best fit, by Taylor's theorem, over a range; or 0."""
        order = 1
        while not (sign := sign_of(self._derivative(order, part.whole))) and self._is_flat(order):
            order += 1
        return sign if step > 0 or order % 2 == 0 else -sign

    def _derivative(self, order: int, t: Ball) -> Ball:
        """Over (order − 1)!."""
        total = zero(t.bits)
        for step, c in self._terms:
            total -= Ball.of(step, t.bits) / functools.reduce(Ball.__mul__, [-t - c] * order)
        return total

    def _is_flat(self, order: int) -> bool:
        """Whether a derivative is zero at the best fit. Liouville's bound says how small is zero.

        With D the offsets' denominator, each D (c + fit) is an algebraic integer, whose degree is
        at most the number of channels, and whose conjugates are below D (c_0 + Σ n) in size.
        """
        offsets, fit = self.channels.offsets, real(self.channels.best_fit)
        height = size_of(math.lcm(*(c.denominator for c in offsets))) + self.channels.size + 1
        depth = len(offsets) * (size_of(sum(map(abs, self.steps))) + order * len(offsets) * height)

        def attempt(bits: int) -> bool:
            value = self._derivative(order, fit(bits))
            if value.holds_zero() and value.magnitude() > -depth:
                raise Undecided
            return value.holds_zero()

        return escalate(attempt, self.channels.size)


def common_zero(margins: list[Margin], part: Range, step: int) -> tuple[Limit, list[int]] | None:
    """The only zero in a range, if all are proved to share it, and each one's sign beyond it."""
    first, channels = margins[0], margins[0].channels
    are_peers = all(margin.is_peer for margin in margins)
    if len(margins) > 1 and not are_peers:
        return None
    if are_peers and _holds(part, channels.best_fit):
        signs = [margin.leaving_fit(part, step) for margin in margins]
        return (channels.best_fit, signs) if all(signs) else None
    slopes = [sign_of(margin(part.whole)[1]) for margin in margins]
    found = only_zero(first, part, rising=slopes[0] > 0) if all(slopes) else None
    if found is None:
        return None
    signal = channels.recognised(found, first.ties_at) if are_peers else found
    for margin in margins[1:]:
        is_shared = isinstance(signal, Fraction) and margin.ties_at(signal)
        if not (is_shared or margin.is_parallel(first)):
            return None
    return signal, [slope * step for slope in slopes]


def _holds(part: Range, signal: Limit) -> bool:
    point = real(signal)(part.whole.bits)
    above = point - part.low
    return (above.is_zero() or sign_of(above) > 0) and sign_of(part.high - point) > 0
