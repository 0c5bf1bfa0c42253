"""The Poisson probability, from its peak and the deviance that measures the way down from it."""

from fcexact.exact.ball import Ball, exp, log, log_factorial


def probability(k: int, mean: Ball) -> Ball:
    """p(k; mean)."""
    if k < 0 or mean.is_zero():
        return Ball.of(int(k == 0), mean.bits)
    return exp(_log_peak(k, mean.bits) - deviance(k, mean))


def deviance(k: int, mean: Ball) -> Ball:
    """k ln(k/mean) − k + mean, which is ln p(k; k) − ln p(k; mean), for a positive mean."""
    if not k:
        return mean
    point = mean.centre().with_bits(max(mean.bits, k.bit_length()) + 1)
    gap = point - k
    value = gap
    if not gap.is_zero():
        # The result is near gap²/2k, and is formed from a logarithm with an error of k units.
        cancelled = 2 * max(0, k.bit_length() - gap.magnitude())
        point = point.with_bits(point.bits + cancelled)
        value = point - k - log(point / k) * k
    # The slope is 1 − k/mean. Taking the radius term by term would miss that it is small.
    return value.with_bits(mean.bits).widened(mean.radius() * (mean - k) / mean)


def _log_peak(k: int, bits: int) -> Ball:
    """ln p(k; k), in which terms of the size of k cancel."""
    if not k:
        return Ball.of(0, bits)
    wide = bits + k.bit_length()
    return (log(Ball.of(k, wide)) * k - k - log_factorial(k, wide)).with_bits(bits)
