"""Numbers that carry a unit or a mask, as astropy's, pint's and NumPy's do. None is imported."""

import contextlib
from fractions import Fraction
from typing import Any, NamedTuple

from fcexact.errors import InputError

_PURE = ("", "dimensionless", "count", "counts")  # FITS files often have the last.

# The libraries multiply their factors as floats, so cm/km is 9.999999999999999e-06.
_FACTOR_FORMAT = ".15g"


class Measured(NamedTuple):
    """A number, with the unit of the column that it came from."""

    magnitude: object
    unit: object

    def __repr__(self) -> str:
        return f"{self.magnitude} {self.unit}"


def unit_of(value: object) -> Any:
    """The unit of a quantity or of a table's column, or None."""
    for name in ("unit", "units"):
        # A plain `hasattr` would find a column or a row of that name in pandas.
        if hasattr(type(value), name) or name in getattr(value, "__dict__", ()):
            return getattr(value, name)
    return None


def split(value: Any) -> tuple[Any, Fraction]:
    """A quantity's numbers, and the factor that its unit stands for: 1/100 for per cent."""
    if hasattr(type(value), "coords") and unit_of(getattr(value, "data", None)) is not None:
        value = value.data  # A quantity inside an array of xarray's.
    unit = unit_of(value)
    if unit is None:
        return value, Fraction(1)
    return getattr(value, "magnitude", value), _factor(unit)


def mask_of(value: object) -> Any:
    """The mask of an array or a scalar, if it hides any element. Otherwise None."""
    mask: Any = getattr(value, "mask", None)
    return mask if hasattr(mask, "argmax") and mask.dtype == bool and mask.any() else None


def _factor(unit: Any) -> Fraction:
    if str(unit) in _PURE:
        return Fraction(1)
    with contextlib.suppress(AttributeError, TypeError, ValueError):  # An unknown kind of unit.
        (zero, _), (factor, base) = _in_base_units(0 * unit), _in_base_units(1 * unit)
        if not zero and any(base == name for name in _PURE):  # 0 dB is not 0, but 1.
            direct, inverse = format(factor, _FACTOR_FORMAT), format(1 / factor, _FACTOR_FORMAT)
            return Fraction(direct) if len(direct) <= len(inverse) else 1 / Fraction(inverse)
    raise InputError(
        f"has the unit {unit}; give a count or a pure number, such as a rate times its exposure"
    )


def _in_base_units(quantity: Any) -> tuple[float, Any]:
    base = quantity.decompose() if hasattr(quantity, "decompose") else quantity.to_root_units()
    return float(base.value if hasattr(base, "value") else base.magnitude), unit_of(base)
