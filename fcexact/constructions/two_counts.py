"""The coverage of a construction for an on and an off count: a sum over both."""

import functools
import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction

from fcexact.errors import RangeError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import FIRST_GUARD_BITS, size_of, zero
from fcexact.exact.probability import probability
from fcexact.search.quantiles import likely_counts
from fcexact.search.rounding import Limit

_MOST_PAIRS = 60_000  # Each may need a search.


def coverage(
    means: tuple[Fraction, Fraction],
    holds: Callable[[int, int], bool],
    check: Callable[[int, int], None],
) -> Limit:
    """The probability of the pairs that `holds` accepts. `check` refuses one that is too large."""
    check(0, 0)
    if not any(means):
        return Fraction(1)
    holds = functools.cache(holds)

    def covered(bits: int) -> Ball:
        inside = judged = zero(bits)
        for n, off, chance in _likely_pairs(means, check, bits):
            judged += chance
            if holds(n, off):
                inside += chance
        return inside.widened(1 - judged)

    return covered


def _likely_pairs(
    means: tuple[Fraction, Fraction], check: Callable[[int, int], None], bits: int
) -> Iterator[tuple[int, int, Ball]]:
    """The pairs, and their probabilities, that matter at this precision."""
    depth = bits - size_of(means[0]) - FIRST_GUARD_BITS + 24  # Allows for how many are left out.
    ends = [likely_counts(mean, depth) if mean else (0, 0) for mean in means]
    pairs = (ends[0][1] - ends[0][0] + 1) * (ends[1][1] - ends[1][0] + 1)
    if pairs > _MOST_PAIRS:
        raise RangeError(
            f"the coverage of on-off at these means is a sum over more than {_MOST_PAIRS:,} "
            "pairs of counts; ask for fewer digits, or a smaller mu, b or tau"
        )
    check(ends[0][1], ends[1][1])
    on, off = (
        [(k, probability(k, Ball.of(mean, bits))) for k in range(first, last + 1)]
        for mean, (first, last) in zip(means, ends, strict=True)
    )
    for (n, on_chance), (count, off_chance) in itertools.product(on, off):
        if (chance := on_chance * off_chance).magnitude() > -depth:
            yield n, count, chance
