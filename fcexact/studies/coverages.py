"""The probability that the reported interval holds the true signal."""

import itertools
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple, Self, TypeAlias, Unpack

from fcexact import inputs, notation
from fcexact.constructions import FOR_COVERAGE, Construction, Keywords, Method, choose, with_sigma
from fcexact.constructions.base import Run, runs_of
from fcexact.constructions.declarations import BACKGROUND
from fcexact.errors import InputError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import Real, real, settle, size_of
from fcexact.exact.tails import at_least
from fcexact.inputs import NO_B, Level, Number
from fcexact.multiprecision import Mpf, to_fraction, to_mpf
from fcexact.results import input_text
from fcexact.studies import budget
from fcexact.studies.results import LowestCoverage
from fcexact.studies.sweep import Member, cuts, is_above

CoverageMethod: TypeAlias = Method | Literal["flip-flop"]


class Setting(NamedTuple):
    """A construction at one level and one true background, or whatever it takes for that."""

    construction: Construction
    b: Fraction
    cl: Level

    @classmethod
    def parse(
        cls, method: object, b: object, cl: object, monotone: object, keywords: Mapping[str, object]
    ) -> Self:
        """The setting that a user described."""
        b, given = inputs.with_error(b, keywords)
        construction = choose(method, monotone, FOR_COVERAGE, **given)
        truth = construction.truth
        return cls(construction, truth.read(construction.pick(truth, b, given)), inputs.level(cl))


class Arc(NamedTuple):
    """A stretch of the signal with fixed covering counts: the runs, and all from `onward` up."""

    start: Real | Fraction
    end: Real | Fraction
    runs: list[Run]
    onward: int | None

    def height(self, setting: Setting, mu: Ball) -> Ball:
        """The coverage at this signal."""
        construction, b, _ = setting
        inside = sum((construction.chance(run, mu, b) for run in self.runs), mu * 0)
        return inside if self.onward is None else inside + at_least(self.onward, mu + b)


def coverage(
    mu: Number,
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    digits: int = 30,
    monotone: bool = True,
    method: CoverageMethod | None = None,
    sigma: Number | None = None,
    **keywords: Unpack[Keywords],
) -> Mpf:
    """The probability that the interval, gaps included, holds the true signal mu.

    >>> print(coverage(0.5, 3))
    0.934711902971046
    """
    setting = Setting.parse(method, b, cl, monotone, with_sigma(sigma, keywords))
    return coverage_at(inputs.mean("mu", mu), setting, inputs.digits(digits))


def lowest_coverage(
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    mu_max: Number,
    mu_min: Number = 0,
    digits: int = 30,
    monotone: bool = True,
    method: CoverageMethod | None = None,
    sigma: Number | None = None,
    **keywords: Unpack[Keywords],
) -> LowestCoverage:
    """The infimum of the coverage over a range of signals, and the first signal that gives it.

    >>> lowest_coverage(3, mu_max=10, digits=4)
    LowestCoverage(mu=0.1519, coverage=0.9000)
    """
    setting = Setting.parse(method, b, cl, monotone, with_sigma(sigma, keywords))
    low, high = inputs.mean("mu_min", mu_min), inputs.mean("mu_max", mu_max)
    if high < low:
        raise InputError(f"mu_max = {inputs.quote(mu_max)} is below mu_min = {input_text(low)}")
    return lowest(setting, low, high, inputs.digits(digits))


def check_signal(setting: Setting, mu: Fraction, digits: int) -> None:
    """Refuses a signal at which the counts that matter are past the construction's limits."""
    construction, b, cl = setting
    if construction.largest and construction.second is BACKGROUND:
        advice = "use the method fc, upper or central"
        subject = f"for the coverage of {construction.name}, b + mu"
        budget.check(subject, b + mu, digits, budget.SLOW_COVERAGE, advice)
        construction.check(int(b + mu), b, cl, 1)


def check_range(setting: Setting, high: Fraction, digits: int) -> None:
    """Refuses a range that holds the limits of too many counts."""
    construction, b, _ = setting
    limits = budget.SLOW_SWEEP if construction.largest else budget.SWEEP
    sigma = construction.values_at(b).get("b_sigma", 0)
    subject = f"for a coverage curve of {construction.name}, b + mu_max"
    subject += " + 3 sigma" if sigma else ""
    budget.check(subject, b + high + 3 * sigma, digits, limits, "ask about one signal at a time")
    check_signal(setting, high, digits)


def coverage_at(mu: Fraction, setting: Setting, digits: int) -> Mpf:
    """`coverage` for parsed input."""
    check_signal(setting, mu, digits)
    construction, b, cl = setting
    return to_mpf(settle(construction.coverage(mu, b, cl), digits, size_of(mu + b)))


def lowest(setting: Setting, low: Fraction, high: Fraction, digits: int) -> LowestCoverage:
    """`lowest_coverage` for parsed input. An arc rises and then falls, so it is least at an end."""
    check_range(setting, high, digits)
    digits, size = _clear_of_ties(setting.cl, digits), size_of(setting.b + high)

    def height(arc: Arc, signal: Real | Fraction) -> tuple[Fraction, Real | Fraction]:
        value = settle(lambda bits: arc.height(setting, real(signal)(bits)), digits, size)
        return to_fraction(value), signal

    ends = (height(arc, end) for arc in arcs(setting, low, high) for end in (arc.start, arc.end))
    least, signal = min(ends, key=lambda end: end[0])
    return LowestCoverage(digits, settle(signal, digits, size), settle(least, digits, size))


def arcs(setting: Setting, low: Fraction, high: Fraction) -> Iterator[Arc]:
    """The coverage curve between its jumps."""
    construction, b, cl = setting
    size, members, onward = size_of(b + high), [], None
    for n in itertools.count():
        if (limits := construction.limits(n, b, cl)) is None:
            continue
        lower, upper = map(real, limits)
        if construction.is_one_sided and is_above(upper, high, size):
            onward = n
            break
        if is_above(lower, high, size):
            break
        members.append(Member(n, lower, upper))
    for start, end, counts in cuts(members, low, high, size):
        yield Arc(start, end, runs_of(counts), onward)


def _clear_of_ties(cl: Level, digits: int) -> int:
    """The coverage can touch CL, 1 − CL or (1 + CL)/2. No precision can round a ball on a tie."""

    def is_tie(value: Fraction) -> bool:
        decimal: Decimal = notation.rounded(value, digits + 1)
        return decimal == value and decimal.as_tuple().digits[digits:] == (5,)

    while isinstance(cl, Fraction) and any(map(is_tie, (cl, 1 - cl, (1 + cl) / 2))):
        digits += 1
    return digits
