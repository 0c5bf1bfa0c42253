"""The options of an audit, as text from the command line or as Python values."""

import functools
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

from fcexact import inputs, ranges
from fcexact.constructions import FC, Construction, choose
from fcexact.errors import InputError, RangeError
from fcexact.inputs import Level, Number

Values: TypeAlias = Number | Iterable[Number] | None

_Value = TypeVar("_Value", int, Fraction)
_LONGEST_TIMEOUT = 86_400


class Axes(NamedTuple):
    """The values of `--n`, `--b` and `--cl`. Each is empty if it was not given."""

    counts: list[int]
    backgrounds: list[Fraction]
    levels: list[Level]


def axes(n: Values, b: Values, cl: Values) -> Axes:
    """Each is a number, a list of numbers, or text such as "0:4:0.5,10"."""
    levels = _listed("cl", cl.split(",") if isinstance(cl, str) else cl)
    return Axes(
        _expanded("n", n, inputs.count),
        _expanded("b", b, functools.partial(inputs.mean, "b")),
        [inputs.level(level) for level in levels],
    )


def convention(raw: bool, monotone: bool | None) -> bool | None:
    """Whether to judge by the monotone limit, or None to work that out."""
    wanted = None if monotone is None else inputs.flag("monotone", monotone)
    if not inputs.flag("raw", raw):
        return wanted
    if wanted:
        raise InputError("give --raw or --monotone, not both")
    return False


def method(name: str | None, b_sigma: Number | None) -> Construction | None:
    """The construction that was asked for, if any. An uncertainty alone implies its method."""
    if name is None and b_sigma is None:
        return None
    return choose(name, b_sigma=b_sigma)


def check_convention(monotone: bool | None, methods: Iterable[Construction]) -> None:
    """Refuses to judge by a monotone limit where there is none."""
    if monotone and (other := next((each for each in methods if each != FC), None)):
        raise InputError(f"--monotone is only for Feldman-Cousins; {other.name} has no such limit")


def seconds(timeout: Number) -> float:
    """The time allowed for one case."""
    value = inputs.real("timeout", timeout)
    if value <= 0:
        raise InputError(f"timeout = {inputs.quote(timeout)} must be more than 0 seconds")
    if value > _LONGEST_TIMEOUT:
        raise RangeError(f"timeout = {inputs.quote(timeout)} is over a day; give fewer seconds")
    return float(value)


def _expanded(name: str, values: Values, read: Callable[[object], _Value]) -> list[_Value]:
    if isinstance(values, str):
        return ranges.expand(f"--{name}", values, read)
    return [read(value) for value in _listed(name, values)]


def _listed(name: str, values: Values) -> list[object]:
    if not isinstance(values, Iterable):
        return [] if values is None else [values]
    found: list[object] = []
    for value in values:
        found.append(value)
        ranges.check_cells(f"--{name}", len(found))
    if not found:
        raise InputError(f"{name} is empty; give at least one value")
    return found
