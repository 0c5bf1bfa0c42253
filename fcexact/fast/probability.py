"""The Poisson probability P in float64, in three branches.

Kernels in this package are plain functions of ints and floats that use only `math`, so that numba
can compile them as they stand. They take μ and b apart, because their rounded sum loses the last
digits of a small signal.
"""

import math

LAST_FACTORIAL = 170  # 171! overflows.
FACTORIALS = tuple(float(math.factorial(k)) for k in range(LAST_FACTORIAL + 1))

# Aguilar-Saavedra's split on λ + n. The power λⁿ first overflows at 232.
SPLIT = 230.0

# The product starts from e^(−λ), which leaves the normal floats at λ = 708. Below that mean every
# count past 2,000 has a probability under the smallest float, and is not worth the loop.
PRODUCT_MEAN = 700.0
PRODUCT_COUNT = 2000

# From here on, five terms of Stirling's series are good to 1e-16.
_STIRLING_COUNT = 16

# Padé's approximant of 1/5 + s/7 + s²/9 + …, highest power first. For s = v² < 1/4 it gives
# artanh v − v to a relative 1e-16, where the series would need 25 terms.
PADE_ABOVE = (
    *(3145728.0, -12906242461.0, 180613281135.0, -854182036890.0),
    *(1790320281750.0, -1713687880905.0, 611386010235.0),
)
PADE_BELOW = (
    *(39093069015.0, -636658552530.0, 3713841556425.0, -10353740096700.0),
    *(14933278985625.0, -10751960869650.0, 3056930051175.0),
)


def probability(n: int, mu: float, b: float) -> float:
    """p(n; μ + b)."""
    mean, lost = two_sum(mu, b)
    if n < 0 or mean == 0.0:
        return 1.0 if n == 0 else 0.0
    if mean + n <= SPLIT:
        value = by_table(n, mean)
    elif mean <= PRODUCT_MEAN and n <= PRODUCT_COUNT:
        value = by_product(n, mean)
    else:
        value = by_logarithm(n, mean)
    # The part of μ + b that rounding lost, times d ln p/dλ = n/λ − 1.
    return value + value * (lost / mean) * (n - mean)


def by_table(n: int, mean: float) -> float:
    """λⁿ e^(−λ) / n!, with factors past the table divided out one by one."""
    value = math.pow(mean, float(n)) * math.exp(-mean)  # Numba multiplies out a whole power.
    if n <= LAST_FACTORIAL:
        return value / FACTORIALS[n]
    value /= FACTORIALS[LAST_FACTORIAL]
    for factor in range(LAST_FACTORIAL + 1, n + 1):
        value /= factor
    return value


def by_product(n: int, mean: float) -> float:
    """e^(−λ) Π λ/i. Each partial product is a probability, so none can overflow."""
    value = math.exp(-mean)
    for factor in range(1, n + 1):
        value = value * mean / factor
    return value


def by_logarithm(n: int, mean: float) -> float:
    """Loader's saddle-point form, in which n ln λ and ln n! have cancelled on paper."""
    if n < _STIRLING_COUNT:
        return math.exp(n * math.log(mean) - math.log(FACTORIALS[n]) - mean)
    return math.exp(-stirling(n) - deviance(n, mean, n - mean)) / math.sqrt(math.tau * n)


def stirling(n: int) -> float:
    """ln n! less Stirling's approximation to it, for n ≥ 16."""
    x = 1.0 / n / n
    return (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - x / 1188) * x) * x) * x) / n


def deviance(k: float, mean: float, difference: float) -> float:
    """k ln(k/λ) − (k − λ) for λ > 0, given k − λ as exactly as the caller knows it."""
    if k == 0:
        return mean
    v = difference / (k + mean)
    if not abs(v) < 0.5:  # The two terms cancel by less than two bits. A NaN leaves here too.
        quotient = k / mean
        in_range = 1e-300 < quotient < 1e300
        return k * (math.log(quotient) if in_range else math.log(k) - math.log(mean)) - difference
    # ln(k/λ) = 2 artanh v, whose first term cancels exactly.
    s = v * v
    p6, p5, p4, p3, p2, p1, p0 = PADE_ABOVE
    q6, q5, q4, q3, q2, q1, q0 = PADE_BELOW
    above = (((((p6 * s + p5) * s + p4) * s + p3) * s + p2) * s + p1) * s + p0
    below = (((((q6 * s + q5) * s + q4) * s + q3) * s + q2) * s + q1) * s + q0
    return difference * v + 2.0 * k * v * s * (1 / 3 + s * above / below)


def two_sum(x: float, y: float) -> tuple[float, float]:
    """The rounded sum and its exact rounding error."""
    total = x + y
    y_part = total - x
    return total, (x - (total - y_part)) + (y - y_part)
