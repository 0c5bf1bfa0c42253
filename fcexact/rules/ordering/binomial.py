"""Feldman and Cousins' ordering for an efficiency. The ratio is taken to the chance at n/total."""

import math
from fractions import Fraction

from fcexact import notation
from fcexact.errors import RangeError, spelt
from fcexact.exact.ball import Ball
from fcexact.exact.ordering import marked
from fcexact.exact.precision import real, remembered, zero
from fcexact.inputs import Level, Sigma
from fcexact.models.base import Run
from fcexact.models.binomial import ANY_COUNT, Binomial
from fcexact.models.declarations import shown
from fcexact.rules.base import Limited, Limits
from fcexact.rules.ordering.segmented import ANY_LEVEL, Segmented, rival_at
from fcexact.search.binomial import law, ties
from fcexact.search.binomial.segments import BinomialSide
from fcexact.search.rounding import Limit

_FEW = 10_000  # Normal limits are off by about 1/√n of the width, and Poisson ones by n/total.


class BinomialOrdering(Segmented[Binomial], Limited[Binomial]):
    """Limits are symmetric: those for the failures are one minus those for the passes."""

    name, title, aliases = "binomial", "Binomial", ()
    covers = limits_rise = True
    largest, is_slow = ANY_COUNT, False

    def check(self, model: Binomial, n: int, cl: Level, digits: int) -> None:
        if model.total >= n and model.total > self.largest:
            raise RangeError(
                f"total = {shown(model.total)} is too large for binomial, which takes totals up "
                f"to {self.largest:,}; {_approximation(n, model.total, cl)}"
            )

    def sides(self, model: Binomial, n: int, cl: Level) -> tuple[BinomialSide, BinomialSide]:
        """Both lie below a best fit: that of the odds of a pass, and that of a failure's."""
        return BinomialSide(n, model.total, cl), BinomialSide(model.total - n, model.total, cl)

    def limits(self, model: Binomial, n: int, cl: Level) -> Limits:
        passes, failures = self.sides(model, n, cl)
        lower = _limit(passes, is_upper=False) if n else zero
        return lower, _limit(failures, is_upper=True) if n < model.total else Fraction(1)

    def p_value(self, model: Binomial, n: int, mu: Fraction) -> Limit:
        total = model.total
        if mu * total > n:
            return self.p_value(model, total - n, 1 - mu)
        if mu * total == n or not mu:
            return Fraction(mu * total == n)
        side, odds = BinomialSide(n, total, ANY_LEVEL), mu / (1 - mu)
        rival = rival_at(side, odds, lambda k: ties.rational_edge(k, n, total) == odds)
        inside = law.exactly_between(rival + 1, n - 1, total, mu)
        return side.p_value(rival, real(odds)) if inside is None else 1 - inside

    def upper_bound(self, model: Binomial, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return model.ratio_bound()

    def covering_guess(self, model: Binomial, cl: Level, mu: Fraction) -> Run:
        from statistics import NormalDist  # One interval should not wait for it.

        z = cl.z if isinstance(cl, Sigma) else -NormalDist().inv_cdf(float(1 - cl) / 2)
        mean = model.mean(mu)
        reach = z * math.sqrt(mean * (1 - mu))
        return round(mean - reach), round(mean + reach)


def _limit(side: BinomialSide, is_upper: bool) -> Limit:
    """One limit on p, from the lowest odds of a pass, or else of a failure."""
    odds, rival = side.lowest_odds()
    if isinstance(odds, Fraction):
        return (1 if is_upper else odds) / (1 + odds)

    def p(bits: int) -> Ball:
        return (Ball.of(1, bits) if is_upper else odds(bits)) / (odds(bits) + 1)

    if rival is None:
        return remembered(p)
    return marked(remembered(p), *(side.total - k if is_upper else k for k in (side.n, rival)))


def _approximation(n: int, total: int, cl: Level) -> str:
    """What to use for a total that is too large."""
    level = shown(cl)
    if (fewer := min(n, total - n)) < _FEW:
        call = spelt(
            f"fcexact.interval({fewer}, 0, '{level}')", f"fcexact interval {fewer} --cl {level}"
        )
        counted = "passes" if fewer == n else "failures"
        return f"with too few {counted} for gaussian, use {call} and divide by the total"
    sigma = Fraction(math.isqrt(10**12 * n * (total - n) // total), 10**6 * total)
    x = notation.significant(Fraction(n, total), len(str(total)) + 1)
    width = notation.significant(sigma, 6)
    return "use " + spelt(
        f"fcexact.variants.gaussian('{x}', '{level}', sigma='{width}')",
        f"fcexact gaussian {x} --sigma {width} --cl {level}",
    )
