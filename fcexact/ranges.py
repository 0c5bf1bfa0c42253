"""Lists of values: as options give them, such as `0:4:0.5,5:15`, and as Python does."""

import itertools
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeVar

from fcexact import inputs, units
from fcexact.errors import InputError, RangeError

MAX_CELLS = 10**6

_Value = TypeVar("_Value")
_Number = TypeVar("_Number", int, Fraction)

# A list that ends a number at the comma in 1,000 or 0,05 goes on with a zero that nobody writes.
_SPLIT_NUMBER = re.compile(r"(?<![\d.])(?:[1-9]\d{0,2}|0),0\d+")


def expand(name: str, text: str, read: Callable[[str], _Number]) -> list[_Number]:
    """The values of comma-separated numbers and START:STOP[:STEP] ranges, both ends included."""
    if slip := _SPLIT_NUMBER.search(text):
        raise InputError(
            f"{name} {inputs.quote(slip[0])} would be read as two numbers; leave out commas "
            "between thousands, and write decimals with a point"
        )
    values: list[_Number] = []
    for item in text.split(","):
        where = f"{name} {inputs.quote(item)}"
        parts: list[str] = item.split(":")
        if len(parts) > 3 or not all(part.strip() for part in parts):
            raise InputError(f"{where} is not a number, START:STOP or START:STOP:STEP")
        start = read(parts[0])
        stop = read(parts[1]) if len(parts) > 1 else start
        step = read(parts[2] if len(parts) > 2 else "1")
        if not step:
            raise InputError(f"{where} has a step of zero")
        count = (stop - start) // step + 1
        if count <= 1 and len(parts) == 3 and stop and step > max(start, stop):
            swapped = inputs.shorten(":".join(parts[i] for i in (0, 2, 1)))
            raise InputError(f"{where} is read as START:STOP:STEP; did you mean {swapped}?")
        if stop < start:
            raise InputError(f"{where} ends before it starts")
        if count == 1 and stop > start:
            raise InputError(f"{where} holds only its start; give a smaller START:STOP:STEP")
        check_cells(where, len(values) + count)
        values += (start + index * step for index in range(count))
    return values


def levels(text: str) -> list[inputs.Level]:
    """Confidence levels, separated by commas."""
    return [inputs.level(item) for item in text.split(",")]


def listed(name: str, given: object, read: Callable[[object], _Value], most: int) -> list[_Value]:
    """One number or several, parsed. Too many are refused before any is read."""
    is_one = isinstance(given, str | bytes) or getattr(given, "ndim", 1) == 0
    if is_one or not isinstance(given, Iterable):
        return [read(given)]
    items = given[: most + 1] if isinstance(given, range) else [*itertools.islice(given, most + 1)]
    if len(items) > most:
        raise RangeError(f"{name} has too many values; give {most:,} or fewer")
    if (unit := units.unit_of(given)) is not None:  # A table's column gives its items without it.
        items = [units.Measured(x, unit) if units.unit_of(x) is None else x for x in items]
    return [read(item) for item in items]


def check_cells(subject: str, count: int) -> None:
    """Refuses a table that is too large."""
    if count > MAX_CELLS:
        raise RangeError(f"{subject} gives more than {MAX_CELLS:,} cells; make it in parts")


def luminosities(text: str) -> list[Fraction]:
    """The values of `--luminosity`."""
    values = expand("--luminosity", text, lambda item: inputs.mean("luminosity", item))
    if not all(values):
        raise InputError(f"--luminosity {inputs.quote(text)} includes 0; it must be more than 0")
    return values
