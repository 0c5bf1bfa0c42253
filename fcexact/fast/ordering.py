"""The likelihood ratio R, and the signals at which two counts swap ranks, in float64."""

import math

from fcexact.fast.probability import deviance, two_sum


def deficit(n: int, mu: float, b: float) -> float:
    """−ln R(n), for a positive mean. It is formed from terms of one sign, so nothing cancels."""
    if n >= b:
        mean, lost = two_sum(mu, b)
        return deviance(n, mean, (n - mean) - lost)
    return mu if n == 0 else deficit_below(b - n, mu, b)


def deficit_below(shortfall: float, mu: float, b: float) -> float:
    """−ln R of the count that is this far below b."""
    return shortfall * math.log1p(mu / b) + deviance(b, mu + b, -mu)


def ratio(n: int, mu: float, b: float) -> float:
    """R(n)."""
    if mu + b == 0.0:
        return 1.0 if n == 0 else 0.0
    return math.exp(-deficit(n, mu, b))


def crossing(n: int, rival: int, b: float) -> float:
    """The signal at which two counts tie. A rival of −1 is the end of the counts, at zero."""
    i, j = (n, rival) if n < rival else (rival, n)
    if i < 0 or j <= b:
        return 0.0
    if i >= b:
        return (j - b) + j * math.expm1(-deviance(i, j, i - j) / (j - i))
    if b < 0.25:  # Here i = 0, and the last form would magnify the error of ln(j/b).
        return j * math.exp(b / j - 1) - b
    return b * math.expm1(deviance(j, b, j - b) / (j - i))


def outranks(rival: int, n: int, mu: float, b: float) -> bool:
    """Whether the rival's ratio is strictly larger than that of n."""
    if rival < 0 or rival == n:
        return False
    if min(n, rival) >= b:  # A crossing far above b would be rounded by more than the ratios are.
        return deficit(rival, mu, b) < deficit(n, mu, b)
    tie = crossing(n, rival, b)
    return mu > tie if rival > n else mu < tie
