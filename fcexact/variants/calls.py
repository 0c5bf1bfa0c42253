"""A shorthand for each construction."""

from fractions import Fraction
from typing import Any

from fcexact import inputs
from fcexact.constructions import with_sigma
from fcexact.constructions.calls import interval
from fcexact.errors import InputError
from fcexact.exact.precision import size_of
from fcexact.inputs import Number
from fcexact.results import Interval
from fcexact.rules.ordering import gaussian as measurement
from fcexact.search.rounding import rational_ends, stored_ends
from fcexact.variants.results import GaussianInterval


def upper(n: Number, b: Number = 0, cl: Number = 0.9, *, digits: int = 30) -> Interval:
    """Neyman's one-sided interval: the signals with F(n; mu + b) ≥ 1 − CL. It can be empty.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    digits : int
        Significant digits.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(upper(0, 1, digits=10), upper(0, 3))
    [0, 1.302585093] empty
    """
    return interval(n, b, cl, digits=digits, method="upper")


def central(n: Number, b: Number = 0, cl: Number = 0.9, *, digits: int = 30) -> Interval:
    """Neyman's central interval: each tail is at least (1 − CL)/2. It can be empty.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    digits : int
        Significant digits.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(central(10, 3, digits=5))
    [2.4254, 13.962]
    """
    return interval(n, b, cl, digits=digits, method="central")


def cls(n: Number, b: Number = 0, cl: Number = 0.9, *, digits: int = 30) -> Interval:
    """The CLs upper limit, where F(n; mu + b)/F(n; b) is 1 − CL. The lower limit is 0.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    digits : int
        Significant digits.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(cls(3, 3, digits=5))
    [0, 4.3624]
    """
    return interval(n, b, cl, digits=digits, method="cls")


def giunti(n: Number, b: Number = 0, cl: Number = 0.9, *, digits: int = 30) -> Interval:
    """Giunti's interval, whose ratio is taken to a Bayesian estimate of the signal.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    digits : int
        Significant digits.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(giunti(0, 3, digits=5))
    [0, 1.8157]
    """
    return interval(n, b, cl, digits=digits, method="giunti")


def roe_woodroofe(n: Number, b: Number = 0, cl: Number = 0.9, *, digits: int = 30) -> Interval:
    """Roe and Woodroofe's interval, given that the background count is at most n.

    It does not cover in the ordinary sense.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    digits : int
        Significant digits.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(roe_woodroofe(0, 3, digits=5))
    [0, 2.4359]
    """
    return interval(n, b, cl, digits=digits, method="roe-woodroofe")


def uncertain_background(
    n: Number,
    b: Number,
    cl: Number = 0.9,
    *,
    sigma: Number | None = None,
    b_sigma: Number | None = None,
    digits: int = 30,
) -> Interval:
    """The interval for a background mean that is averaged over a normal law (b, sigma), cut at 0.

    It does not cover in the ordinary sense.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    sigma, b_sigma : number
        The background's standard deviation, or a share of b such as "25%". Give one of them.
    digits : int
        Significant digits.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(uncertain_background(4, 2, sigma=0.5, digits=5))
    [0, 6.9404]
    """
    given: dict[str, Any] = with_sigma(sigma, {"b_sigma": b_sigma})
    return interval(n, b, cl, digits=digits, method="uncertain-background", **given)


def conrad(
    n: Number,
    b: Number = 0,
    cl: Number = 0.9,
    *,
    b_sigma: Number | None = None,
    efficiency_sigma: Number | None = None,
    digits: int = 30,
) -> Interval:
    """Conrad's interval, for probabilities averaged over an uncertain efficiency and background.

    It does not cover in the ordinary sense, and its upper limit can fall as an error grows.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    b_sigma : number, optional
        The background's standard deviation, or a share of b such as "25%".
    efficiency_sigma : number, optional
        The efficiency's relative standard deviation, such as 0.2 or "20%".
    digits : int
        Significant digits, up to 200.

    Returns
    -------
    Interval
        The signal is in expected counts at the nominal efficiency.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(conrad(0, 3, efficiency_sigma="40%", digits=5))
    [0, 0.89154]
    """
    return interval(
        n, b, cl, digits=digits, method="conrad", b_sigma=b_sigma, efficiency_sigma=efficiency_sigma
    )


def hill(
    n: Number,
    b: Number = 0,
    cl: Number = 0.9,
    *,
    b_sigma: Number | None = None,
    efficiency_sigma: Number | None = None,
    digits: int = 30,
) -> Interval:
    """Hill's interval: `conrad`'s probabilities, ranked against the plain ones at the best fit.

    It does not cover in the ordinary sense, and it can be empty.

    Parameters
    ----------
    n, b, cl : number
        The count observed, the expected background and the confidence level.
    b_sigma : number, optional
        The background's standard deviation, or a share of b such as "25%".
    efficiency_sigma : number, optional
        The efficiency's relative standard deviation, such as 0.2 or "20%".
    digits : int
        Significant digits, up to 200.

    Returns
    -------
    Interval
        The signal is in expected counts at the nominal efficiency.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(hill(0, 3, efficiency_sigma="40%", digits=5))
    [0, 0.98221]
    """
    return interval(
        n, b, cl, digits=digits, method="hill", b_sigma=b_sigma, efficiency_sigma=efficiency_sigma
    )


def on_off(n: Number, off: Number, cl: Number = 0.9, *, tau: Number, digits: int = 30) -> Interval:
    """The profile interval, for a background that is measured by a count in an off region.

    It does not guarantee coverage.

    Parameters
    ----------
    n, off, cl : number
        The counts in the on and off regions, and the confidence level.
    tau : number
        The off region's background over the on region's.
    digits : int
        Significant digits, up to 200.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(on_off(8, 15, tau=5, digits=5))
    [1.3939, 10.764]
    """
    return interval(n, cl=cl, digits=digits, method="on-off", off=off, tau=tau)


def binomial(n: Number, total: Number, cl: Number = 0.9, *, digits: int = 30) -> Interval:
    """The Feldman-Cousins interval for an efficiency: the probability that a trial passes.

    Parameters
    ----------
    n, total, cl : number
        The trials that passed, all the trials, and the confidence level.
    digits : int
        Significant digits.

    Returns
    -------
    Interval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(binomial(10, 16, digits=5))
    [0.39913, 0.85373]
    """
    return interval(n, cl=cl, digits=digits, method="binomial", total=total)


def gaussian(
    x: Number, cl: Number = 0.9, *, sigma: Number = 1, digits: int = 30
) -> GaussianInterval:
    """The Feldman-Cousins interval for the mean mu ≥ 0 of a normal measurement x.

    Parameters
    ----------
    x, cl : number
        The measurement, which may be negative, and the confidence level.
    sigma : number
        The measurement's standard deviation.
    digits : int
        Significant digits.

    Returns
    -------
    GaussianInterval

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> print(gaussian(-1.8, digits=5))
    [0, 0.45246]
    """
    value, level, width = inputs.real("x", x), inputs.level(cl), inputs.real("sigma", sigma)
    digits = inputs.digits(digits)
    if width <= 0:
        raise InputError(f"sigma = {inputs.quote(sigma)} must be more than 0")
    best = max(value, Fraction(0))
    low, high = measurement.limits(value, width, level)
    ends = stored_ends((low, high, high), best, digits, size_of(best / width))
    return GaussianInterval(value, width, level, digits, *ends, rational_ends((low, high)))
