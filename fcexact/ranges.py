"""Lists of values as options give them: `0:4:0.5,5:15`."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from fcexact import inputs
from fcexact.errors import InputError, RangeError

MAX_CELLS = 10**6

_Value = TypeVar("_Value", int, Fraction)


def expand(option: str, text: str, read: Callable[[str], _Value]) -> list[_Value]:
    """The values of comma-separated numbers and START:STOP[:STEP] ranges, both ends included."""
    values: list[_Value] = []
    for item in text.split(","):
        where = f"{option} {inputs.quote(item)}"
        parts: list[str] = item.split(":")
        if len(parts) > 3 or not all(part.strip() for part in parts):
            raise InputError(f"{where} is not a number, START:STOP or START:STOP:STEP")
        start = read(parts[0])
        stop = read(parts[1]) if len(parts) > 1 else start
        step = read(parts[2] if len(parts) > 2 else "1")
        if stop < start:
            raise InputError(f"{where} ends before it starts")
        if not step:
            raise InputError(f"{where} has a step of zero")
        count = (stop - start) // step + 1
        check_cells(where, len(values) + count)
        values += (start + index * step for index in range(count))
    return values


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
