"""The probability that the reported interval holds the true signal."""

import itertools
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fcexact import inputs, notation
from fcexact.errors import InputError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import Real, real, settle, size_of, zero
from fcexact.exact.tails import at_least, two_tails
from fcexact.inputs import Level, Number
from fcexact.multiprecision import Mpf, to_fraction, to_mpf
from fcexact.results import input_text
from fcexact.studies import budget
from fcexact.studies.policies import CLASSICAL, FLIP_FLOP, Policy, Run
from fcexact.studies.quantiles import likely_counts
from fcexact.studies.results import LowestCoverage
from fcexact.studies.sweep import Member, cuts, is_above


class Arc(NamedTuple):
    """A stretch of the signal with fixed covering counts: the runs, and all from `onward` up."""

    start: Real | Fraction
    end: Real | Fraction
    runs: list[Run]
    onward: int | None

    def height(self, mean: Ball) -> Ball:
        """The coverage at this mean."""
        inside = _probability(self.runs, mean)
        return inside if self.onward is None else inside + at_least(self.onward, mean)


def coverage(
    mu: Number,
    b: Number = 0,
    cl: Number = 0.9,
    *,
    digits: int = 30,
    monotone: bool = True,
    method: str = "fc",
    sigma: Number | None = None,
) -> Mpf:
    """The probability that the interval, gaps included, holds the true signal mu.

    >>> print(coverage(0.5, 3))
    0.934711902971046
    """
    signal, policy = inputs.mean("mu", mu), Policy.parse(method, b, cl, monotone, sigma)
    return coverage_at(signal, policy, inputs.digits(digits))


def lowest_coverage(
    b: Number = 0,
    cl: Number = 0.9,
    *,
    mu_max: Number,
    mu_min: Number = 0,
    digits: int = 30,
    monotone: bool = True,
    method: str = "fc",
    sigma: Number | None = None,
) -> LowestCoverage:
    """The infimum of the coverage over a range of signals, and the first signal that gives it.

    >>> lowest_coverage(3, mu_max=10, digits=4)
    LowestCoverage(mu=0.1519, coverage=0.9000)
    """
    policy = Policy.parse(method, b, cl, monotone, sigma)
    low, high = inputs.mean("mu_min", mu_min), inputs.mean("mu_max", mu_max)
    if high < low:
        raise InputError(f"mu_max = {inputs.quote(mu_max)} is below mu_min = {input_text(low)}")
    return lowest(policy, low, high, inputs.digits(digits))


def check_signal(policy: Policy, mu: Fraction, digits: int) -> None:
    """Refuses a signal at which the counts that matter are past the construction's limits."""
    if policy.name not in ("fc", *CLASSICAL):
        advice = "use the method fc, upper or central"
        subject = f"for the coverage of {policy.name}, b + mu"
        budget.check(subject, policy.b + mu, digits, budget.SLOW_COVERAGE, advice)
        policy.method(0).check(int(policy.b + mu), policy.b)


def check_range(policy: Policy, high: Fraction, digits: int) -> None:
    """Refuses a range that holds the limits of too many counts."""
    limits = budget.SWEEP if policy.name in ("fc", *CLASSICAL) else budget.SLOW_SWEEP
    spread = " + 3 sigma" if policy.sigma else ""
    subject = f"for a coverage curve of {policy.name}, b + mu_max{spread}"
    size = policy.b + high + 3 * (policy.sigma or 0)
    budget.check(subject, size, digits, limits, "ask about one signal at a time")
    check_signal(policy, high, digits)


def coverage_at(mu: Fraction, policy: Policy, digits: int) -> Mpf:
    """`coverage` for parsed input. Only the counts that are likely enough to matter are sorted."""
    check_signal(policy, mu, digits)
    mean = mu + policy.b
    if not mean:  # The count is 0, and every construction's interval for it starts at 0.
        return to_mpf((1, 0))

    def covered(bits: int) -> Ball:
        first, last = likely_counts(mean, bits - size_of(mean))
        point, runs = Ball.of(mean, bits), policy.covering(mu, (first, last))
        if not runs and policy.name in (FLIP_FLOP, "roe-woodroofe"):  # Only these can skip a μ.
            return zero(bits)
        return _probability(runs, point).widened(two_tails(first - 1, last + 1, point))

    return to_mpf(settle(covered, digits, size_of(mean)))


def lowest(policy: Policy, low: Fraction, high: Fraction, digits: int) -> LowestCoverage:
    """`lowest_coverage` for parsed input. An arc rises and then falls, so it is least at an end."""
    check_range(policy, high, digits)
    digits, size = _clear_of_ties(policy.cl, digits), size_of(policy.b + high)

    def height(arc: Arc, signal: Real | Fraction) -> tuple[Fraction, Real | Fraction]:
        value = settle(lambda bits: arc.height(real(signal)(bits) + policy.b), digits, size)
        return to_fraction(value), signal

    ends = (height(arc, end) for arc in arcs(policy, low, high) for end in (arc.start, arc.end))
    least, signal = min(ends, key=lambda end: end[0])
    return LowestCoverage(digits, settle(signal, digits, size), settle(least, digits, size))


def arcs(policy: Policy, low: Fraction, high: Fraction) -> Iterator[Arc]:
    """The coverage curve between its jumps."""
    size, members, onward = size_of(policy.b + high), [], None
    for n in itertools.count():
        if (limits := policy.limits(n)) is None:
            continue
        if policy.name == "upper" and is_above(limits[1], high, size):
            onward = n
            break
        if is_above(limits[0], high, size):
            break
        members.append(Member(n, *limits))
    for start, end, counts in cuts(members, low, high, size):
        firsts = sorted(n for n in counts if n - 1 not in counts)
        lasts = sorted(n for n in counts if n + 1 not in counts)
        yield Arc(start, end, list(zip(firsts, lasts, strict=True)), onward)


def _probability(runs: list[Run], mean: Ball) -> Ball:
    return sum((1 - two_tails(first - 1, last + 1, mean) for first, last in runs), mean * 0)


def _clear_of_ties(cl: Level, digits: int) -> int:
    """The coverage can touch CL, 1 − CL or (1 + CL)/2. No precision can round a ball on a tie."""

    def is_tie(value: Fraction) -> bool:
        decimal: Decimal = notation.rounded(value, digits + 1)
        return decimal == value and decimal.as_tuple().digits[digits:] == (5,)

    while isinstance(cl, Fraction) and any(map(is_tie, (cl, 1 - cl, (1 + cl) / 2))):
        digits += 1
    return digits
