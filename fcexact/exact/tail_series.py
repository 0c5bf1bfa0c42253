"""A tail as the sum of its terms. Near the mean that takes about √(k × bits) of them.

Like the other two algorithms, this takes an exact mean and gives the tail over p(k; mean).
"""

from fcexact.exact.ball import Ball


def lower(k: int, mean: Ball) -> Ball:
    """Of k counts or fewer, for a mean ≥ k: 1 + k/mean + k (k − 1)/mean² + …"""
    numerator, shift = mean.mid << max(mean.exp, 0), max(-mean.exp, 0)
    # Long division is slow. The ratio (k − i)/mean is short by under k of these finer units.
    finer = _width(mean) + k.bit_length()
    inverse = (1 << finer + shift) // numerator
    term, ratio, total, terms = 1 << _width(mean), k * inverse, 0, 0
    while term:
        total += term
        term = term * ratio >> finer
        ratio -= inverse
        terms += 1
    return _sum(total, terms, mean)


def upper(k: int, mean: Ball) -> Ball:
    """Of more than k counts, for a mean ≤ k + 1: mean/(k + 1) + mean²/((k + 1)(k + 2)) + …"""
    numerator, shift = mean.mid << max(mean.exp, 0), max(-mean.exp, 0)
    term, total, terms = 1 << _width(mean), 0, 0
    while term:
        total += term
        terms += 1
        term = (term * numerator >> shift) // (k + 1 + terms)
    return _sum(total, terms, mean) * mean / (k + 1)


def run(first: int, last: int, mean: Ball) -> Ball:
    """Of the counts from `first` to `last`, over p(first; mean), for any positive mean.

    In Horner's form each partial value is at least 1, so each of the N steps loses a relative
    2^−width at most. No step magnifies a relative error, so the total lacks under 2N of those.
    """
    numerator, shift = mean.mid << max(mean.exp, 0), max(-mean.exp, 0)
    width = mean.bits + 8
    total = one = 1 << width
    for k in range(last, first, -1):
        total = one + (total * numerator >> shift) // k
    return Ball(total, (2 * (last - first) * total >> width) + 1, -width, mean.bits)


def _width(mean: Ball) -> int:
    """Fractional bits of a series' fixed-point terms, with room for the error in `_sum`."""
    return mean.bits + 2 * max(mean.magnitude(), mean.bits.bit_length())


def _sum(total: int, terms: int, mean: Ball) -> Ball:
    """A series' value, from its first N terms in fixed point.

    No ratio of terms exceeds 1 and each step drops less than two units, so term i is short by at
    most 2i units, and the first term left out is at most 2N units. Those left out number at most
    `mean` (lower series) or shrink by mean/(mean + 1) or faster (upper). The total is therefore
    short by at most 2N² + 2N (mean + 1) units.
    """
    ceiling = 1 << max(mean.magnitude(), 0)
    return Ball(total, 2 * terms * (terms + ceiling + 1), -_width(mean), mean.bits)
