"""The signal at which a curve crosses zero, however large, small or near to 1 it is."""

import functools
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
    halvings = int(room / (2 * spread)).bit_length()  # Of 1, to give the first step.

    def signal(x: Ball) -> Ball:
        scaled = exp(x) * unit
        return scaled / (scaled + 1) if is_share else scaled

    @functools.lru_cache(maxsize=8)  # The root is sought from the bracket's own ends.
    def sample(mid: int, rad: int, power: int, bits: int) -> tuple[Ball, Ball]:
        value, slope = curve(mu := signal(Ball(mid, rad, power, bits)))
        return value, slope * mu * (1 - mu) if is_share else slope * mu

    def in_logarithm(x: Ball) -> tuple[Ball, Ball]:
        return sample(x.mid, x.rad, x.exp, x.bits)

    @functools.cache
    def bracket(bits: int) -> list[Ball]:
        def height(x: int) -> Ball:
            value = in_logarithm(Ball(x, 1, -bits, bits))[0]
            return value if rising else -value

        ends = _bracket(height, 1 << max(bits - halvings, 0), 1 << bits)
        return [Ball(x, 0, -bits, x.bit_length()) for x in ends]

    low, high = (lambda bits: bracket(bits)[0]), (lambda bits: bracket(bits)[1])
    solution = root(in_logarithm, low, high, rising=rising)
    return remembered(lambda bits: signal(solution(bits)))


def _bracket(height: Callable[[int], Ball], step: int, widest: int) -> tuple[int, int]:
    """Places between which a rising function is zero. They only guide a search.

    It doubles its steps from 0 until the sign changes, and then halves them.
    """
    x = 0
    low: int | None = None
    high: int | None = None
    while low is None or high is None or high - low > widest:
        if low is not None:
            x = max(2 * low, step) if high is None else (low + high) // 2
        elif high is not None:
            x = min(2 * high, -step)
        value = height(x)
        if value.holds_zero():
            return x - step, x + step
        low, high = (low, x) if value.is_positive() else (x, high)
    return low, high
