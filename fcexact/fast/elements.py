"""Users' arrays, checked. The scalar parsers have the last word on every doubtful element."""

import functools
import numbers
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcexact import inputs, units
from fcexact.errors import InputError, RangeError
from fcexact.fast.calls import LARGEST, float_count, float_level, float_mean

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]

_BLOCK = 2**16  # Elements screened at a time, so that no copy is as large as the input.
_LONGEST_RANGE = 10**8  # Its list of Python integers takes 4 GB.
_MOST_AXES = 64  # NumPy's own limit. A list that holds itself has no end of them.


def counts(value: object) -> Array:
    """Counts, in any type that turns into float64 exactly."""
    array = _array("n", value)
    if not _is_plain(array):
        return _parsed("n", array, float_count, np.float64)
    return _screened("n", array, float_count, lambda n: _in_range(n) & (n == np.floor(n)))


def backgrounds(value: object, check: Callable[[Any], None] | None = None) -> Array:
    """Backgrounds, likewise. `check` may refuse the large ones first, with its own message."""

    def parse(element: Any) -> float:
        if check is not None:
            check(inputs.mean("b", element))
        return float_mean("b", element)

    array = _array("b", value)
    if not _is_plain(array):
        return _parsed("b", array, parse, np.float64)
    _screened("b", array, parse, _in_range)
    if array.size:
        _element("b", array, int(array.argmax()), parse)
    return array


def levels(value: object) -> tuple[Array, Array]:
    """CL and 1 − CL."""
    array = _array("cl", value)
    if not _is_plain(array):
        pairs = _parsed("cl", array, lambda cl: float_level(cl)[1:], (np.float64, 2))
        return pairs[..., 0], pairs[..., 1]
    _screened("cl", array, float_level, lambda cl: (cl > 1e-300) & (cl < 1))
    return array, np.subtract(1, array, dtype=np.float64)


def _array(name: str, value: object) -> Array:
    value = _bare(name, value, ())
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} is not an array: its rows differ in length") from None
    if array.size and array.dtype.kind not in "iufOUT":
        if not array.ndim:
            raise InputError(f"{name} = {inputs.quote(value)} is not a real number")
        raise InputError(f"{name} is an array of {array.dtype}; it must hold real numbers")
    if isinstance(value, list | tuple) and (array.dtype.kind == "U" or bool in map(type, value)):
        return np.array(value, dtype=object)  # NumPy has changed the other elements to match.
    return array


def _bare(name: str, value: Any, index: tuple[int, ...]) -> Any:
    """An argument, or its row at this index, without the units and masks that NumPy would drop."""
    if isinstance(value, range) and value[_LONGEST_RANGE:]:
        raise RangeError(f"{name} is a range of more than {_LONGEST_RANGE:,} values; work in parts")
    if isinstance(value, list | tuple):
        if len(index) == _MOST_AXES:
            raise InputError(f"{name} is not an array: it has more than {_MOST_AXES} axes")
        if all(issubclass(kind, numbers.Number | str) for kind in set(map(type, value))):
            return value
        return [_bare(name, row, (*index, place)) for place, row in enumerate(value)]
    try:
        value, factor = units.split(value)
    except InputError as error:
        raise InputError(f"{_place(name, index)} {error}") from None
    if (mask := units.mask_of(value)) is not None:
        place = _place(name, (*index, *np.unravel_index(mask.argmax(), mask.shape)))
        raise InputError(f"{place} is masked; drop or fill the masked elements first")
    if factor == 1:
        return np.asarray(value) if isinstance(value, np.ndarray) else value
    array = np.asarray(value)
    array = array.astype(np.float64) if _is_plain(array) else array
    return array * factor.numerator / factor.denominator


def _is_plain(array: Array) -> bool:
    """A long double is not, since it can be fractional or tiny in ways that float64 hides."""
    return array.dtype.kind in "iuf" and array.dtype.itemsize <= 8


def _in_range(values: Floats) -> Array:
    return (values >= 0) & (values <= LARGEST)


def _screened(
    name: str, array: Array, parse: Callable[[Any], object], passes: Callable[[Floats], Array]
) -> Array:
    for start in range(0, array.size, _BLOCK):
        block = array.flat[start : start + _BLOCK].astype(np.float64)
        for offset in np.flatnonzero(~passes(block)):
            _element(name, array, start + int(offset), parse)
    return array


def _parsed(name: str, array: Array, parse: Callable[[Any], object], dtype: Any) -> Array:
    remembering = functools.lru_cache(maxsize=256)(parse)  # Text is slow to read, and repeats.

    def either(element: Any) -> object:
        return remembering(str(element)) if isinstance(element, str) else parse(element)

    def values() -> Iterator[object]:
        return (_element(name, array, position, either) for position in range(array.size))

    result = np.fromiter(values(), dtype, array.size)
    return result.reshape(array.shape + result.shape[1:])


def _element(name: str, array: Array, position: int, parse: Callable[[Any], object]) -> object:
    try:
        return parse(array.flat[position])
    except InputError as error:
        place = _place(name, np.unravel_index(position, array.shape))
        raise type(error)(place + str(error).removeprefix(name)) from None


def _place(name: str, index: tuple[object, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name
