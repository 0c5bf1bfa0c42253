"""Poisson tails in float64, at a bounded cost, and their comparison with the level."""

from fcexact.fast.compensated import exact_excess
from fcexact.fast.probability import SPLIT, by_table, probability
from fcexact.fast.uniform import uniform_tail

# The expansion takes over from this count up, for means within this share of the count. What is
# left to the series needs 300 terms at most.
EXPANSION_COUNT = 1000
EXPANSION_REACH = 0.25

# Up to this many counts between two tails are quicker to add up than the tails are.
FEW_COUNTS = 200

# A tail is trusted to this relative error, ten times the worst that P itself is allowed.
NOISE = 1e-11

# A term this much smaller than the sum, and those after it, are below the sum's rounding error.
_NEGLIGIBLE = 1e-19


def at_most(k: int, mu: float, b: float) -> float:
    """The probability of k counts or fewer."""
    return _lower(k, mu, b) if k + 1 <= mu + b else 1.0 - _upper(k, mu, b)


def at_least(k: int, mu: float, b: float) -> float:
    """The probability of k counts or more."""
    return 1.0 - _lower(k - 1, mu, b) if k <= mu + b else _upper(k - 1, mu, b)


def two_tails(n: int, rival: int, mu: float, b: float) -> float:
    """The probability of the counts that are not strictly between n and the rival."""
    return at_most(min(n, rival), mu, b) + at_least(max(n, rival), mu, b)


def between(low: int, high: int, mu: float, b: float) -> tuple[float, float, float]:
    """The probability of the counts strictly between two others, of the first, and of the last.

    One minus the sum is `two_tails` in far fewer terms, but with only an absolute accuracy.
    """
    mean = mu + b
    first = by_table(low + 1, mean) if mean + high <= SPLIT else probability(low + 1, mu, b)
    total = term = first
    count, end = low + 2.0, float(high)  # Python is slow to mix ints with floats.
    while count < end:
        term *= mean / count
        total += term
        count += 1.0
    return total, first, term


def accepts(n: int, rival: int, mu: float, b: float, cl: float, alpha: float) -> bool:
    """Whether the two tails exceed α. A call too close for float64 gets the accurate step."""
    low, high = (n, rival) if n < rival else (rival, n)
    if high - low == 1:
        return True
    if high - low <= FEW_COUNTS:
        excess = cl - between(low, high, mu, b)[0]
        if abs(excess) > NOISE:
            return excess > 0.0
    excess = two_tails(n, rival, mu, b) - alpha
    if abs(excess) <= NOISE * alpha:
        excess = exact_excess(n, rival, mu, b, cl, alpha)
    return excess > 0.0


def _lower(k: int, mu: float, b: float) -> float:
    return uniform_tail(k, mu, b, 1) if _expands(k, mu + b) else lower_series(k, mu, b)


def _upper(k: int, mu: float, b: float) -> float:
    return uniform_tail(k, mu, b, -1) if _expands(k, mu + b) else upper_series(k + 1, mu, b)


def _expands(k: int, mean: float) -> bool:
    return k >= EXPANSION_COUNT and abs(mean - k) < EXPANSION_REACH * k


def lower_series(k: int, mu: float, b: float) -> float:
    """The sum of P from k down, for a mean above k."""
    mean, term, total, count = mu + b, 1.0, 0.0, k
    while count > 0 and term > _NEGLIGIBLE:
        term *= count / mean
        total += term
        count -= 1
    return probability(k, mu, b) * (1.0 + total)


def upper_series(k: int, mu: float, b: float) -> float:
    """The sum of P from k up, for a mean below k."""
    mean, term, total, count = mu + b, 1.0, 0.0, k
    while term > _NEGLIGIBLE:
        count += 1
        term *= mean / count
        total += term
    return probability(k, mu, b) * (1.0 + total)
