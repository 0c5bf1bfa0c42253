"""The float64 calls: parse the input, run a kernel, wrap the result."""

from fractions import Fraction

from fcexact import inputs
from fcexact.errors import RangeError, spelt
from fcexact.fast import counts, limits, ordering, probability
from fcexact.inputs import Number, Sigma
from fcexact.results import Acceptance, Interval, input_text

# Here floats are 1e-4 apart, and the edges of two segments only 1/2. Not far above, they merge.
LARGEST = 10**12

# A sensitivity takes about 18 √b limits, which here is most of a minute without numba.
LARGEST_SENSITIVITY = 10**8


def interval(
    n: Number, b: Number = 0, cl: Number = 0.9, *, monotone: bool = True
) -> Interval[float]:
    """Feldman and Cousins' interval in floats. It is held to 1e-12 of max(1, limit).

    Parameters
    ----------
    n, b, cl, monotone
        As for `fcexact.interval`.

    Returns
    -------
    Interval
        It unpacks as `lower, upper`.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e12 or too small for a float.

    Examples
    --------
    >>> [round(limit, 6) for limit in interval(6, 3)]
    [0.151898, 8.469346]
    """
    n, b, (level, cl, alpha) = float_count(n), float_mean("b", b), float_level(cl)
    monotone = inputs.flag("monotone", monotone)
    lower, upper, raw = limits.limits(n, b, cl, alpha, monotone)
    best = max(n - b, 0.0)
    return Interval(n, b, level, None, monotone, lower, upper, raw, best - lower, upper - best)


def poisson(n: Number, mu: Number, b: Number = 0) -> float:
    """The probability of n counts, from a signal mu over a background b, as a float.

    Parameters
    ----------
    mu : number
        The signal.
    n, b
        As for `fcexact.interval`.

    Returns
    -------
    float

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e12 or too small for a float.

    Examples
    --------
    >>> round(poisson(0, 0.5, 3), 6)
    0.030197
    """
    return probability.probability(float_count(n), float_mean("mu", mu), float_mean("b", b))


def ratio(n: Number, mu: Number, b: Number = 0) -> float:
    """The probability of n counts at the signal mu, over that at the best fit, as a float.

    Parameters
    ----------
    mu : number
        The signal.
    n, b
        As for `fcexact.interval`.

    Returns
    -------
    float

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e12 or too small for a float.

    Examples
    --------
    >>> round(ratio(0, 0.5, 3), 6)
    0.606531
    """
    return ordering.ratio(float_count(n), float_mean("mu", mu), float_mean("b", b))


def acceptance(mu: Number, b: Number = 0, cl: Number = 0.9) -> Acceptance[float]:
    """The counts that are accepted at the signal mu, with their probability as a float.

    Parameters
    ----------
    mu : number
        The signal.
    b, cl
        As for `fcexact.interval`.

    Returns
    -------
    Acceptance
        The first and last of them, `n1` and `n2`, and the `probability` of them all.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e12 or too small for a float.

    Examples
    --------
    >>> n1, n2, probability = acceptance(0.5, 3)
    >>> n1, n2, round(probability, 5)
    (0, 6, 0.93471)
    """
    mu, b, (_, cl, alpha) = float_mean("mu", mu), float_mean("b", b), float_level(cl)
    n1, n2, total = counts.accepted_counts(mu, b, cl, alpha)
    return Acceptance(n1, n2, None, total)


def check_sensitivity(b: Fraction) -> None:
    """Refuses a background whose sensitivity would take too long."""
    if b > LARGEST_SENSITIVITY:
        raise RangeError(
            f"b = {inputs.shorten(input_text(b))} is above the limit of 1e8 for a sensitivity; "
            f"use {spelt('fcexact.sensitivity with digits=4', '--engine exact --digits 4')}, "
            "which takes any b"
        )


def check_size(name: str, value: Fraction | float) -> None:
    """Refuses a parsed n, b or μ that is too large for float64."""
    if value > LARGEST:
        raise RangeError(
            f"{name} = {inputs.shorten(input_text(value))} is above float64's limit of 1e12; use "
            f"the oracle ({spelt('fcexact.interval and its like', '--engine exact')})"
        )


# Ordinary ints and floats skip the exact parser, which can cost more than a kernel.


def float_count(value: Number) -> int:
    """A count that float64 can take."""
    if type(value) is int and 0 <= value <= LARGEST:
        return value
    n = inputs.count(value)
    check_size("n", n)
    return n


def float_mean(name: str, value: Number) -> float:
    """A signal or a background, as the nearest float."""
    if (type(value) is float or type(value) is int) and 0 <= value <= LARGEST:
        return abs(float(value))  # −0.0 would print its sign.
    number = inputs.mean(name, value, binary=True)
    check_size(name, float(value) if isinstance(value, float) else number)
    if number and not float(number):
        raise RangeError(
            f"{name} = {inputs.quote(value)} is too small for float64; use the oracle instead"
        )
    return float(number)


def float_level(value: Number) -> tuple[inputs.Level | float, float, float]:
    """The level as a result records it, then CL and 1 − CL, each rounded from the exact value."""
    if type(value) is float and 1e-300 < value < 1:
        return value, value, 1 - value
    level = inputs.level(value, binary=True)
    if isinstance(level, Sigma):
        return level, float(level), level.complement()
    cl = float(level)
    return cl if cl == level else level, cl, float(1 - level)
