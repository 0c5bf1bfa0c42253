"""Arithmetic on the unrounded sum of two floats, which holds about 32 digits."""

import math

from fcexact.fast.probability import two_sum

Pair = tuple[float, float]

_SPLITTER = 2.0**27 + 1
_LN_2 = (0.6931471805599453, 2.3190468138462996e-17)
_EXP_TERMS = 24  # (ln 2 / 2)^24 / 24! is 1e-35.


def add(x: Pair, y: Pair) -> Pair:
    """x + y."""
    high, low = two_sum(x[0], y[0])
    return two_sum(high, low + x[1] + y[1])


def multiply(x: Pair, y: Pair) -> Pair:
    """Dekker's product: halves of 26 bits multiply exactly."""
    high = x[0] * y[0]
    a, b = _halves(x[0])
    c, d = _halves(y[0])
    low = ((a * c - high) + a * d + b * c) + b * d
    return two_sum(high, low + x[0] * y[1] + x[1] * y[0])


def times(x: Pair, y: float) -> Pair:
    """The product with a single float."""
    return multiply(x, (float(y), 0.0))


def divide(x: Pair, y: Pair) -> Pair:
    """x / y."""
    high = x[0] / y[0]
    return two_sum(high, add(x, times(y, -high))[0] / y[0])


def over(x: Pair, y: float) -> Pair:
    """The quotient by a single float."""
    return divide(x, (float(y), 0.0))


def sqrt(x: Pair) -> Pair:
    """The square root, by one step of Heron's method from that of the first float."""
    root = math.sqrt(x[0])
    return times(add((root, 0.0), over(x, root)), 0.5) if root else (0.0, 0.0)


def scaled_exp(x: Pair, doublings: int) -> Pair:
    """e^x × 2^doublings, which need not underflow where e^x does."""
    whole = math.floor(x[0] / _LN_2[0] + 0.5)
    rest, value = add(x, times(_LN_2, -whole)), (1.0, 0.0)
    for order in range(_EXP_TERMS, 0, -1):
        value = add((1.0, 0.0), over(multiply(value, rest), order))
    return times(value, math.ldexp(1.0, whole + doublings))


def _halves(x: float) -> Pair:
    scaled = _SPLITTER * x
    high = scaled - (scaled - x)
    return high, x - high
