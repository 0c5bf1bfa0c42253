"""The likely counts of one Poisson law, whose mean moves with the signal."""

import bisect
import math

import numpy as np

from fcexact.exact.ball import Ball
from fcexact.exact.probability import probability
from fcexact.search.enclosure.experiment import (
    SLACK,
    UNDERFLOW,
    Floats,
    log_factorials,
    whole_table,
)


class LikelyCounts:
    """The Poisson counts outside which each tail is below 2^−depth, for a range of the mean."""

    def __init__(self, low: float, high: float, depth: int) -> None:
        enough = 0.7 * depth  # A tail is at most e^(−deviance), and ln 2 is well below 0.7.
        first = bisect.bisect(
            range(math.floor(low)), -enough, key=lambda k: -rough_deviance(k, low)
        )
        above = range(math.floor(high) + 1, math.ceil(2 * high + 4 * enough))
        stop = above.start + bisect.bisect(above, enough, key=lambda k: rough_deviance(k, high))
        self.counts = range(first, stop)
        self.values = np.arange(first, stop, dtype=np.float64)
        self._log_factorials = log_factorials(whole_table(stop))[first:stop]

    def deviances(self, low: float, high: float) -> Floats:
        """The least deviance of each count."""
        return np.array([rough_deviance(k, min(max(k, low), high)) for k in self.counts])

    def most(self, low: float, high: float) -> Floats:
        """The largest probability of each count. The exponent takes 32 errors of each term."""
        mean = np.minimum(np.maximum(self.values, max(low, UNDERFLOW)), max(high, UNDERFLOW))
        gain, loss = self.values * np.log(mean), mean + self._log_factorials
        return np.exp(gain - loss + SLACK / 128 * (np.abs(gain) + loss))

    def probabilities(self, mean: Ball) -> list[Ball]:
        """Those of the counts, after that of the count before them."""
        found = [probability(self.counts.start - 1, mean), probability(self.counts.start, mean)]
        for k in self.counts[1:]:
            found.append(found[-1] * mean / k)
        return found


def rough_deviance(k: int, mean: float) -> float:
    """k ln(k/mean) − k + mean. The tail from k outwards holds at most e to the minus this."""
    if not mean:
        return math.inf if k else 0
    return (k * (math.log(k) - math.log(mean)) if k else 0) - k + mean
