"""The likelihood-ratio ordering for a background count that is not Poisson.

The ratio is R(k) = q(k; μ) / q(k; m_k), where the best fit m_k has no closed form. As the slope of
q(k) in μ is q(k − 1) − q(k), it is where those two are equal, or else zero.
"""

import abc
from fractions import Fraction

from fcexact.exact.ball import Ball, exp, log
from fcexact.exact.ordering import marked
from fcexact.exact.precision import Real, remembered, zero
from fcexact.exact.roots import root
from fcexact.search.bounded import BoundedSide
from fcexact.search.convolution import TotalLaw


class Background(abc.ABC):
    """A log-concave law of the background count, and the ordering that it gives.

    Roots are sought in the logarithm of a "mean", μ + `offset`, in which curves are near straight.
    """

    offset: Fraction
    mode: int  # The counts up to this one have a best fit of zero.
    is_late = False  # Its edges come just after Feldman and Cousins' own (docs/proofs.md).

    def __init__(self) -> None:
        self._fits: dict[int, tuple[Real, Real]] = {}

    @abc.abstractmethod
    def table(self, k: int, bits: int) -> TotalLaw:
        """The law, for counts up to k."""

    @abc.abstractmethod
    def below_best_fit(self, k: int) -> Fraction:
        """A positive mean that is not above that of k's best fit."""

    def rational_fit(self, k: int) -> Fraction | None:
        """The mean at k's best fit, if it needs no search."""
        return self.offset if k <= self.mode else None

    def below_edge(self, k: int) -> Real:
        """The logarithm of a mean at which no larger count outranks k."""
        return self._fit(k)[0]

    def probability(self, k: int, mean: Ball) -> Ball:
        """q(k; μ)."""
        return self.table(k, mean.bits).probability(k, mean - self.offset)

    def ratio(self, k: int, mean: Ball) -> Ball:
        """R(k)."""
        return self.probability(k, mean) / self._fit(k)[1](mean.bits)

    def crossing(self, smaller: int, larger: int) -> Real:
        """The signal at which two counts tie. It lies between their best fits."""
        if smaller < 0 or larger <= self.mode:
            return zero

        def curve(log_mean: Ball) -> tuple[Ball, Ball]:
            mean = exp(log_mean)
            own, other = self.probability(larger, mean), self.probability(smaller, mean)
            peaks = self._fit(larger)[1](mean.bits) / self._fit(smaller)[1](mean.bits)
            slope = self.probability(larger - 1, mean) / own
            slope -= self.probability(smaller - 1, mean) / other
            return log(own / other / peaks), mean * slope

        solution = root(curve, self.below_edge(smaller), self._fit(larger)[0], rising=True)
        return remembered(lambda bits: exp(solution(bits)) - self.offset)

    def _fit(self, k: int) -> tuple[Real, Real]:
        """The logarithm of the mean at k's best fit, and k's probability there."""
        if k not in self._fits:
            self._fits[k] = self._find_fit(k)
        return self._fits[k]

    def _find_fit(self, k: int) -> tuple[Real, Real]:
        if (known := self.rational_fit(k)) is not None:
            mu = known - self.offset
            peak = remembered(lambda bits: self.table(k, bits).probability(k, Ball.of(mu, bits)))
            return logarithm(known), peak

        def curve(log_mean: Ball) -> tuple[Ball, Ball]:
            mean = exp(log_mean)
            own, before, earlier = (self.probability(k - i, mean) for i in range(3))
            return log(own / before), mean * (before / own - earlier / before)

        # The best fit is the expected number of signal counts among the k, so it is at most k.
        ends = logarithm(self.below_best_fit(k)), logarithm(self.offset + k + 1)
        solution = root(curve, *ends, rising=True)
        return solution, remembered(lambda bits: self.probability(k, exp(solution(bits))))


def logarithm(value: Fraction) -> Real:
    """ln of a positive number."""
    return lambda bits: log(Ball.of(value, bits))


class ProfiledSide(BoundedSide):
    """The segments above n's best fit, or below it if it is positive."""

    def __init__(self, n: int, law: Background, variance: float, alpha: Real, step: int) -> None:
        self._law = law
        super().__init__(n, law.offset, variance, alpha, step)

    def _last_tied(self) -> int:
        return self._law.mode

    def _crossing(self, rival: int) -> Real:
        signal = self._law.crossing(*sorted((self.n, rival)))
        return zero if signal is zero else marked(signal, self.n, rival, is_late=self._law.is_late)

    def _probability(self, k: int, mean: Ball) -> Ball:
        return self._law.probability(k, mean)

    def _at_most(self, k: int, mean: Ball) -> Ball:
        return self._law.table(k, mean.bits).at_most(k, mean - self.b)

    def _at_least(self, k: int, mean: Ball) -> Ball:
        return self._law.table(k, mean.bits).at_least(k, mean - self.b)

    def _ratio(self, mean: Ball) -> Ball:
        return self._law.ratio(self.n, mean)
