"""The float64 calls that take arrays. NumPy is imported only once one of them needs it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias, overload

from fcexact import inputs, units
from fcexact.fast import averages
from fcexact.fast.calls import check_sensitivity, float_level, float_mean
from fcexact.inputs import Number

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from fcexact.fast.elements import Array, Floats

    Many: TypeAlias = Array | list[Any] | tuple[Any, ...] | range

# Past this, one sensitivity takes plain Python several seconds, and is worth NumPy and numba.
_LARGEST_PLAIN = 10**6


def intervals(
    n: ArrayLike | Many | Number,
    b: ArrayLike | Many | Number = 0,
    cl: ArrayLike | Many | Number = 0.9,
    *,
    monotone: bool = True,
) -> tuple[Floats, Floats]:
    """The lower and the upper limits, as arrays of the shape that n, b and cl broadcast to.

    With the `jit` extra, large calls are compiled and use every core.

    Parameters
    ----------
    n, b, cl : number or array_like
        The counts, the expected backgrounds and the confidence levels. n and b go up to 1e12.
    monotone : bool
        As for `fcexact.interval`.

    Returns
    -------
    lower, upper : ndarray

    Raises
    ------
    InputError, RangeError
        For the first element that makes no sense or is past a limit, before any work is done.

    Examples
    --------
    >>> lower, upper = intervals([0, 6], 3, "90%")
    >>> upper.round(6).tolist()
    [1.078274, 8.469346]
    """
    from fcexact.fast import arrays

    return arrays.intervals(n, b, cl, inputs.flag("monotone", monotone))


def error_bars(
    counts: ArrayLike | Many | Number,
    b: ArrayLike | Many | Number = 0,
    cl: ArrayLike | Many | Number = "1sigma",
) -> Floats:
    """The distances from the best fit, max(0, n − b), down and up to the interval's limits.

    Parameters
    ----------
    counts : array_like
        Whole numbers, such as a histogram's bins or a pandas column.
    b, cl : number or array_like
        The expected backgrounds and the confidence levels.

    Returns
    -------
    ndarray
        Of shape (2, *counts.shape), as the `yerr` of matplotlib and mplhep takes it.

    Raises
    ------
    InputError, RangeError
        As for `intervals`. Weighted or scaled counts are not whole, and are refused.

    Examples
    --------
    >>> error_bars([0, 1, 10]).round(2).tolist()
    [[0.0, 0.63, 3.22], [1.29, 1.75, 3.81]]
    """
    import numpy as np

    from fcexact.fast import elements

    n, background = elements.counts(counts), elements.backgrounds(b)
    lower, upper = intervals(n, background, cl)
    best = np.maximum(np.subtract(n, background, dtype=np.float64), 0)
    return np.maximum([best - lower, upper - best], 0)  # Rounding must not make one negative.


@overload
def sensitivity(  # type: ignore[overload-overlap]
    b: Many, cl: Many | Number = 0.9, *, monotone: bool = True
) -> Floats: ...
@overload
def sensitivity(b: Number, cl: Many, *, monotone: bool = True) -> Floats: ...  # type: ignore[overload-overlap]
@overload
def sensitivity(b: Number, cl: Number = 0.9, *, monotone: bool = True) -> float: ...
def sensitivity(b: Any, cl: Any = 0.9, *, monotone: bool = True) -> float | Floats:
    """The mean upper limit over a background b, when there is no signal. Arrays broadcast.

    Parameters
    ----------
    b, cl : number or array_like
        The expected backgrounds, up to 1e8, and the confidence levels.
    monotone : bool
        As for `fcexact.interval`.

    Returns
    -------
    float or ndarray

    Raises
    ------
    InputError, RangeError
        If an element makes no sense or is past a limit, or the work would take over ten minutes.

    Examples
    --------
    >>> round(sensitivity(3), 9)
    4.421045349
    >>> sensitivity([0, 3]).round(2).tolist()
    [2.44, 4.42]
    """
    monotone = inputs.flag("monotone", monotone)
    is_scalar = not _is_array(b) and not _is_array(cl)
    if is_scalar:
        check_sensitivity(inputs.mean("b", b))
        if (background := float_mean("b", b)) <= _LARGEST_PLAIN:
            return averages.mean_upper_limits(background, *float_level(cl)[1:], monotone)[0]
    from fcexact.fast import arrays

    means = arrays.sensitivities(b, cl, monotone)
    return float(means) if is_scalar else means


def _is_array(value: object) -> bool:
    if units.unit_of(value) is not None:  # A single quantity has a `__len__` too.
        return bool(getattr(value, "ndim", 0))
    return hasattr(value, "__len__") and not isinstance(value, str | bytes)
