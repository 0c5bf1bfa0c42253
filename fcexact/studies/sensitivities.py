"""The upper limits that an experiment gets when there is no signal."""

from fractions import Fraction

from fcexact import inputs
from fcexact.exact.ball import Ball
from fcexact.exact.calls import upper_side
from fcexact.exact.monotone import monotone_limit
from fcexact.exact.precision import FIRST_GUARD_BITS, Real, remembered, settle, size_of
from fcexact.exact.probability import probability
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level, Number
from fcexact.multiprecision import Mpf, to_mpf
from fcexact.studies import budget
from fcexact.studies.quantiles import likely_counts, normal_share, quantile
from fcexact.studies.results import ExpectedLimits

# No upper limit exceeds 2n + 3 ln(2/α) (docs/proofs.md), and α is above 1e-300.
_LIMIT_AT_ZERO = 2100


def sensitivity(b: Number, cl: Number = 0.9, *, digits: int = 30, monotone: bool = True) -> Mpf:
    """The mean upper limit over a background b, when there is no signal.

    >>> print(sensitivity(3))
    4.42104534898701
    """
    b, cl, digits = inputs.mean("b", b), inputs.level(cl), inputs.digits(digits)
    monotone = inputs.flag("monotone", monotone)
    check_sensitivity(b, digits)
    return to_mpf(settle(mean_limit(b, cl, monotone), digits, size_of(b)))


def expected_limits(
    b: Number, cl: Number = 0.9, *, digits: int = 30, monotone: bool = True
) -> ExpectedLimits:
    """The median upper limit when there is no signal, and its one- and two-sigma bands.

    >>> expected_limits(3, digits=3)
    ExpectedLimits(median=4.42, one_sigma=(1.88, 6.99), two_sigma=(1.08, 9.53))
    """
    b, cl, digits = inputs.mean("b", b), inputs.level(cl), inputs.digits(digits)
    monotone, counts = inputs.flag("monotone", monotone), expected_counts(b)
    limits = (settle(upper_limit(n, b, cl, monotone), digits, size_of(n, b)) for n in counts)
    return ExpectedLimits(counts, digits, tuple(limits))


def check_sensitivity(b: Fraction, digits: int) -> None:
    """Refuses a background whose exact sensitivity would take too long."""
    advice = (
        "use fcexact.fast.sensitivity (--engine fast) up to 1e8, or fcexact.expected_limits "
        "(--expected) at any size"
    )
    budget.check("for an exact sensitivity, b", b, digits, budget.SENSITIVITY, advice)


def expected_counts(b: Fraction) -> tuple[int, ...]:
    """The counts at −2, −1, 0, 1 and 2 sigma."""
    return tuple(quantile(normal_share(z), b) for z in range(-2, 3))


def upper_limit(n: int, b: Fraction, cl: Level, monotone: bool) -> Real:
    """The upper limit as a real number."""
    above = upper_side(n, b, cl)
    raw = above.limit()
    return monotone_limit(above, raw) if monotone else raw


def mean_limit(b: Fraction, cl: Level, monotone: bool) -> Real:
    """The sum over the likely counts, widened by the most that the others could add."""
    if not b:
        return upper_limit(0, b, cl, monotone)

    @remembered
    def total(bits: int) -> Ball:
        mean, inside = Ball.of(b, bits), Ball.of(0, bits)
        first, last = likely_counts(b, bits - FIRST_GUARD_BITS // 2)
        for n in range(first, last + 1):
            inside += probability(n, mean) * upper_limit(n, b, cl, monotone)(bits)
        below = at_most(first - 1, mean) * (2 * first + _LIMIT_AT_ZERO)
        above = at_least(last, mean) * (2 * b + _LIMIT_AT_ZERO)  # n p(n) = b p(n − 1)
        return inside.widened(below + above)

    return total
