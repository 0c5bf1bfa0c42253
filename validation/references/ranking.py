"""Holds printed limits to a bare definition that has no segments: outcomes, ranked one by one."""

import abc
import functools
import itertools
from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from validation.references.variants.acceptance import confidence, confirm_digits, is_below

_SCAN_STEPS = 8
_FINEST = Fraction(1, 10**7)


class Outcome(NamedTuple):
    """At one signal."""

    probability: arb
    outranks: bool


class Experiment(abc.ABC):
    """An observation under one construction and level."""

    def __init__(self, cl: Fraction | str) -> None:
        self.level = confidence(cl)
        self.alpha = float(1 - self.level)
        self._likely = functools.cache(lambda mu: self.outcomes(mu, self.alpha * 1e-6))

    @abc.abstractmethod
    def outcomes(self, mu: Fraction, least: float) -> dict[Hashable, Outcome]:
        """Those with a probability of `least` or more. Any that are missing only cause doubt."""

    def accepts(self, mu: Fraction) -> bool:
        """Whether the outcomes with a strictly larger ratio hold less than CL."""
        outcomes, least = self._likely(mu), self.alpha * 1e-6
        while True:
            seen = outcomes.values()
            inside = sum((each.probability for each in seen if each.outranks), arb(0))
            unseen = 1 - sum((each.probability for each in seen), arb(0))
            held = inside.union(inside + unseen)
            if not held.overlaps(self.level) or least < 1e-150:
                return is_below(held, self.level)
            least = min(least * 1e-8, least**1.5)
            outcomes = self.outcomes(mu, least)

    def confirm(self, lower: str, upper: str) -> None:
        """Acceptance changes within half a unit of each limit, and no wedge is found beyond."""
        if Fraction(upper):
            tiny = Fraction(0) if self.accepts(Fraction(0)) else _FINEST**3
            confirm_digits(self.accepts, lower, upper, tiny)
        else:
            assert self.accepts(Fraction(0))
        low, high = Fraction(lower), Fraction(upper)
        if low:
            assert not self.accepts(Fraction(0))
            self._scan(low * (1 - _FINEST), low * _FINEST)
        self._scan(high * (1 + _FINEST) + _FINEST, high * Fraction(3, 2) + 2)

    def confirm_empty(self, far: Fraction) -> None:
        """No signal is found to be accepted, up to this one."""
        assert not self.accepts(Fraction(0))
        self._scan(_FINEST, far)

    def _scan(self, near: Fraction, far: Fraction) -> None:
        steps = (Fraction(step, _SCAN_STEPS) ** 2 for step in range(_SCAN_STEPS + 1))
        pending = list(itertools.pairwise(near + (far - near) * step for step in steps))
        while pending:
            start, end = pending.pop()
            for mu in (start, end):
                assert not self.accepts(mu), f"{float(mu)} is accepted, beyond the limit"
            if abs(end - start) > _FINEST * (1 + start) and self._could_accept(start, end):
                pending += [(start, (start + end) / 2), ((start + end) / 2, end)]

    def _could_accept(self, start: Fraction, end: Fraction) -> bool:
        """Whether it would, if each outcome that ranks no higher at either end were counted."""
        ends = self._likely(start), self._likely(end)
        behind = {key for seen in ends for key, each in seen.items() if not each.outranks}
        sums = (
            sum((seen[key].probability for key in behind & seen.keys()), arb(0)) for seen in ends
        )
        return any(p_value > 1 - self.level for p_value in sums)
