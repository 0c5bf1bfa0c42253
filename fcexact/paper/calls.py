"""The procedure's call: parse the input, search, wrap the result."""

from collections.abc import Iterable
from fractions import Fraction

from fcexact import inputs
from fcexact.errors import RangeError, spelt
from fcexact.fast.calls import float_level, float_mean
from fcexact.inputs import Number
from fcexact.paper import options
from fcexact.paper.column import BeltColumn
from fcexact.paper.limits import lower_limit, raw_upper_limit
from fcexact.paper.monotone import monotone_limit
from fcexact.results import Interval, input_text

# Here the paper's precision, 0.0005 b, has grown to half a standard deviation of the count.
LARGEST = 10**6


def interval(
    n: Number,
    b: Number = 0,
    cl: Number = 0.9,
    *,
    monotone: bool = True,
    precision: Number = 0.01,
    rel_precision: Number = 0.0005,
    samples: Iterable[Number] = (10, 20, 500, 5000),
    min_step: Number = 0.005,
    b_precision: Number = 0.001,
) -> Interval[float]:
    """`fcexact.interval` by bisection, sampling and golden section. The defaults are the paper's.

    Parameters
    ----------
    n, b, cl, monotone
        As for `fcexact.interval`, with n and b up to 1e6.
    precision, rel_precision : number
        A limit is bracketed to max(precision, rel_precision × b).
    samples, min_step
        The search for wedges cuts the bracket into each number of parts in `samples` in turn, and
        stops once its points are `min_step` apart.
    b_precision : number
        How closely the peak for the monotone limit is located.

    Returns
    -------
    Interval
        In floats.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a stated limit.

    Examples
    --------
    >>> [round(limit, 2) for limit in interval(6, 3)]
    [0.15, 8.47]
    """
    n = inputs.count(n)
    check_size("n", n)
    check_size("b", inputs.mean("b", b))
    b, (level, cl, alpha) = float_mean("b", b), float_level(cl)
    monotone = inputs.flag("monotone", monotone)
    chosen = options.parse(precision, rel_precision, samples, min_step, b_precision)
    column = BeltColumn(n, b, cl, alpha)
    lower, raw = lower_limit(column, chosen), raw_upper_limit(column, chosen)
    upper = monotone_limit(column, raw, chosen) if monotone else raw
    best = column.best_fit
    ends = lower, upper, raw, best - lower, upper - best
    return Interval(n, b, level, None, monotone, *ends, _float_engine="paper")


def check_size(name: str, value: Fraction | float) -> None:
    """Refuses a parsed n or b that is too large for the procedure."""
    if value > LARGEST:
        raise RangeError(
            f"{name} = {inputs.shorten(input_text(value))} is above the 1999 procedure's limit of "
            f"1e6; use the oracle ({spelt('fcexact.interval', '--engine exact')})"
        )
