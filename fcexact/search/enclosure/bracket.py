"""The end of the search by enclosure: one narrow range, in balls.

The range is halved until a part is rejected, or holds just one jump, or holds just one root.
"""

import functools
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fcexact.errors import PrecisionError
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real
from fcexact.search.enclosure.curves import Range, only_zero, sign_of, sign_over
from fcexact.search.enclosure.experiment import AHEAD, UNKNOWN, Experiment, Mask
from fcexact.search.rounding import Limit

# A window grows with the precision, so this is far below the oracle's own cap.
MOST_BITS = 2500

# A window leaves out what is this many bits above the rounding errors of a sum over it.
SHALLOWER = 24


class Found(NamedTuple):
    """A limit. A jump serves at any precision, and a root only at that of its bracket."""

    signal: Limit
    is_jump: bool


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
        self.window = experiment.window(low, high, bits - SHALLOWER)
        ranks = self.window.ranked(self.window.named(), low, high)
        self.ahead: Mask = ranks == AHEAD
        self.unknown: list[int] = np.flatnonzero(ranks == UNKNOWN).tolist()
        self._alpha = alpha(bits).widened(Ball.of(self.window.rest, bits))

    def outranking(self, point: Ball) -> tuple[Mask, Mask]:
        """The outcomes that are ahead at a signal in the range, and those that may be."""
        ahead, possible = self.ahead.copy(), self.ahead.copy()
        for outcome in self.unknown:
            margin = self.window.margin(outcome, point)[0]
            ahead[outcome] = sign_of(margin) > 0
            possible[outcome] = sign_of(margin) >= 0 and not margin.is_zero()
        return ahead, possible

    def accepts(self, mu: Fraction) -> bool:
        """Whether the p-value exceeds α at a signal in the range."""
        point = Ball.of(mu, self.bits)
        ahead, possible = self.outranking(point)
        if sign_of(self._excess(possible, point)[0]) > 0:
            return True
        if sign_of(self._excess(ahead, point)[0]) < 0:
            return False
        raise Undecided

    def outermost(self, step: int) -> Found | None:
        """The last accepted signal in the direction `step`. The end on that side is rejected."""
        stack = [(self.low, self.high, self.ahead, self.unknown)]
        while stack:
            low, high, ahead, unknown = stack.pop()
            if (high - low) * 2 ** (self.bits - 2 * SHALLOWER) < high or high * 2**self.bits < 1:
                raise Undecided
            part, ahead = Range.between(low, high, self.bits), ahead.copy()
            try:
                ranks = {outcome: self.window.rank(outcome, part) for outcome in unknown}
                ahead[[outcome for outcome in unknown if ranks[outcome] == AHEAD]] = True
                unknown = [outcome for outcome in unknown if ranks[outcome] == UNKNOWN]
                excess = functools.partial(self._excess, ahead)
                sign = sign_over(excess, part)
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
        self, ahead: Mask, unknown: list[int], sign: int, part: Range, step: int
    ) -> Found | None:
        """The limit, if the range holds one root or one jump, and is rejected beyond that."""
        if not unknown:
            root = only_zero(functools.partial(self._excess, ahead), part, rising=step < 0)
            return root and Found(root, is_jump=False)
        if sign <= 0 or not (tie := self.window.tie(unknown, part, step)):
            return None
        beyond = ahead.copy()
        beyond[tie.ahead_beyond] = True
        if sign_over(functools.partial(self._excess, beyond), part) >= 0:
            return None
        return Found(tie.signal, is_jump=True)

    def _excess(self, ahead: Mask, mu: Ball) -> tuple[Ball, Ball]:
        """The p-value less α, if just these outcomes in the window outrank; and its slope."""
        probability, slope = self.window.probability(~ahead, mu)
        return probability - self._alpha, slope
