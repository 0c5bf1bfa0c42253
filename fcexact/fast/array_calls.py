"""The float64 calls that take arrays. NumPy is imported only once one of them needs it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias, overload

from fcexact import inputs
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

    >>> lower, upper = intervals([0, 6], 3, "90%")
    >>> upper.round(6).tolist()
    [1.078274, 8.469346]
    """
    from fcexact.fast import arrays

    return arrays.intervals(n, b, cl, inputs.flag("monotone", monotone))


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
    return hasattr(value, "__len__") and not isinstance(value, str | bytes)
