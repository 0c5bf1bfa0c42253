"""The upper limits that an experiment gets when there is no signal."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Unpack

from fcexact import inputs, notation
from fcexact.constructions import Construction, Method, Parameters, choose, named
from fcexact.errors import InputError, option
from fcexact.exact.precision import settle, size_of
from fcexact.inputs import Number
from fcexact.models.declarations import BACKGROUND
from fcexact.multiprecision import Mpf, to_mpf
from fcexact.rules.base import Pair
from fcexact.studies import bands, means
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
    b, cl, monotone, method, **parameters
        As for `fcexact.interval`, with any method that takes a background b.
    digits : int
        The significant digits of the result. Above b = 1e6, for "fc" and "likelihood", there can be
        6, and from b = 1e14 on about half as many as b has, up to 60.

    Returns
    -------
    mpmath.mpf
        Above b = 1e6, and to under 17 digits for "conrad" and "hill", it is rounded to `digits`.

    Raises
    ------
    InputError
        If an argument makes no sense, or an interval that is needed is empty.
    RangeError
        If these digits cannot be given at this b. The message says how many can.

    Examples
    --------
    >>> print(sensitivity(3))
    4.42104534898701
    >>> print(sensitivity("1e400", digits=4))
    1.734e+200
    """
    construction, b = _parse(method, b, monotone, parameters)
    cl, digits = inputs.level(cl), inputs.digits(digits)
    means.check(construction, b, cl, digits)
    if means.is_cheap_to_settle(construction, b, cl, digits):
        return to_mpf(settle(means.mean_limit(construction, b, cl), digits, size_of(b)))
    _, value = means.bounded(construction, b, cl, digits)
    return to_mpf(settle(Fraction(notation.rounded(value, digits)), digits, size_of(b)))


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
    b, cl, digits, monotone, method, **parameters
        As for `fcexact.interval`, with any method that takes a background b.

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
    return bands.expected_limits(construction, b, inputs.level(cl), inputs.digits(digits))


def _parse(
    method: object, b: object, monotone: object, keywords: Mapping[str, object]
) -> tuple[Construction, Fraction]:
    b, given = inputs.with_error(b, keywords)
    return with_background(method, monotone, given), inputs.mean("b", b)


def with_background(
    method: object, monotone: object, keywords: Mapping[str, object]
) -> Construction:
    """The construction that a user means, which must be one for a count over a background."""
    # A method that will not do is refused before it can ask for its parameters.
    kind: Construction | Pair = named("fc" if method is None else method)
    if kind.second is BACKGROUND:
        kind = construction = choose(method, monotone, **keywords)
        if construction.second is BACKGROUND:
            return construction
    raise InputError(
        f"limits with no signal are for a count over a background b, and {kind.name} takes "
        f"{kind.second.name} instead; for a b that has an error, give {option('b_sigma')}"
    )
