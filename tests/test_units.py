"""Units and masks. The stand-ins have the attributes of astropy's and pint's quantities."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest

import fcexact
from fcexact import InputError, fast, inputs


@dataclass(frozen=True)
class Unit:
    name: str
    base: str = ""
    factor: float = 1
    offset: float = 0

    def __str__(self):
        return self.name

    def __rmul__(self, number):
        return Quantity(number, self)


class Column(np.ndarray):
    """An array that NumPy takes without its unit, and whose items lack it, as in astropy."""

    unit = None

    def __new__(cls, values, unit):
        column = np.asarray(values).view(cls)
        column.unit = unit
        return column


@dataclass
class Quantity:
    """A wrapper, as in pint."""

    magnitude: object
    units: Unit

    def to_root_units(self):
        return Quantity(self.magnitude * self.units.factor + self.units.offset, self.units.base)


COUNT, PERCENT = Unit("ct", "count"), Unit("%", factor=0.01)
RATE, ANGLE, DECIBEL = Unit("1/s", "1/s"), Unit("deg", "rad", 0.017), Unit("dB", offset=1)
KINDS = pytest.mark.parametrize("kind", [Column, Quantity])


@KINDS
@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (3.0, COUNT, 3),
        (7, PERCENT, Fraction(7, 100)),
        (np.uint8(200), Unit("kct", "count", 1000.0), 200_000),
        (3600, Unit("min/h", factor=1 / 60), 60),
        (3, Unit("cm/km", factor=9.999999999999999e-06), Fraction(3, 10**5)),
    ],
)
def test_a_count_or_a_pure_number_is_taken_by_its_value(kind, value, unit, expected):
    assert inputs.mean("b", kind(value, unit)) == expected
    upper = fast.interval(0, expected).upper
    assert fast.interval(0, kind(value, unit)).upper == upper
    assert fast.intervals(0, kind([value], unit))[1] == [upper]
    assert (
        fast.intervals(0, [[kind(value, unit)], kind([value], unit)])[1].tolist() == [[upper]] * 2
    )


@KINDS
def test_every_argument_takes_a_unit(kind):
    given = kind(6, COUNT), kind(300, PERCENT), kind(90, PERCENT)
    assert fcexact.interval(*given) == fcexact.interval(6, 3, 0.9)
    assert fast.intervals(*given) == fast.intervals(6, 3, 0.9)
    assert type(fast.sensitivity(*given[1:])) is float


def test_a_list_of_values_keeps_its_columns_unit():
    assert [cell.b for cell in fcexact.grid(0, Column([50, 200], PERCENT))] == [Fraction(1, 2), 2]
    with pytest.raises(InputError, match="b = 3 1/s has the unit 1/s"):
        list(fcexact.grid(0, Column([3], RATE)))


@KINDS
@pytest.mark.parametrize("unit", [RATE, ANGLE, DECIBEL, "unknown"], ids=str)
def test_any_other_unit_is_refused(kind, unit):
    for call in (fcexact.interval, fast.interval, fast.intervals, fast.error_bars):
        with pytest.raises(InputError, match=f"^b .*has the unit {unit}; give a count"):
            call(1, kind(3, unit))
    with pytest.raises(InputError, match=rf"^n\[1, 0\] has the unit {unit}"):
        fast.intervals([[[1]], [kind([3], unit)]])


@pytest.mark.parametrize(
    "value", [np.ma.masked, np.ma.array(3, mask=True), Quantity(np.ma.masked, COUNT)]
)
def test_a_masked_scalar_is_refused(value):
    for call in (fcexact.interval, fast.interval, fast.intervals, fast.sensitivity, fcexact.grid):
        with pytest.raises(InputError, match="is masked"):
            list(call(value, 0.9))
    with pytest.raises(InputError, match=r"^n\[0, 0, 1\] is masked"):
        fast.intervals([[[1, value]]])


def test_a_scalar_that_could_be_masked_and_is_not():
    assert inputs.count(np.ma.array(3, mask=False)) == 3


def test_a_duration_is_not_a_count():
    with pytest.raises(InputError, match="is not a number"):
        inputs.count(np.timedelta64(3, "ns"))


def test_a_list_that_holds_itself():
    rows = []
    rows += [rows, rows]
    with pytest.raises(InputError, match="more than 64 axes"):
        fast.intervals(rows)
