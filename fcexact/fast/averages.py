"""Limits averaged over the counts that the background alone gives, in float64."""

from fcexact.fast.limits import upper_limits
from fcexact.fast.probability import probability

# Counts that are less likely than ε times the likeliest together add under 1,000 ε × max(1, mean
# limit), as observed. This ε leaves only the rounding of float64.
NEGLIGIBLE = 1e-18


def likely_counts(b: float, negligible: float = NEGLIGIBLE) -> tuple[int, int]:
    """The first and last count that matter to an average."""
    first = last = int(b)
    floor = negligible * probability(first, 0.0, b)
    while probability(first - 1, 0.0, b) > floor:
        first -= 1
    while probability(last + 1, 0.0, b) > floor:
        last += 1
    return first, last


def mean_upper_limits(
    b: float, cl: float, alpha: float, monotone: bool, negligible: float = NEGLIGIBLE
) -> tuple[float, float]:
    """The means of the upper limit and of the raw upper limit."""
    first, last = likely_counts(b, negligible)
    mean_upper, mean_raw = 0.0, 0.0
    for n in range(first, last + 1):
        upper, raw = upper_limits(n, b, cl, alpha, monotone)
        weight = probability(n, 0.0, b)
        mean_upper, mean_raw = mean_upper + weight * upper, mean_raw + weight * raw
    return mean_upper, mean_raw
