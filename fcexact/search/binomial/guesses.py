"""First guesses for the binomial search, from float64. A wrong one costs time, not digits."""

import bisect
import math

from fcexact.exact.guesses import Guesses
from fcexact.inputs import Level, Sigma

# Past this total, log-gamma leaves too few digits, and the sums cost as much as the exact ones.
_LARGEST = 10_000
_NEWTON_STEPS = 12


class BinomialGuesses(Guesses):
    """For the odds below the best fit."""

    def __init__(self, n: int, total: int, cl: Level) -> None:
        self.n, self.total, self.usable = n, total, total <= _LARGEST
        self._alpha = cl.complement() if isinstance(cl, Sigma) else float(1 - cl)

    def last(self, step: int) -> int | None:
        def is_accepted(rival: int) -> bool:
            return self._p_value(rival, self._log_edge(rival), 1e-4)[0] > self._alpha

        rivals, depth = range(self.n - 1), -math.log(self._alpha / 2)
        spread = math.sqrt(self.n * (self.total - self.n) / (self.total or 1))
        least = max(self.n - math.ceil(3 * spread * math.sqrt(depth) + 2 * depth), 0)
        return self._attempt(lambda: bisect.bisect(rivals, False, least, key=is_accepted))

    def limit(self, rival: int, step: int) -> float | None:
        def newton() -> float:
            log_odds = self._log_edge(rival + 1)
            for _ in range(_NEWTON_STEPS):
                value, slope = self._p_value(rival, log_odds, 1e-14)
                move = math.log(value / self._alpha) * value / slope
                log_odds -= move
                if abs(move) < 1e-9:  # The next would be about its square.
                    break
            return math.exp(log_odds)

        return self._attempt(newton)

    def _log_edge(self, rival: int) -> float:
        n, total = self.n, self.total
        rise = _x_log_x(n) + _x_log_x(total - n) - _x_log_x(rival) - _x_log_x(total - rival)
        return rise / (n - rival)

    def _p_value(self, rival: int, log_odds: float, accuracy: float) -> tuple[float, float]:
        """The segment's formula, and its slope in the logarithm of the odds."""
        value, slope = _tail(self.n, self.total, log_odds, accuracy)
        if rival < 0:
            return value, slope
        other, fall = _tail(self.total - rival, self.total, -log_odds, accuracy)
        return value + other, slope - fall


def _x_log_x(k: int) -> float:
    return k * math.log(k or 1)


def _tail(k: int, total: int, log_odds: float, accuracy: float) -> tuple[float, float]:
    """The probability of k passes or more, and its slope."""
    odds = math.exp(log_odds)
    ways = math.lgamma(total + 1) - math.lgamma(k + 1) - math.lgamma(total - k + 1)
    term = tail = math.exp(ways + k * log_odds - total * math.log1p(odds))
    slope, negligible = term * k / (1 + odds), term * accuracy
    while term > negligible:
        term *= odds * (total - k) / (k + 1)
        tail, k = tail + term, k + 1
    return tail, slope
