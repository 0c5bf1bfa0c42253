"""The accurate step: p-value minus α, with each number held as the sum of two floats.

Where a segment's p-value is nearly flat, an error in its sixteenth digit moves the limit in its
tenth. This sum has about thirty digits. It needs no exponential, because it starts from an
arbitrary weight at the mode and divides by the total.
"""

from fcexact.fast.probability import two_sum

_Pair = tuple[float, float]

_SPLITTER = 2.0**27 + 1
_MODE_WEIGHT = 2.0**400  # Keeps thirty digits of a tail of 1e-300 clear of underflow.
_NEGLIGIBLE = 1e-33


def exact_excess(n: int, rival: int, mu: float, b: float, cl: float, alpha: float) -> float:
    """The probability of the counts not strictly between n and the rival, minus α."""
    mean = two_sum(mu, b)
    mode, floor = int(mean[0]), _MODE_WEIGHT * _NEGLIGIBLE * alpha
    inside, outside = (0.0, 0.0), (0.0, 0.0)
    for step in (-1, 1):
        count, weight = mode, (_MODE_WEIGHT, 0.0)
        while count >= 0 and weight[0] > floor:
            if step > 0 or count < mode:
                if min(n, rival) < count < max(n, rival):
                    inside = _add(inside, weight)
                else:
                    outside = _add(outside, weight)
            if step > 0:
                weight = _divide(_multiply(weight, mean), (count + 1.0, 0.0))
            elif count > 0:
                weight = _divide(_multiply(weight, (float(count), 0.0)), mean)
            count += step
    total = _add(inside, outside)
    # Of CL and α, the smaller is the one whose float has lost least.
    if cl < alpha:
        return -_add(inside, _multiply(total, (-cl, 0.0)))[0] / total[0]
    return _add(outside, _multiply(total, (-alpha, 0.0)))[0] / total[0]


def _add(x: _Pair, y: _Pair) -> _Pair:
    high, low = two_sum(x[0], y[0])
    return two_sum(high, low + x[1] + y[1])


def _multiply(x: _Pair, y: _Pair) -> _Pair:
    """Dekker's product: halves of 26 bits multiply exactly."""
    high = x[0] * y[0]
    a, b = _halves(x[0])
    c, d = _halves(y[0])
    low = ((a * c - high) + a * d + b * c) + b * d
    return two_sum(high, low + x[0] * y[1] + x[1] * y[0])


def _divide(x: _Pair, y: _Pair) -> _Pair:
    high = x[0] / y[0]
    return two_sum(high, _add(x, _multiply(y, (-high, 0.0)))[0] / y[0])


def _halves(x: float) -> _Pair:
    scaled = _SPLITTER * x
    high = scaled - (scaled - x)
    return high, x - high
