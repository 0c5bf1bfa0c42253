"""The call that gives an interval by any construction."""

from typing import Unpack

from fcexact import inputs
from fcexact.constructions import Keywords, Method, choose
from fcexact.inputs import NO_B, Number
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
        The construction: "fc", "upper", "central", "cls", "giunti", "roe-woodroofe",
        "uncertain-background", "conrad", "hill", "on-off" or "binomial". The default is the first
        of these that takes every keyword given.
    **keywords
        The method's own inputs, which follow.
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
    background, given = inputs.with_error(b, keywords)
    construction = choose(method, monotone, **given)
    second = construction.second
    value = second.read(construction.pick(second, background, given))
    return construction.interval(inputs.count(n), value, inputs.level(cl), inputs.digits(digits))
