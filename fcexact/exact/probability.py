"""The Poisson probability: as written for a small count, or else from log-gamma and a deviance."""

import math

from fcexact.exact.ball import Ball, exp, log, log_factorial, log_whole

# While mean^k has at most this many bits, it is quicker to form than its logarithm.
SHORT_POWER = 10_000


def probability(k: int, mean: Ball) -> Ball:
    """p(k; mean)."""
    if k < 0 or mean.is_zero():
        return Ball.of(int(k == 0), mean.bits)
    if k * mean.bits <= SHORT_POWER and mean.mid > 2 * k * mean.rad:
        return exp(-mean) * _power(mean, k) / math.factorial(k)
    return exp(_log_peak(k, mean.bits) - deviance(k, mean))


def _power(x: Ball, k: int) -> Ball:
    """x^k, for a relative radius r ≤ 1/2k, so that (1 ± r)^k is within 2kr of 1."""
    most = x.mid ** max(k - 1, 0)
    return Ball(most * x.mid if k else 1, 2 * k * x.rad * most, x.exp * k, x.bits)


def deviance(k: int, mean: Ball) -> Ball:
    """k ln(k/mean) − k + mean, which is ln p(k; k) − ln p(k; mean), for a positive mean."""
    if not k:
        return mean
    point = Ball(mean.mid, 0, mean.exp, max(mean.bits, k.bit_length()) + 1)
    gap = point - k
    value = gap
    if not gap.is_zero():
        # The result is near gap²/2k, and is formed from a logarithm with an error of k units.
        cancelled = 2 * max(0, k.bit_length() - gap.magnitude())
        point = point.with_bits(point.bits + cancelled)
        value = point - k - log(point / k) * k
    value = value.with_bits(mean.bits)
    # The slope is 1 − k/mean. Taking the radius term by term would miss that it is small.
    return value.widened(mean.radius() * (mean - k) / mean) if mean.rad else value


def _log_peak(k: int, bits: int) -> Ball:
    """ln p(k; k), in which terms of the size of k cancel."""
    if not k:
        return Ball.of(0, bits)
    wide = bits + k.bit_length()
    return (log_whole(k, wide) * k - k - log_factorial(k, wide)).with_bits(bits)
