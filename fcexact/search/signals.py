"""The signal at which a curve crosses zero, however large, small or near to 1 it is."""

from collections.abc import Callable
from fractions import Fraction

from fcexact.exact.ball import Ball, exp
from fcexact.exact.precision import Real, remembered
from fcexact.exact.roots import Curve, root


def signal_where(
    curve: Curve, start: Fraction, spread: Fraction, *, rising: bool, is_share: bool = False
) -> Real:
    """The only zero that the curve crosses in this direction, at a positive signal.

    The curve must change sign just once on the way there from `start`, which is positive too. The
    `spread` is the size of a first step. A signal that `is_share` lies below 1. The search is in
    the logarithm of the signal, or of a share's odds, over its value at the start.
    """
    unit = start / (1 - start) if is_share else start
    room = start * (1 - start) if is_share else start
    step = Fraction(1, 2 ** int(room / spread).bit_length())

    def signal(x: Ball) -> Ball:
        scaled = exp(x) * unit
        return scaled / (scaled + 1) if is_share else scaled

    def in_logarithm(x: Ball) -> tuple[Ball, Ball]:
        value, slope = curve(mu := signal(x))
        return value, slope * mu * (1 - mu) if is_share else slope * mu

    @remembered
    def bracket(bits: int) -> Ball:
        def height(x: Fraction) -> Ball:
            value = curve(signal(Ball.of(x, bits)))[0]
            return value if rising else -value

        low, high = _bracket(height, step)
        return Ball.of((low + high) / 2, bits).widened(Ball.of((high - low) / 2, bits))

    solution = root(
        in_logarithm,
        lambda bits: bracket(bits).centre() - bracket(bits).radius(),
        lambda bits: bracket(bits).centre() + bracket(bits).radius(),
        rising=rising,
    )
    return remembered(lambda bits: signal(solution(bits)))


def _bracket(height: Callable[[Fraction], Ball], step: Fraction) -> tuple[Fraction, Fraction]:
    """Places at most 1 apart, between which a rising function is zero. They only guide a search.

    It doubles its steps from 0 until the sign changes, and then halves them.
    """
    x = Fraction(0)
    low: Fraction | None = None
    high: Fraction | None = None
    while low is None or high is None or high - low > 1:
        if low is not None:
            x = max(2 * low, step) if high is None else (low + high) / 2
        elif high is not None:
            x = min(2 * high, -step)
        value = height(x)
        if value.holds_zero():
            return x - step, x + step
        low, high = (low, x) if value.is_positive() else (x, high)
    return low, high
