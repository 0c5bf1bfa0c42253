"""The accurate step: p-value minus α, in pairs of floats.

Where a segment's p-value is nearly flat, an error in its sixteenth digit moves the limit in its
tenth. This step has about thirty digits.
"""

from fcexact.fast.pairs import Pair, add, divide, multiply, over, times
from fcexact.fast.probability import two_sum
from fcexact.fast.uniform import DOUBLINGS, accurate_tail

# From this mean up, every tail that matters has η < 0.35 and so is within the expansion's reach.
EXPANSION_MEAN = 20_000.0

_SCALE = 2.0**DOUBLINGS
_NEGLIGIBLE = 1e-33


def exact_excess(n: int, rival: int, mu: float, b: float, cl: float, alpha: float) -> float:
    """The probability of the counts not strictly between n and the rival, minus α."""
    mean, smaller, larger = two_sum(mu, b), min(n, rival), max(n, rival)
    if mean[0] < EXPANSION_MEAN:
        inside, outside = by_sum(smaller, larger, mean, alpha)
    else:
        inside, outside = by_expansion(smaller, larger, mean)
    total = add(inside, outside)
    # Of CL and α, the smaller is the one whose float has lost least.
    if cl < alpha:
        return -add(inside, times(total, -cl))[0] / total[0]
    return add(outside, times(total, -alpha))[0] / total[0]


def by_sum(smaller: int, larger: int, mean: Pair, alpha: float) -> tuple[Pair, Pair]:
    """The weight of the counts strictly between two others, and of the rest, in any one unit."""
    mode, floor = int(mean[0]), _SCALE * _NEGLIGIBLE * alpha
    inside, outside = (0.0, 0.0), (0.0, 0.0)
    for step in (-1, 1):
        count, weight = mode, (_SCALE, 0.0)
        while count >= 0 and weight[0] > floor:
            if step > 0 or count < mode:
                if smaller < count < larger:
                    inside = add(inside, weight)
                else:
                    outside = add(outside, weight)
            if step > 0:
                weight = over(multiply(weight, mean), count + 1)
            elif count > 0:
                weight = divide(times(weight, count), mean)
            count += step
    return inside, outside


def by_expansion(smaller: int, larger: int, mean: Pair) -> tuple[Pair, Pair]:
    """The same weights at a fixed cost, for a large mean."""
    outside = add(accurate_tail(smaller, mean, 1), accurate_tail(larger - 1, mean, -1))
    return add((_SCALE, 0.0), times(outside, -1)), outside
