"""A tail as a continued fraction, which is short far from the mean, whatever their size.

At z standard deviations it takes about (bits / 3z)² levels, and fewer than bits/4 once z² > bits.
"""

import itertools
from collections.abc import Iterable

from fcexact.exact.ball import Ball, Operand


def lower(k: int, mean: Ball) -> Ball:
    """Of k counts or fewer, for a mean λ > k: λ/(λ − k + k/(λ − k + 2 + 2 (k − 1)/(…)))."""
    gap = mean - k
    return mean * reciprocal(gap, ((i * (k + 1 - i), gap + 2 * i) for i in range(1, k + 1)))


def upper(k: int, mean: Ball) -> Ball:
    """Of more than k counts, for λ < k + 1: λ/(k + 1 − λ + λ/(k + 2 − λ + 2λ/(…)))."""
    gap = k + 1 - mean
    return mean * reciprocal(gap, ((mean * i, gap + i) for i in itertools.count(1)))


def reciprocal(first: Ball, levels: Iterable[tuple[Operand, Ball]]) -> Ball:
    """1/(first + a₁/(b₁ + a₂/(b₂ + …))), as the sum of the steps between its convergents.

    Every a and b is positive, and so is every remainder. The value therefore lies between any two
    successive convergents, and the last step bounds the error.
    """
    one = Ball.of(1, first.bits)
    total = step = shrink = one / first  # `shrink` is the quotient of two successive denominators.
    for a, b in levels:
        carried = shrink * a
        shrink = one / (b + carried)
        step = -step * carried * shrink
        total += step
        if step.magnitude() < total.magnitude() - first.bits:
            return total.widened(step)
    return total
