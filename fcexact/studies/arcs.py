"""The coverage curve over a window of the signal: smooth arcs, with a jump at each limit."""

import functools
import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple, Self

from fcexact import inputs
from fcexact.constructions import FOR_COVERAGE, Construction, choose, named
from fcexact.errors import InputError, spelt
from fcexact.exact.ball import Ball
from fcexact.exact.precision import FIRST_GUARD_BITS, Real, real, zero
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level
from fcexact.models.known_background import DEEPEST
from fcexact.progress import steps
from fcexact.rules.base import Pair
from fcexact.rules.coverage import runs_of
from fcexact.search.quantiles import likely_counts
from fcexact.search.rounding import Limit
from fcexact.studies import budget
from fcexact.studies.sweep import Cut, Walk, Window


class Setting(NamedTuple):
    """A construction at one level and one true background, or whatever it takes for that."""

    construction: Construction
    b: Fraction
    cl: Level

    @classmethod
    def parse(
        cls,
        method: object,
        b: object,
        cl: object,
        monotone: object,
        keywords: Mapping[str, object],
        *,
        for_curve: bool = False,
    ) -> Self:
        """The setting that a user described. A curve needs one with a single count."""
        b, given = inputs.with_error(b, keywords)
        if for_curve and method is not None:  # Before it can ask for a parameter in vain.
            _check_one_count(named(method, FOR_COVERAGE))
        construction = choose(method, monotone, FOR_COVERAGE, **given)
        if for_curve:
            _check_one_count(construction)
        truth = construction.truth
        return cls(construction, truth.read(construction.pick(truth, b, given)), inputs.level(cl))

    def check(self, mu: Fraction, digits: int) -> None:
        """Refuses a signal at which the counts that matter are past the construction's limits."""
        construction, b, cl = self
        construction.check_signal(mu)
        if (highest := construction.highest_count(b)) is not None:
            budget.check_count(construction, int(highest * mu), b, cl, 1)
        elif construction.largest and construction.second is construction.truth:
            budget.check_coverage(construction, b + mu, digits)
            budget.check_count(construction, int(b + mu), b, cl, 1)


def _check_one_count(construction: Construction | Pair) -> None:
    if construction.second is not construction.truth:
        raise InputError(
            f"{construction.name} has two counts, so it has no belt or coverage curve; "
            f"{spelt('fcexact.coverage', 'fcexact coverage')} gives its coverage at any one "
            "signal and true b"
        )


class CoverageCurve:
    """The coverage over a window of some width. Making one refuses it, if it is too much work.

    Where the counts that cover cannot be bounded, those with a probability below 2^−depth are left
    out. They add between 0 and `left_out` to any height.
    """

    def __init__(self, setting: Setting, window: Window, digits: int, depth: int) -> None:
        construction, b, cl = setting
        _check_one_count(construction)
        setting.check(window.high, digits)
        self.setting, self.window = setting, window
        self.left_out: Real = zero
        self._limits = functools.cache(lambda n: construction.limits(n, b, cl))
        most = budget.most_counts(construction, b, window, digits)
        subject = f"the coverage of {construction.name}"
        if construction.limits_rise:
            last = construction.highest_count(b)
            if last is None:  # Far past the last to cover, or past what the construction takes.
                last = 2 * math.ceil(window.high + b) + DEEPEST + (construction.largest or 0)
            (self._last_run,) = construction.covering(window.high, b, cl, (0, last))
            budget.check_walks(subject, self._walks(), most)
        else:
            # Finding the counts can be slow, and there is one for each unit of the signal or more.
            if window.high - window.low > most:
                raise budget.too_many(subject, most)
            self._counts = self._counts_to_visit(depth)
            if len(self._counts) > most:
                raise budget.too_many(subject, most)
            budget.check_count(construction, self._counts[-1], b, cl, digits)

    def arcs(self) -> list[Cut]:
        """The stretches between the jumps, with the counts that cover in each."""
        if self.setting.construction.limits_rise:
            events = (event for walk in self._walks() for event in walk.events())
            return self.window.cuts([self._last_run], events)
        order, high = self.window.order, self.window.high
        counts = steps(self._counts, "Finding limits")
        found = {n: limits for n in counts if (limits := self._limits(n))}
        held = {n for n, ends in found.items() if order(ends[0], high) <= 0 < order(ends[1], high)}
        events = ((end, n) for n, ends in found.items() for end in self.window.inside(ends))
        return self.window.cuts(runs_of(held), events)

    def height(self, arc: Cut, mu: Limit) -> Limit:
        """The coverage at a signal in an arc, or as the signal comes to one of the arc's ends."""
        construction, b, _ = self.setting
        law = construction.law(b)
        if isinstance(mu, Fraction):
            known = [law.exact_chance(run, mu) for run in arc.runs]
            if None not in known:
                return sum(filter(None, known), Fraction(0))

        def total(bits: int) -> Ball:
            signal = real(mu)(bits)
            if construction.is_one_sided:
                return law.at_least(arc.runs[0][0], signal)
            return sum((law.chance(run, signal) for run in arc.runs), zero(bits))

        return total

    def points(self, count: int) -> Iterator[tuple[Fraction, float]]:
        """Signals and heights to draw: about so many, and both sides of every jump."""
        low, high, size = self.window
        for arc in self.arcs():
            start, end = (low + self.window.offset(limit) for limit in (arc.start, arc.end))
            parts = 1 + int(count * (end - start) / (high - low))
            for mu in (start + (end - start) * part / parts for part in range(parts + 1)):
                yield mu, float(real(self.height(arc, real(mu)))(size + FIRST_GUARD_BITS))

    def _walks(self) -> list[Walk]:
        """As limits rise with n, both ends of the run were lower at any smaller signal."""
        (construction, b, cl), (first, last) = self.setting, self._last_run

        def upper(n: int) -> list[Limit]:
            return self.window.inside([construction.upper_limit(n, b, cl) or zero])

        def lower(n: int) -> list[Limit]:
            return self.window.inside((self._limits(n) or ())[:1])

        walks = [Walk(upper, first - 1, -1), Walk(lower, last, -1)]
        return walks[:1] if construction.is_one_sided else walks

    def _counts_to_visit(self, depth: int) -> range:
        (construction, b, cl), (low, high, _) = self.setting, self.window
        if (last := construction.last_covering(high, b, cl)) is not None:
            return range(last + 1)
        least, most = low + b, high + b
        first, last = likely_counts(least, depth)[0] if least else 0, likely_counts(most, depth)[1]
        self.left_out = lambda bits: (
            at_most(first - 1, Ball.of(least, bits)) + at_least(last + 1, Ball.of(most, bits))
        )
        return range(first, last + 1)
