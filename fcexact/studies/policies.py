"""Ways of reporting an interval, and the counts whose intervals hold a given signal."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from fcexact import inputs
from fcexact.errors import InputError
from fcexact.exact import levels
from fcexact.exact.ball import Ball
from fcexact.exact.counts import Ranking
from fcexact.exact.ordering import marked
from fcexact.exact.precision import Real, signed, size_of, zero
from fcexact.inputs import Level
from fcexact.studies.quantiles import last_count, normal_share, quantile
from fcexact.variants.methods import NAMES, Method

FLIP_FLOP = "flip-flop"
CLASSICAL = ("upper", "central", FLIP_FLOP)

Run = tuple[int, int]  # The first and last of some consecutive counts.


@dataclass(frozen=True)
class Policy:
    """A construction at one background and level, or flip-flopping between the classical two."""

    name: str
    b: Fraction
    cl: Level
    monotone: bool
    sigma: Fraction | None

    @classmethod
    def parse(cls, method: object, b: object, cl: object, monotone: object, sigma: object) -> Self:
        """The policy that a user described."""
        name = str(method).strip().lower().replace("_", "-")
        if name not in (*NAMES, FLIP_FLOP):
            choices = ", ".join((*NAMES, FLIP_FLOP))
            raise InputError(f"method = {inputs.quote(method)} is unknown; choose from {choices}")
        if name == FLIP_FLOP and sigma is not None:
            raise InputError(f"sigma applies only to uncertain-background, not to {FLIP_FLOP}")
        spread = None if name == FLIP_FLOP else Method.parse(name, sigma).sigma
        corrected = inputs.flag("monotone", monotone) and name == "fc"
        return cls(name, inputs.mean("b", b), inputs.level(cl), corrected, spread)

    @functools.cached_property
    def discovery(self) -> int:
        """The first count that is a 3σ excess: the background reaches it with at most Φ(−3)."""
        return quantile(normal_share(3), self.b) + 1

    def method(self, n: int) -> Method:
        """The construction that is used for this count."""
        if self.name == FLIP_FLOP:
            return Method("upper" if n < self.discovery else "central")
        return Method(self.name, self.sigma)

    def limits(self, n: int) -> tuple[Real, Real] | None:
        """The interval that is reported, or None if it is empty."""
        limits = self.method(n).limits(n, self.b, self.cl, self.monotone)
        if limits and self.name == FLIP_FLOP and self.cl == Fraction(1, 3):
            # Here α = 1 − α/2, so the last upper limit is exactly the first central lower limit.
            last, first = self.discovery - 1, self.discovery
            if n in (last, first):
                marked(limits[1] if n == last else limits[0], last, first)
        return limits

    def covering(self, mu: Fraction, window: Run) -> list[Run]:
        """The counts inside a window whose intervals hold the signal."""
        runs = self._classical(mu, window[1]) if self.name in CLASSICAL else self._run(mu, window)
        clipped = ((max(first, window[0]), min(last, window[1])) for first, last in runs)
        return [(first, last) for first, last in clipped if first <= last]

    def _classical(self, mu: Fraction, most: int) -> list[Run]:
        """These intervals are defined by the count's tails, so no limit need be computed."""
        alpha, mean = levels.alpha(self.cl), mu + self.b
        if self.name == "upper":
            return [(quantile(alpha, mean), most)]
        first = quantile(lambda bits: alpha(bits) / 2, mean)
        last = quantile(lambda bits: 1 - alpha(bits) / 2, mean)
        if self.name == "central":
            return [(first, last)]
        return [(quantile(alpha, mean), self.discovery - 1), (max(first, self.discovery), last)]

    def _run(self, mu: Fraction, window: Run) -> list[Run]:
        """Neither limit falls as n rises, so each is searched for where it passes the signal."""
        size, limits = size_of(mu + self.b), functools.cache(self.limits)

        def margin(end: int) -> Callable[[int], Ball]:
            """Positive while the lower limit is at most μ (end 0), or the upper is below it (1)."""

            def distance(n: int) -> Ball:
                interval = limits(n)
                if interval is None:
                    return Ball.of(1, size + 1)
                if interval[end] is zero and not mu:
                    return Ball.of(-1 if end else 1, size + 1)
                return signed(lambda bits: mu - interval[end](bits), size)

            return distance

        starts = [math.floor(mu + self.b)] * 2
        if self.name == "fc" and mu + self.b:  # Nearly all covering counts are accepted ones.
            starts = list(Ranking(mu, self.b).accepted(levels.alpha(self.cl))[:2])
        low, high = (min(max(start, window[0]), window[1]) for start in starts)
        return [(last_count(margin(1), low, *window) + 1, last_count(margin(0), high, *window))]
