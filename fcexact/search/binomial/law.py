"""The binomial law, in terms of the odds t = p/(1 − p).

Swapping passes and failures turns t into 1/t, so neither end of the range of p loses digits.
"""

import functools
import math
from fractions import Fraction

from fcexact.exact.ball import Ball, Undecided, exp, log_factorial

# A rational number is written out only if it has at most this many bits, which is four times as
# many as any input or result has. A longer one can tie with neither.
LONGEST_FRACTION = 1 << 15

# A coefficient with up to about this many bits is quicker to form than its logarithm.
_SHORT_COEFFICIENT = 4000


def between(first: int, last: int, total: int, odds: Ball) -> Ball:
    """The probability that from `first` to `last` trials pass, with a small relative error.

    The terms are added upwards until they vanish, so the time is short unless `first` is far below
    the mean. The sum is taken at the centre of the odds. Its logarithm's slope in ln t is a mean
    count less another, which is at most the total in size.
    """
    if first > last:
        return Ball(0, 0, 0, odds.bits)
    if odds.mid <= 4 * total * odds.rad:
        raise Undecided
    passes, shift = odds.mid << max(odds.exp, 0), max(-odds.exp, 0)  # t is passes/2^shift.
    width = odds.bits + 2 * total.bit_length() + 4
    run = _run(first, last, total, passes, shift, width)
    above, up = _power(passes, first, width)
    below, down = _power(passes + (1 << shift), total, width)
    scale = width + below.bit_length() - above.bit_length()
    mid = (run * above << scale) // below
    # The run and the powers are each within a relative 2^−(bits + 2), and e^x − 1 ≤ 2x for x ≤ 1.
    rad = (mid >> odds.bits) + 3 * total * odds.rad * mid // odds.mid + 3
    exponent = up - down + shift * (total - first) - scale - width
    return _coefficient(first, total, odds.bits) * Ball(mid, rad, exponent, odds.bits)


def at_least(k: int, total: int, odds: Ball) -> Ball:
    """The probability of k passes or more."""
    return between(k, total, total, odds)


def at_most(k: int, total: int, odds: Ball) -> Ball:
    """The probability of k passes or fewer."""
    return between(total - k, total, total, Ball(1, 0, 0, odds.bits) / odds)


def peak(k: int, total: int, bits: int) -> Ball:
    """The probability of k passes at its best fit, k/total."""
    if k in (0, total):
        return Ball.of(1, bits)
    return between(k, k, total, Ball.of(Fraction(k, total - k), bits))


def exactly_between(first: int, last: int, total: int, p: Fraction) -> Fraction | None:
    """The same as `between` at a rational p, or None if the fraction could be too long."""
    passes, whole = p.as_integer_ratio()
    if not 0 < passes < whole:
        return Fraction(first <= total * passes <= last)
    if total * math.log2(whole) > LONGEST_FRACTION:
        return None
    fails, run = whole - passes, 0
    term = math.comb(total, first) * passes**first * fails ** (total - first)
    for k in range(first, last + 1):
        run += term
        term = term * passes * (total - k) // (fails * (k + 1))
    return Fraction(run, whole**total)


def _run(first: int, last: int, total: int, passes: int, shift: int, width: int) -> int:
    """The probability of the counts over that of the first, in units of 2^−width.

    The terms rise and then fall. A step drops under one unit, which later steps magnify by at most
    the largest term over the first. So the sum lacks at most a relative total² × 2^−width.
    """
    term = run = 1 << width
    for k in range(first, last):
        term = (term * passes * (total - k) >> shift) // (k + 1)
        if not term:
            break
        run += term
    return run


def _power(base: int, k: int, width: int) -> tuple[int, int]:
    """base^k as a mantissa and an exponent, short by at most a relative 4k × 2^−width.

    Each cut loses at most 2^(1 − width), and the squarings after it magnify all cuts by under 2k.
    """
    mantissa, exponent = 1, 0
    for digit in f"{k:b}":
        mantissa *= mantissa * base if digit == "1" else mantissa
        exponent += exponent
        if (cut := mantissa.bit_length() - width) > 0:
            mantissa >>= cut
            exponent += cut
    return mantissa, exponent


@functools.lru_cache(maxsize=64)  # A search asks for the same few again and again.
def _coefficient(k: int, total: int, bits: int) -> Ball:
    if min(k, total - k) * total.bit_length() <= _SHORT_COEFFICIENT:
        return Ball.of(math.comb(total, k), bits)
    wide = bits + total.bit_length() + 8  # Terms of the size of total × ln total cancel.
    logarithm = log_factorial(total, wide) - log_factorial(k, wide) - log_factorial(total - k, wide)
    return exp(logarithm).with_bits(bits)
