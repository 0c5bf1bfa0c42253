"""The calls that give an interval or a p-value by any construction."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Unpack

from fcexact import inputs
from fcexact.constructions import Construction, Keywords, Method, choose
from fcexact.exact.precision import settle, size_of
from fcexact.inputs import NO_B, Number
from fcexact.multiprecision import Mpf, to_mpf
from fcexact.results import Interval


def interval(
    n: Number,
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    digits: int = 30,
    monotone: bool = True,
    method: Method | None = None,
    **keywords: Unpack[Keywords],
) -> Interval:
    """The confidence interval for the signal, from n events over a background b.

    Parameters
    ----------
    n : number
        The count that was observed. A number is an int, float, str, Decimal, Fraction or mpf.
    b : number
        The expected background. Text such as "2+-0.5" gives `b_sigma` too.
    cl : number
        The confidence level, such as 0.9, "90%" or "5sigma".
    digits : int
        Significant digits, from 1 to 1,000. Each of them is right.
    monotone : bool
        Whether Feldman and Cousins' upper limit is raised where need be, so that it never rises
        with b, as in their tables. If not, it is the raw limit: the largest signal accepted.
    method : str, optional
        The rule: "fc" (the default), "upper", "central", "mid-p", "cls", "bayes", "likelihood",
        "giunti", "roe-woodroofe" or "hill". Not every rule is defined for every model.
    **keywords
        The inputs that choose the model, which follow.
    b_sigma : number, optional
        The background's standard deviation, or a share of b such as "25%".
    efficiency_sigma : number, optional
        The relative standard deviation of the signal's efficiency, such as 0.2 or "20%".
    off, tau : number, optional
        In place of b: the count in a region with no signal, and that region's background over
        this one's.
    total : number, optional
        In place of b: the number of trials, of which n passed. The limits are on the probability.

    Returns
    -------
    Interval
        It unpacks as `lower, upper`, and prints with any format for a number.

    Raises
    ------
    InputError
        If an argument makes no sense, or does not go with the method.
    RangeError
        If an argument is past a stated limit.

    Examples
    --------
    >>> print(interval(6, 3, "90%", digits=10))
    [0.1518980298, 8.469345897]
    >>> f"{interval(4, 2, b_sigma=0.5):.2f}"
    '[0.00, 6.94]'
    """
    construction, second = parse(method, b, monotone, keywords)
    return construction.interval(inputs.count(n), second, inputs.level(cl), inputs.digits(digits))


def p_value(
    n: Number,
    mu: Number,
    b: Number = NO_B,
    *,
    digits: int = 30,
    method: Method | None = None,
    **keywords: Unpack[Keywords],
) -> Mpf:
    """The p-value of the signal mu, given n events: mu is accepted while 1 − CL is below it.

    For "fc" it is the probability, at that signal, of the counts that do not outrank n.

    Parameters
    ----------
    n : number
        The count.
    mu : number
        The signal.
    b : number
        The expected background.
    digits : int
        Significant digits, from 1 to 1,000. Each of them is right.
    method : str, optional
        The rule, as for `interval`.
    **keywords
        The inputs that choose the model, as for `interval`.

    Returns
    -------
    mpmath.mpf

    Raises
    ------
    InputError
        If an argument makes no sense, or does not go with the method.
    RangeError
        If an argument is past a stated limit.

    Examples
    --------
    >>> print(p_value(0, 0.5, 3))
    0.17258383032654
    >>> print(p_value(0, 0.5, total=3, method="central"))
    0.25
    """
    construction, second = parse(method, b, False, keywords)
    n, mu, digits = inputs.count(n), inputs.mean("mu", mu), inputs.digits(digits)
    value = construction.p_value(n, mu, second, digits)
    return to_mpf(settle(value, digits, size_of(n, mu + second)))


def parse(
    method: object, b: object, monotone: object, keywords: Mapping[str, object]
) -> tuple[Construction, Fraction]:
    """The construction that a user means, and its second input."""
    background, given = inputs.with_error(b, keywords)
    construction = choose(method, monotone, **given)
    second = construction.second
    return construction, second.read(construction.pick(second, background, given))
