"""The upper limits that an experiment gets when there is no signal."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Unpack

from fcexact import inputs
from fcexact.constructions import Construction, Method, Parameters, choose
from fcexact.constructions.declarations import BACKGROUND
from fcexact.errors import InputError, RangeError, spelt
from fcexact.exact.ball import Ball
from fcexact.exact.precision import FIRST_GUARD_BITS, Real, real, remembered, settle, size_of
from fcexact.exact.probability import probability
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level, Number
from fcexact.multiprecision import Mpf, to_mpf
from fcexact.results import input_text
from fcexact.search.quantiles import likely_counts, normal_share, quantile
from fcexact.studies import budget
from fcexact.studies.results import ExpectedLimits


def sensitivity(
    b: Number,
    cl: Number = 0.9,
    *,
    digits: int = 30,
    monotone: bool = True,
    method: Method | None = None,
    **parameters: Unpack[Parameters],
) -> Mpf:
    """The mean upper limit over a background b, when there is no signal.

    Parameters
    ----------
    b : number or str
        The expected background.
    cl : number or str
        The confidence level, such as 0.9, "90%" or "5sigma".
    digits : int
        The significant digits of the result.
    monotone : bool
        Whether Feldman and Cousins' upper limit is the monotone one, or the raw one.
    method : str, optional
        A construction for a count over a background, as for `fcexact.interval`.
    **parameters
        The construction's parameters, such as `b_sigma`.

    Returns
    -------
    mpmath.mpf

    Raises
    ------
    InputError
        If an argument makes no sense, or an interval that is needed is empty.
    RangeError
        If b is past the limit for this construction and these digits.

    Examples
    --------
    >>> print(sensitivity(3))
    4.42104534898701
    """
    construction, b = _parse(method, b, monotone, parameters)
    cl, digits = inputs.level(cl), inputs.digits(digits)
    check_sensitivity(construction, b, cl, digits)
    return to_mpf(settle(mean_limit(construction, b, cl), digits, size_of(b)))


def expected_limits(
    b: Number,
    cl: Number = 0.9,
    *,
    digits: int = 30,
    monotone: bool = True,
    method: Method | None = None,
    **parameters: Unpack[Parameters],
) -> ExpectedLimits:
    """The median upper limit when there is no signal, and its one- and two-sigma bands.

    Parameters
    ----------
    b : number or str
        The expected background, of any size for "fc".
    cl : number or str
        The confidence level, such as 0.9, "90%" or "5sigma".
    digits : int
        The significant digits of the result.
    monotone : bool
        Whether Feldman and Cousins' upper limit is the monotone one, or the raw one.
    method : str, optional
        A construction for a count over a background, as for `fcexact.interval`.
    **parameters
        The construction's parameters, such as `b_sigma`.

    Returns
    -------
    ExpectedLimits
        With `median`, `one_sigma`, `two_sigma` and the five `counts` that give them.

    Raises
    ------
    InputError
        If an argument makes no sense, or an interval that is needed is empty.
    RangeError
        If b is past the limit for this construction.

    Examples
    --------
    >>> expected_limits(3, digits=3)
    ExpectedLimits(median=4.42, one_sigma=(1.88, 6.99), two_sigma=(1.08, 9.53))
    """
    construction, b = _parse(method, b, monotone, parameters)
    cl, digits, counts = inputs.level(cl), inputs.digits(digits), expected_counts(b)
    construction.check(counts[-1], b, cl, digits)
    limits = (settle(upper_limit(construction, n, b, cl), digits, size_of(n, b)) for n in counts)
    return ExpectedLimits(counts, digits, tuple(limits))


def _parse(
    method: object, b: object, monotone: object, keywords: Mapping[str, object]
) -> tuple[Construction, Fraction]:
    b, given = inputs.with_error(b, keywords)
    return with_background(method, monotone, given), inputs.mean("b", b)


def with_background(
    method: object, monotone: object, keywords: Mapping[str, object]
) -> Construction:
    """The construction that a user means, which must be one for a count over a background."""
    construction = choose(method, monotone, **keywords)
    if construction.second is not BACKGROUND:
        raise InputError(
            f"limits with no signal are for a count over a background b, and {construction.name} "
            "has none"
        )
    return construction


def check_sensitivity(construction: Construction, b: Fraction, cl: Level, digits: int) -> None:
    """Refuses an exact sensitivity that cannot be bounded, or would take too long."""
    advice = f"use {spelt('fcexact.expected_limits', '--expected')}, which needs five intervals"
    if construction.upper_bound(b, cl) is None:
        raise InputError(f"no bound is known on {construction.name}'s mean upper limit; {advice}")
    if "fast" in construction.engines:
        advice = f"use {spelt('fcexact.fast.sensitivity', '--engine fast')} up to 1e8, or {advice}"
    limits = budget.SLOW_SENSITIVITY if construction.largest else budget.SENSITIVITY
    budget.check("for an exact sensitivity, b", b, digits, limits, advice)
    last = likely_counts(b, 4 * digits + FIRST_GUARD_BITS)[1] if b else 0
    construction.check(0, b, cl, digits)
    try:
        construction.check(last, b, cl, digits)
    except RangeError:
        raise RangeError(
            f"an exact sensitivity here needs the limit for n = {last:,}, which is past what "
            f"{construction} can give; {advice}"
        ) from None


def expected_counts(b: Fraction) -> tuple[int, ...]:
    """The counts at −2, −1, 0, 1 and 2 sigma."""
    return tuple(quantile(normal_share(z), b) for z in range(-2, 3))


def upper_limit(construction: Construction, n: int, b: Fraction, cl: Level) -> Real:
    """The upper limit as a real number. An empty interval has none to average or to rank."""
    limit = construction.upper_limit(n, b, cl)
    if limit is None:
        raise InputError(
            f"with no signal the count can be {inputs.shorten(input_text(n))}, for which the "
            f"interval of {construction.name} is empty; use a method that always has a limit, "
            "such as fc or cls"
        )
    return real(limit)


def mean_limit(construction: Construction, b: Fraction, cl: Level) -> Real:
    """The sum over the likely counts, widened by the most that the others could add."""
    lowest = upper_limit(construction, 0, b, cl)  # If any interval is empty, this one is.
    if not b:
        return lowest
    bound = construction.upper_bound(b, cl)
    assert bound
    slope, intercept = bound

    @remembered
    def total(bits: int) -> Ball:
        mean, inside = Ball.of(b, bits), Ball.of(0, bits)
        first, last = likely_counts(b, bits - size_of(b) + size_of(slope) - FIRST_GUARD_BITS // 2)
        wide = Ball.of(b, bits + (last - first).bit_length())  # Each step adds a rounding error.
        weight = probability(first, wide)
        for n in range(first, last + 1):
            # A limit needs only the bits that its weight leaves it.
            needed = max(bits + weight.magnitude(), size_of(n, b) + FIRST_GUARD_BITS)
            inside += weight * upper_limit(construction, n, b, cl)(needed)
            weight = weight * wide / (n + 1)
        below = at_most(first - 1, mean) * (slope * first + intercept)
        above = at_least(last, mean) * (slope * b + intercept)  # n p(n) = b p(n − 1)
        return inside.widened(below + above)

    return total
