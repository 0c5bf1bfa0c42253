"""Neyman's classical intervals, and mid-p. Each limit is where one tail has a given size."""

from abc import abstractmethod
from fractions import Fraction
from typing import ClassVar, NamedTuple

from fcexact.exact import levels
from fcexact.exact.ball import Ball, Undecided, log
from fcexact.exact.precision import Real, escalate, real, remembered, size_of, zero
from fcexact.inputs import Level
from fcexact.models.base import HasTails
from fcexact.multiprecision import to_fraction
from fcexact.rules.base import LOWER, Limits, Rule
from fcexact.search.rounding import Limit
from fcexact.search.signals import signal_where

_HALF = Fraction(1, 2)


class Cut(NamedTuple):
    """A cut through the counts, after `last`. If it `is_halved`, half of that count is above."""

    model: HasTails
    last: int
    is_halved: bool = False

    def below(self, mu: Ball) -> Ball:
        """The probability below it, which falls as the signal rises."""
        if self.is_halved:
            return self.model.probability(self.last, mu) / 2 + self.model.at_most(self.last - 1, mu)
        return self.model.at_most(self.last, mu)

    def above(self, mu: Ball) -> Ball:
        """The probability above it."""
        tail = self.model.at_least(self.last + 1, mu)
        return tail + self.model.probability(self.last, mu) / 2 if self.is_halved else tail

    def flow(self, mu: Ball) -> Ball:
        """The slope of `above`."""
        rate = self.model.flow(self.last, mu)
        return (rate + self.model.flow(self.last - 1, mu)) / 2 if self.is_halved else rate

    def exactly_below(self, mu: Fraction) -> Fraction | None:
        """`below`, if it is known to be a fraction."""
        whole = self.model.exact_chance((0, self.last), mu)
        if whole is None or not self.is_halved:
            return whole
        return whole - (self.model.exact_chance((self.last, self.last), mu) or Fraction(0)) / 2


class Balance:
    """The signal at which a cut has given probabilities below and above it, which add up to 1."""

    def __init__(self, cut: Cut, below: Limit, above: Limit) -> None:
        self.cut, self._below = cut, below
        self._size = cut.model.size(cut.last + 1)
        # Only the smaller tail keeps all its digits.
        self._is_below = escalate(lambda bits: (real(below)(bits) - _HALF).mid < 0, self._size)
        self._wanted = real(below if self._is_below else above)

    def excess(self, mu: Fraction, at_balance: int) -> Ball:
        """A ball with the sign of μ less that signal, or else the sign `at_balance`."""

        def attempt(bits: int) -> Ball:
            tail = self._tail(Ball.of(mu, bits))
            if tail.is_zero():
                return Ball.of(1 if self._is_below else -1, bits)
            if not (value := self._rise(tail)).holds_zero():
                return value
            if self.cut.exactly_below(mu) == self._below:
                return Ball.of(at_balance, bits)
            raise Undecided

        return escalate(attempt, max(self._size, size_of(mu)))

    def signal(self) -> Limit | None:
        """That signal, or the highest if it is beyond that. None if it is negative."""
        model, highest = self.cut.model, self.cut.model.highest_signal
        if self.excess(Fraction(0), -1).is_positive():
            return None
        if highest and not self.excess(highest, -1).is_positive():
            return highest

        def curve(mu: Ball) -> tuple[Ball, Ball]:
            tail = self._tail(mu)
            return self._rise(tail), self.cut.flow(mu) / tail

        n = max(self.cut.last, 0)
        spread = model.spread(n)
        start = max(model.best_fit(n), spread)
        start = min(start, highest - spread) if highest else start
        solution = signal_where(curve, start, spread, rising=True, is_share=bool(highest))
        return self._rational(solution) or solution

    def _tail(self, mu: Ball) -> Ball:
        return self.cut.below(mu) if self._is_below else self.cut.above(mu)

    def _rise(self, tail: Ball) -> Ball:
        """The logarithm of the tail over its wanted size, with the sign that makes it rise."""
        value = log(tail / self._wanted(tail.bits))
        return -value if self._is_below else value

    def _rational(self, solution: Real) -> Fraction | None:
        """The same signal, if it is a fraction. Its denominator is bounded in docs/proofs.md."""
        wanted = self._below
        if not isinstance(wanted, Fraction) or self.cut.model.exact_chance((0, 0), _HALF) is None:
            return None
        most = 4 * wanted.denominator

        def nearest(bits: int) -> Fraction | None:
            ball = solution(bits)
            if ball.radius().magnitude() > -2 * most.bit_length() - 2:
                raise Undecided
            candidate = to_fraction((ball.mid, ball.exp)).limit_denominator(most)
            return candidate if (ball - candidate).holds_zero() else None

        candidate = escalate(nearest, self._size, 2 * most.bit_length())
        return candidate if candidate and self.cut.exactly_below(candidate) == wanted else None


class TailRule(Rule[HasTails]):
    """A rule that gives the balance at each of its limits."""

    @abstractmethod
    def balances(self, model: HasTails, n: int, cl: Level) -> tuple[Balance | None, Balance]:
        """That of the lower limit, unless the rule is one-sided, and that of the upper."""

    def limits(self, model: HasTails, n: int, cl: Level) -> Limits | None:
        low, high = self.balances(model, n, cl)
        upper = high.signal()
        return None if upper is None else ((low and low.signal()) or zero, upper)

    def upper_limit(self, model: HasTails, n: int, cl: Level) -> Limit | None:
        return self.balances(model, n, cl)[1].signal()

    def upper_bound(self, model: HasTails, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return model.tail_bound(alpha)

    def margin(self, model: HasTails, n: int, cl: Level, mu: Fraction, end: int) -> Ball:
        balance = self.balances(model, n, cl)[end]
        return balance.excess(mu, 1 if end == LOWER else -1) if balance else Ball.of(1, 1)


class Upper(TailRule):
    """The signals at which n counts or fewer have a probability of at least 1 − CL."""

    name, title, aliases = "upper", "Classical one-sided", ()
    covers = is_one_sided = limits_rise = True

    def balances(self, model: HasTails, n: int, cl: Level) -> tuple[None, Balance]:
        if isinstance(cl, Fraction):
            return None, Balance(Cut(model, n), 1 - cl, cl)
        return None, Balance(Cut(model, n), levels.alpha(cl), levels.confidence(cl))

    def p_value(self, model: HasTails, n: int, mu: Fraction) -> Limit:
        exact = model.exact_chance((0, n), mu)
        return (lambda bits: model.at_most(n, Ball.of(mu, bits))) if exact is None else exact


class Central(TailRule):
    """The signals at which each tail is at least (1 − CL)/2."""

    name, title = "central", "Classical central"
    aliases: ClassVar[tuple[str, ...]] = "garwood", "clopper-pearson"
    covers, is_one_sided, limits_rise = True, False, True

    def cuts(self, model: HasTails, n: int) -> tuple[Cut, Cut]:
        """The tail from n up lies above the first, and that from n down below the second."""
        return Cut(model, n - 1), Cut(model, n)

    def balances(self, model: HasTails, n: int, cl: Level) -> tuple[Balance, Balance]:
        before, after = self.cuts(model, n)
        tail, rest = _half_alpha(cl)
        return Balance(before, rest, tail), Balance(after, tail, rest)

    def p_value(self, model: HasTails, n: int, mu: Fraction) -> Limit:
        """Twice the smaller tail, but at most 1."""
        before, after = self.cuts(model, n)
        fewer, at_most = before.exactly_below(mu), after.exactly_below(mu)
        if fewer is not None and at_most is not None:
            return 2 * min(1 - fewer, at_most, _HALF)

        def value(bits: int) -> Ball:
            signal = Ball.of(mu, bits)
            smaller = _least(before.above(signal), after.below(signal))
            return _least(smaller * 2, Ball.of(1, bits))

        return value


class MidP(Central):
    """The same, with half of the probability of n itself taken from each tail."""

    name, title, aliases = "mid-p", "Mid-p", ()
    covers = False

    def cuts(self, model: HasTails, n: int) -> tuple[Cut, Cut]:
        return Cut(model, n, is_halved=True), Cut(model, n, is_halved=True)


def _half_alpha(cl: Level) -> tuple[Limit, Limit]:
    """(1 − CL)/2, and 1 less that."""
    if isinstance(cl, Fraction):
        return (1 - cl) / 2, (1 + cl) / 2
    half = remembered(lambda bits: levels.alpha(cl)(bits) / 2)
    return half, lambda bits: 1 - half(bits)


def _least(one: Ball, other: Ball) -> Ball:
    gap = one - other
    if gap.holds_zero():
        return one.widened(gap)
    return other if gap.is_positive() else one
