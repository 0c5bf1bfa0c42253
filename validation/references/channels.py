"""Several channels as their definitions have them: none is merged, and each outcome is ranked."""

import functools
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from flint import arb, ctx

from validation.references.ranking import Experiment, Outcome
from validation.references.variants.acceptance import confidence, is_below
from validation.references.variants.laws import number

Counts = tuple[int, ...]

_TINY = Fraction(1, 10**21)
_POINT = Fraction(2, 10**7)  # The scan halves no range that is half as wide as this.


class Channels(Experiment):
    """Each count is Poisson(b + μ s). Ratios that the working precision cannot part are equal."""

    def __init__(
        self,
        ns: Sequence[int],
        bs: Sequence[Fraction],
        signals: Sequence[Fraction],
        cl: Fraction | str,
    ) -> None:
        super().__init__(cl)
        self.observed, self.cl, self._exact = tuple(ns), cl, list(zip(bs, signals, strict=True))
        self._channels = [(number(b), number(s)) for b, s in self._exact]
        self._peak = functools.cache(lambda k: self._log_likelihood(k, self.best_fit(k)))

    def outcomes(self, mu: Fraction, least: float) -> dict[Hashable, Outcome]:
        signal = number(mu)
        means = [b + signal * s for b, s in self._channels]
        if any(n and mean.is_zero() for n, mean in zip(self.observed, means, strict=True)):
            return {k: Outcome(chance, True) for k, chance in likely(means, least)}
        own = self.log_ratio(self.observed, signal)

        def outranks(k: Counts) -> bool:
            margin = self.log_ratio(k, signal) - own
            assert margin.rad() < arb(2) ** (-ctx.prec // 2), "the working precision cannot tell"
            return bool(margin > 0)

        return {k: Outcome(chance, outranks(k)) for k, chance in likely(means, least)}

    def log_ratio(self, k: Counts, mu: arb) -> arb:
        """ln R."""
        return self._log_likelihood(k, mu) - self._peak(k)

    def _log_likelihood(self, k: Counts, mu: arb) -> arb:
        means = (b + mu * s for b, s in self._channels)
        terms = ((x * mean.log() if x else 0) - mean for x, mean in zip(k, means, strict=True))
        return sum(terms, arb(0))

    def best_fit(self, k: Counts) -> arb:
        """By Newton's method from below, and then the slope's sign on each side."""
        seen = [(x, b / s) for x, (b, s) in zip(k, self._exact, strict=True) if x and s]
        total = sum((s for _, s in self._exact), Fraction(0))
        if all(c for _, c in seen) and sum(x / c for x, c in seen) <= total:
            return arb(0)
        terms, rate = [(x, number(c)) for x, c in seen], number(total)

        def slope(mu: arb) -> arb:
            return sum((x / (c + mu) for x, c in terms), -rate)

        mu = number(max(Fraction(0), *(x / total - c for x, c in seen))).mid()
        error = arb(2) ** (-3 * ctx.prec // 4) * (1 + sum(k) / rate).mid()
        while not slope(mu + error) < 0:
            mu = (mu + slope(mu) / sum((x / (c + mu) ** 2 for x, c in terms), arb(0))).mid()
        assert slope(mu - error) > 0
        return (mu - error).union(mu + error)

    def within_likelihood(self, mu: Fraction) -> bool:
        """Whether −2 ln R ≤ z², which is erf √(−ln R) ≤ CL."""
        deficit = -self.log_ratio(self.observed, number(mu))
        return is_below(deficit.max(arb(0)).nonnegative_part().sqrt().erf(), confidence(self.cl))

    def confirm(self, lower: str, upper: str) -> None:
        """A limit may be a single accepted signal, at which outcomes change places."""
        low, high = Fraction(lower), Fraction(upper)
        assert self.accepts(Fraction(0)) == (not low)
        assert high or not self.accepts(_TINY)
        for text, step in ((lower, -1), (upper, +1)):
            if limit := Fraction(text):
                half = Fraction(10) ** int(Decimal(text).as_tuple().exponent) / 2
                inner, outer = limit - step * half, limit + step * half
                assert not self.accepts(outer), f"{text} is too far in"
                assert self.accepts(inner) or self._passes(inner, outer), f"{text} is too far out"
        if low:
            self._scan(low * (1 - _POINT), low * _POINT)
        self._scan(high * (1 + _POINT) + _POINT, high * Fraction(3, 2) + 2)

    def _passes(self, start: Fraction, end: Fraction) -> bool:
        """Whether two close signals hold the best fit, or else a tie that would be accepted."""
        if number(start).union(number(end)).contains(self.best_fit(self.observed)):
            return True
        first, second = (self.outcomes(mu, self.alpha * 1e-12) for mu in (start, end))
        behind = (
            k for k in first.keys() & second.keys() if not first[k].outranks & second[k].outranks
        )
        return bool(sum((first[k].probability for k in behind), arb(0)) > 1 - self.level)

    def _could_accept(self, start: Fraction, end: Fraction) -> bool:
        could = super()._could_accept(start, end)
        is_point = abs(end - start) < _POINT * (1 + start)
        assert not (could and is_point), f"a tie at {float(start)} is accepted, beyond the limit"
        return could


def likely(means: Sequence[arb], least: float) -> Iterator[tuple[Counts, arb]]:
    """The outcomes with a probability above `least`, and their probabilities."""
    if not means:
        yield (), arb(1)
        return
    for others, rest in likely(means[:-1], least):
        k, chance = 0, rest * (-means[-1]).exp()
        while chance > least or k < means[-1]:
            if chance > least:
                yield (*others, k), chance
            k += 1
            chance *= means[-1] / k
