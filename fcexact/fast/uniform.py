"""Tails of large counts at a fixed cost, by the expansion of `fcexact.exact.tail_uniform`.

There is one version in floats, and one in pairs of floats for the accurate step.
"""

import math

from fcexact.fast.pairs import Pair, add, divide, multiply, over, scaled_exp, sqrt, times
from fcexact.fast.probability import deviance, stirling, two_sum
from fcexact.reversion import coefficients

# The terms shrink by η/3.5 or so. Both versions are used for η < 0.35, where these give 32 digits.
_TERMS = 32
_WIDTH = 256
_SLOPE = tuple(  # The coefficients of w′, each as a pair.
    (math.ldexp(m * w, -_WIDTH), math.ldexp(m * w - int(float(m * w)), -_WIDTH))
    for m, w in enumerate(coefficients(_TERMS, _WIDTH), 1)
)

DOUBLINGS = 400  # Keeps thirty digits of a tail of 1e-300 clear of underflow.
_LAST_DEVIANCE = 770.0  # Past this a tail is below 1e-33 × 1e-300.

_ROOT_HALF_PI = (1.2533141373155003, -9.164289990229583e-17)


def uniform_tail(k: int, mu: float, b: float, direction: int) -> float:
    """The probability of k counts or fewer (direction +1), or of more than k (−1)."""
    mean, lost = two_sum(mu, b)
    gap = (mean - k) + lost
    d = deviance(k, mean, -gap)
    x = math.copysign(math.sqrt(d), gap * direction)
    # Each moment carries the direction to the power of its order.
    eta, power = (
        direction * x * math.sqrt(2 / k),
        direction * math.exp(-d) / math.sqrt(math.tau * k),
    )
    moment, following, total = math.erfc(x) / 2, power, 0.0
    for m in range(_TERMS):
        total += _SLOPE[m][0] * moment
        if abs(following) <= 1e-17 * total:
            break
        power *= eta
        moment, following = following, power + (m + 1) * moment / k
    return total * math.exp(-stirling(k))


def accurate_tail(k: int, mean: Pair, direction: int) -> Pair:
    """The same probability times 2^DOUBLINGS. It divides by the integral over all means."""
    gap = add(mean, (-float(k), 0.0))
    outer, outwards = (0.0, 0.0), 1 if gap[0] >= 0.0 else -1
    if k > 0 and deviance(k, mean[0], -gap[0]) < _LAST_DEVIANCE:
        d = _deviance(k, mean, gap)
        z, height = sqrt(times(d, 2)), scaled_exp(times(d, -1), DOUBLINGS)
        width = divide((float(outwards), 0.0), sqrt((float(k), 0.0)))
        part = _series(k, _gaussian_tail(z, height), multiply(height, width), multiply(z, width))
        outer = divide(part, _series(k, times(_ROOT_HALF_PI, 2), (0.0, 0.0), (0.0, 0.0)))
    return outer if direction == outwards else add((2.0**DOUBLINGS, 0.0), times(outer, -1))


def _series(k: int, moment: Pair, power: Pair, eta: Pair) -> Pair:
    """The sum in `uniform_tail`, from its first two moments."""
    following, total = power, (0.0, 0.0)
    for m in range(_TERMS):
        total = add(total, multiply(_SLOPE[m], moment))
        power = multiply(power, eta)
        moment, following = following, add(power, over(times(moment, m + 1), k))
        if abs(moment[0]) + abs(following[0]) <= 1e-33 * total[0]:
            break
    return total


def _deviance(k: int, mean: Pair, gap: Pair) -> Pair:
    """As `probability.deviance`, for a mean near k."""
    v = divide(gap, add(mean, (float(k), 0.0)))
    total, power, order = multiply(gap, v), times(v, -2 * k), 1
    while abs(power[0]) > 1e-33 * total[0]:
        power, order = multiply(multiply(power, v), v), order + 2
        total = add(total, over(power, order))
    return total


def _gaussian_tail(z: Pair, height: Pair) -> Pair:
    """The integral of e^(−y²/2) from z ≥ 0 up, given the integrand at z; both are scaled."""
    if z[0] < 2.5:  # The integral up to z, which cancels two digits at most.
        total, term, order = z, z, 1
        while term[0] > 1e-33 * total[0]:
            order += 2
            term = over(multiply(multiply(term, z), z), order)
            total = add(total, term)
        return add(times(_ROOT_HALF_PI, 2.0**DOUBLINGS), times(multiply(height, total), -1))
    denominator = z  # Laplace's continued fraction, whose error after N levels is e^(−2z√N).
    for level in range(int((38 / z[0]) ** 2) + 24, 0, -1):
        denominator = add(z, divide((float(level), 0.0), denominator))
    return divide(height, denominator)
