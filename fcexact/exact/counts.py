"""Questions at one given signal: the p-value of a count, and the counts that are accepted."""

import functools
from collections.abc import Callable
from fractions import Fraction

from fcexact.exact.ball import Ball
from fcexact.exact.ordering import outranks, top_count
from fcexact.exact.precision import Real, exceeds
from fcexact.exact.segments import two_tails


def p_value(n: int, mu: Fraction, b: Fraction) -> Real | Fraction:
    """The probability of the counts that do not outrank n. It is rational only if 0 or 1."""
    if not mu + b:
        return Fraction(n == 0)
    # The counts that outrank n are a run that starts beside it, because ln R is concave.
    step = 1 if n < mu + b else -1
    rival = _last_true(lambda k: outranks(k, n, mu, b), n, step) + step
    if rival == n + step:
        return Fraction(1)
    return lambda bits: two_tails(n, rival, Ball.of(mu + b, bits))


def accepted_counts(mu: Fraction, b: Fraction, alpha: Real) -> tuple[int, int, Real | Fraction]:
    """The first and last accepted count, and the probability of all of them."""
    if not mu + b:
        return 0, 0, Fraction(1)

    def accepted(n: int) -> bool:
        p = p_value(n, mu, b)
        return p == 1 if isinstance(p, Fraction) else exceeds(p, alpha)

    top = top_count(mu, b)
    n1, n2 = (_last_true(accepted, top, step) for step in (-1, 1))
    return (
        n1,
        n2,
        functools.cache(lambda bits: 1 - two_tails(n1 - 1, n2 + 1, Ball.of(mu + b, bits))),
    )


def _last_true(holds: Callable[[int], bool], start: int, step: int) -> int:
    """The end of the run of counts after `start` for which a test holds; `start` if it is empty."""
    last, stride, growing = start, 1, True
    while stride:
        candidate = last + step * stride
        if candidate >= 0 and holds(candidate):
            last = candidate
        else:
            growing = False
        stride = stride * 2 if growing else stride // 2
    return last
