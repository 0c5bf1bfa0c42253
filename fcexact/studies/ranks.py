"""The ordering at one signal, count by count, as in Feldman and Cousins' Table I."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fcexact.errors import RangeError
from fcexact.exact.calls import acceptance, poisson, ratio
from fcexact.exact.counts import Ranking
from fcexact.inputs import Level
from fcexact.multiprecision import Mpf
from fcexact.results import Acceptance

MAX_ROWS = 10_000
_REJECTED_ROWS = 5  # Shown on each side of the accepted counts.


class RankedCount(NamedTuple):
    """One count. Its rank is one more than the number of counts that outrank it."""

    n: int
    probability: Mpf
    best_mu: Fraction
    best_probability: Mpf
    ratio: Mpf
    rank: int
    accepted: bool


def ranked(
    mu: Fraction, b: Fraction, cl: Level, digits: int
) -> tuple[Acceptance, Iterator[RankedCount]]:
    """The accepted counts, and a row for each of them and a few more."""
    accepted = acceptance(mu, b, cl, digits=digits)
    if accepted.n2 - accepted.n1 >= MAX_ROWS:
        raise RangeError(
            f"more than {MAX_ROWS:,} counts are accepted, too many to list; fcexact.acceptance "
            "gives their range"
        )
    ranking = Ranking(mu, b) if mu + b else None

    def row(n: int) -> RankedCount:
        best = max(n - b, Fraction(0))
        return RankedCount(
            n,
            poisson(n, mu, b, digits=digits),
            best,
            poisson(n, best, b, digits=digits),
            ratio(n, mu, b, digits=digits),
            ranking.rank(n) if ranking else 1 + (n > 0),
            accepted.n1 <= n <= accepted.n2,
        )

    counts = range(max(0, accepted.n1 - _REJECTED_ROWS), accepted.n2 + _REJECTED_ROWS + 1)
    return accepted, map(row, counts)
