"""The median upper limit with no signal, and its bands: quantiles of the limit."""

import bisect
import functools
import itertools
from fractions import Fraction

from fcexact.constructions import Construction
from fcexact.exact.ball import Ball
from fcexact.exact.precision import exceeds, settle, size_of, zero
from fcexact.exact.probability import probability
from fcexact.exact.tails import two_tails
from fcexact.inputs import Level
from fcexact.progress import steps
from fcexact.search.quantiles import normal_share, quantile
from fcexact.search.rounding import Limit
from fcexact.studies import budget, means
from fcexact.studies.results import ExpectedLimits
from fcexact.studies.sweep import Window

_SIGMAS = range(-2, 3)
_RANKED_SIGMAS = 3  # As a rule, the counts beyond this many cannot move a band.
_RANKED_BITS = 6  # As a rule, two limits differ by more than this resolves.


def expected_limits(
    construction: Construction, b: Fraction, cl: Level, digits: int
) -> ExpectedLimits:
    """`fcexact.expected_limits` for parsed input."""
    check(construction, b, cl, digits)
    found = quantiles(construction, b, cl)
    limits = (settle(limit, digits, size_of(n, b)) for n, limit in found)
    return ExpectedLimits(tuple(n for n, _ in found), digits, tuple(limits))


def check(construction: Construction, b: Fraction, cl: Level, digits: int) -> None:
    """Refuses, at once, bands that could not be finished."""
    sigmas = _SIGMAS[-1] if construction.limits_rise else _RANKED_SIGMAS
    budget.check_count(construction, quantile(normal_share(sigmas), b), b, cl, digits)


def likely(b: Fraction) -> list[int]:
    """The quantiles of the count, at −2, −1, 0, 1 and 2 sigma."""
    return [quantile(normal_share(z), b) for z in _SIGMAS]


def quantiles(construction: Construction, b: Fraction, cl: Level) -> list[tuple[int, Limit]]:
    """The same quantiles of the limit, each after the count that gives it."""
    if construction.limits_rise or not b:
        return [(n, means.upper_limit(construction, n, b, cl)) for n in likely(b)]
    limit = functools.cache(lambda n: construction.upper_limit(n, b, cl))
    rough = functools.cache(lambda n: means.rough_limit(construction, n, b, cl, _RANKED_BITS))
    window = Window.over(b, Fraction(0), Fraction(0))

    def order(one: int, other: int) -> int:
        """An empty interval excludes every signal, so it ranks below any limit."""
        if (x := rough(one)) and (y := rough(other)) and not (gap := x - y).holds_zero():
            return gap.mid
        first, second = limit(one), limit(other)
        if first is None or second is None:
            return (second is None) - (first is None)
        return window.order(first, second)

    first, last = (quantile(normal_share(z), b) for z in (-_RANKED_SIGMAS, _RANKED_SIGMAS))
    while True:
        budget.check_count(construction, last, b, cl, 1)
        ranked: list[int] = []
        for n in steps(range(first, last + 1), "Ranking limits"):
            bisect.insort(ranked, n, key=functools.cmp_to_key(order))
        # The other counts' limits could all be below these, or all above.
        lowest, highest = (_reaching(ranked, b, rest) for rest in (True, False))
        if lowest == highest and len(highest) == len(_SIGMAS):
            break
        first, last = max(first - 1 - len(ranked) // 16, 0), last + 1 + len(ranked) // 16
    return [(n, limit(n) or means.upper_limit(construction, n, b, cl)) for n in lowest]


def _reaching(ranked: list[int], b: Fraction, with_rest: bool) -> list[int]:
    """The counts at which a running probability passes each Φ(z). It may start with the others'."""

    @functools.cache
    def running(bits: int) -> list[Ball]:
        mean = Ball.of(b, bits)
        rest = two_tails(min(ranked) - 1, max(ranked) + 1, mean) if with_rest else zero(bits)
        return list(itertools.accumulate((probability(n, mean) for n in ranked), initial=rest))

    def passes(index: int, z: int) -> bool:
        return exceeds(lambda bits: running(bits)[index + 1], normal_share(z), size_of(b))

    places = range(len(ranked))
    found = (bisect.bisect(places, False, key=functools.partial(passes, z=z)) for z in _SIGMAS)
    return [ranked[index] for index in found if index in places]
