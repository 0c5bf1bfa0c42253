"""Poisson probabilities and tails, each with a small relative error however small it is.

The rest of the oracle knows `probability`, `at_most` and `at_least`, and not how a tail is summed.
"""

from fcexact.exact.ball import Ball, Undecided, exp, log, log_factorial

# A series takes about √(mean × bits) terms, which sets the largest n, b and μ that are served.
LARGEST = 10**6


def probability(k: int, mean: Ball) -> Ball:
    """p(k; mean)."""
    if k < 0 or mean.is_zero():
        return Ball.of(int(k == 0), mean.bits)
    return exp(log(mean) * k - mean - log_factorial(k, mean.bits))


def at_most(k: int, mean: Ball) -> Ball:
    """The probability of k counts or fewer."""
    below, tail = _outer_tail(k, mean)
    return tail if below else 1 - tail


def at_least(k: int, mean: Ball) -> Ball:
    """The probability of k counts or more."""
    below, tail = _outer_tail(k - 1, mean)
    return 1 - tail if below else tail


def _outer_tail(k: int, mean: Ball) -> tuple[bool, Ball]:
    """The tail away from the mean at a cut between k and k + 1, and whether it is the lower."""
    if k < 0 or mean.is_zero():
        return k < 0, Ball.of(0, mean.bits)
    if mean.holds_zero():
        raise Undecided
    point = mean.centre()
    below = k + 1 <= point.in_units(0)[0]
    tail = lower_series(k, point) if below else upper_series(k + 1, point)
    # Over the ball, |d ln(tail)/d mean| = p(k)/tail: at most 1 below, and (k + 1)/mean above.
    drift = mean.radius() if below else mean.radius() * (k + 1) / mean
    return below, tail * exp(Ball.of(0, mean.bits).widened(drift))


def lower_series(k: int, mean: Ball) -> Ball:
    """p(k) (1 + k/mean + k (k − 1)/mean² + …), for an exact mean ≥ k."""
    numerator, shift = mean.mid << max(mean.exp, 0), max(-mean.exp, 0)
    term, total, terms = 1 << _width(mean), 0, 0
    while term:
        total += term
        term = (term * (k - terms) << shift) // numerator
        terms += 1
    return probability(k, mean) * _sum(total, terms, mean)


def upper_series(k: int, mean: Ball) -> Ball:
    """p(k) (1 + mean/(k + 1) + mean²/((k + 1)(k + 2)) + …), for an exact mean ≤ k."""
    numerator, shift = mean.mid << max(mean.exp, 0), max(-mean.exp, 0)
    term, total, terms = 1 << _width(mean), 0, 0
    while term:
        total += term
        terms += 1
        term = (term * numerator >> shift) // (k + terms)
    return probability(k, mean) * _sum(total, terms, mean)


def _width(mean: Ball) -> int:
    """Fractional bits of a series' fixed-point terms, with room for the error in `_sum`."""
    return mean.bits + 2 * max(mean.magnitude(), mean.bits.bit_length())


def _sum(total: int, terms: int, mean: Ball) -> Ball:
    """A series' value, from its first N terms in fixed point.

    No ratio of terms exceeds 1 and each step drops less than one unit, so term i is short by at
    most i units, and the first term left out is at most N units. Those left out number at most
    `mean` (lower series) or shrink by mean/(mean + 1) or faster (upper). The total is therefore
    short by at most N² + N (mean + 1) units.
    """
    ceiling = 1 << max(mean.magnitude(), 0)
    return Ball(total, terms * (terms + ceiling + 1), -_width(mean), mean.bits)
