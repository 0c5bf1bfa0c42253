"""The end of the search by enclosure: one narrow range, in balls.

The range is halved until a part is rejected, or holds just one jump, or holds just one root.
"""

import functools
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fcexact.errors import PrecisionError
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real, remembered
from fcexact.exact.roots import Curve
from fcexact.search.enclosure.experiment import AHEAD, BEHIND, UNKNOWN, Experiment, Mask

# A window grows with the precision, so this is far below the oracle's own cap.
MOST_BITS = 2500

# A window leaves out what is this many bits above the rounding errors of a sum over it.
_SHALLOWER = 24


class Found(NamedTuple):
    """A limit. A jump serves at any precision, and a root only at that of its bracket."""

    signal: Real
    is_jump: bool


class _Range(NamedTuple):
    """The ends and the whole of a range."""

    low: Ball
    high: Ball
    whole: Ball

    @classmethod
    def between(cls, low: Fraction, high: Fraction, bits: int) -> "_Range":
        start, end = Ball.of(low, bits), Ball.of(high, bits)
        return cls(start, end, ((start + end) / 2).widened((end - start) / 2))


class Bracket:
    """A narrow range at one precision, with the ranks that float64 can prove over it."""

    def __init__(
        self, experiment: Experiment, alpha: Real, low: float, high: float, bits: int
    ) -> None:
        if bits > MOST_BITS:
            raise PrecisionError(
                f"{MOST_BITS:,} bits cannot settle the answer: the inputs lie too close to a jump"
            )
        self.low, self.high, self.bits = Fraction(low), Fraction(high), bits
        self.window = experiment.window(low, high, bits - _SHALLOWER)
        ranks = self.window.ranked(self.window.named(), low, high)
        self.ahead: Mask = ranks == AHEAD
        self.unknown: list[int] = np.flatnonzero(ranks == UNKNOWN).tolist()
        self._alpha = alpha(bits).widened(Ball.of(self.window.rest, bits))

    def accepts(self, mu: Fraction) -> bool:
        """Whether the p-value exceeds α at a signal in the range."""
        point, ahead, possible = Ball.of(mu, self.bits), self.ahead.copy(), self.ahead.copy()
        for outcome in self.unknown:
            margin = self.window.margin(outcome, point)[0]
            ahead[outcome] = _sign(margin) > 0
            possible[outcome] = _sign(margin) >= 0 and not margin.is_zero()
        if _sign(self._excess(possible, point)[0]) > 0:
            return True
        if _sign(self._excess(ahead, point)[0]) < 0:
            return False
        raise Undecided

    def outermost(self, step: int) -> Found | None:
        """The last accepted signal in the direction `step`. The end on that side is rejected."""
        stack = [(self.low, self.high, self.ahead, self.unknown)]
        while stack:
            low, high, ahead, unknown = stack.pop()
            if (high - low) * 2 ** (self.bits - 2 * _SHALLOWER) < high or high * 2**self.bits < 1:
                raise Undecided
            part, ahead = _Range.between(low, high, self.bits), ahead.copy()
            try:
                ranks = {outcome: self._rank(outcome, part) for outcome in unknown}
                ahead[[outcome for outcome in unknown if ranks[outcome] == AHEAD]] = True
                unknown = [outcome for outcome in unknown if ranks[outcome] == UNKNOWN]
                excess = functools.partial(self._excess, ahead)
                sign = _sign_over(excess, part)
                if sign < 0:
                    continue
                if found := self._alone(ahead, unknown, sign, part, step):
                    return found
            except Undecided:  # The range is too wide for its balls.
                pass
            middle = (low + high) / 2
            stack += [(low, middle, ahead, unknown), (middle, high, ahead, unknown)][::step]
        return None

    def _alone(
        self, ahead: Mask, unknown: list[int], sign: int, part: _Range, step: int
    ) -> Found | None:
        """The limit, if the range holds one root or one jump, and is accepted only inside that."""
        if not unknown:
            root = _only_zero(functools.partial(self._excess, ahead), part, rising=step < 0)
            return root and Found(root, is_jump=False)
        if sign <= 0 or not self.window.always_tie(unknown):
            return None
        rival, after = unknown[0], ahead.copy()
        after[unknown] = True
        if _sign_over(functools.partial(self._excess, after), part) >= 0:
            return None
        jump = _only_zero(functools.partial(self.window.margin, rival), part, rising=step > 0)
        return jump and Found(self.window.name_crossing(rival, jump, self.bits), is_jump=True)

    def _rank(self, outcome: int, part: _Range) -> int:
        sign = _sign_over(functools.partial(self.window.margin, outcome), part)
        return AHEAD if sign > 0 else BEHIND if sign < 0 else UNKNOWN

    def _excess(self, ahead: Mask, mu: Ball) -> tuple[Ball, Ball]:
        """The p-value less α, if just these outcomes in the window outrank; and its slope."""
        probability, slope = self.window.probability(~ahead, mu)
        return probability - self._alpha, slope


def _sign(ball: Ball) -> int:
    """0 if it is not known."""
    return 0 if ball.holds_zero() else 1 if ball.mid > 0 else -1


def _sign_over(curve: Curve, part: _Range) -> int:
    """The sign that a curve keeps over a range, but for an exact zero at the start; or 0."""
    start, slope = curve(part.low)[0], curve(part.whole)[1]
    if start.is_zero():
        return _sign(slope)
    sign = _sign(start)
    if sign == _sign(start + slope * (part.high - part.low)):
        return sign
    return sign if _sign(slope) and sign == _sign(curve(part.high)[0]) else 0


def _only_zero(curve: Curve, part: _Range, *, rising: bool) -> Real | None:
    """The zero of a curve that crosses in this direction, with a nearly steady slope."""
    slope, direction = curve(part.whole)[1], 1 if rising else -1
    if direction * slope.mid < 16 * slope.rad:
        return None
    if _sign(curve(part.low)[0]) != -direction or _sign(curve(part.high)[0]) != direction:
        return None
    return _newton(curve, part.whole)


def _newton(curve: Curve, known: Ball) -> Callable[[int], Ball]:
    """The zero that a ball holds. By the mean value theorem, each step's result holds it too."""

    @remembered
    def enclose(bits: int) -> Ball:
        nonlocal known
        ball = known.with_bits(bits)
        while True:
            centre = ball.centre()
            better = centre - curve(centre)[0] / curve(ball)[1]
            if better.radius().magnitude() >= ball.radius().magnitude() - 1:
                return ball
            known = ball = better

    return enclose
