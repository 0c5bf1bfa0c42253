"""A Feldman-Cousins routine of the usual kind: it scans the signal, and stops at the first gap."""

import math
import sys

STEP = 0.005


def poisson(k, mean):
    """The probability of k counts."""
    return math.exp(k * math.log(mean) - mean - math.lgamma(k + 1)) if mean else float(k == 0)


def accepts(observed, signal, background, level):
    """Whether the counts that outrank the observed one hold less probability than the level."""
    mean = signal + background

    def ratio(k):
        return poisson(k, mean) / poisson(k, max(k, background))

    counts, own = range(int(mean + 8 * math.sqrt(mean) + 8)), ratio(observed)
    return sum(poisson(k, mean) for k in counts if ratio(k) > own) < level


def limits(observed, background, level):
    """The lower and the upper limit, found by walking outwards from the best fit."""
    lower = upper = max(observed - background, 0)
    while lower >= STEP and accepts(observed, lower - STEP, background, level):
        lower -= STEP
    while accepts(observed, upper + STEP, background, level):
        upper += STEP
    return round(lower, 3), round(upper, 3)


if __name__ == "__main__":
    found = limits(int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3]))
    print("The interval runs from {} to {}.".format(*found))
