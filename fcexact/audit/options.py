"""The options of an audit, as text from the command line or as Python values."""

import functools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypedDict, TypeVar

from fcexact import inputs, ranges
from fcexact.audit import reference
from fcexact.audit.answers import Case
from fcexact.audit.tolerance import DEFAULT, Printing, Tolerance
from fcexact.constructions import SECOND_INPUTS, Construction, choose
from fcexact.errors import InputError, RangeError, option
from fcexact.fast.calls import LARGEST_SENSITIVITY
from fcexact.inputs import Level, Number
from fcexact.models.declarations import BACKGROUND, Input, share
from fcexact.results import input_text

Values: TypeAlias = Number | Iterable[Number] | None

_Value = TypeVar("_Value", int, Fraction)
_LONGEST_TIMEOUT = 86_400
_FINEST = 100  # A tolerance is at least so many times the error of the reference.


class Keywords(TypedDict, total=False):
    """The parameters but `b_sigma`, and lists of values for the inputs that can take b's place."""

    efficiency_sigma: Number | None
    tau: Number | None
    off: Values
    total: Values


class Axes(NamedTuple):
    """The values of n, the second input and the level. Each is empty if it was not given."""

    counts: list[int]
    backgrounds: list[Fraction]
    levels: list[Level]


def axes(n: Values, b: object, cl: Values, second: Input = BACKGROUND) -> Axes:
    """Each is a number, a list of numbers, or text such as "0:4:0.5,10"."""
    levels = _listed("cl", cl.split(",") if isinstance(cl, str) else cl)
    return Axes(
        _expanded("n", n, inputs.count),
        _expanded(second.name, b, second.read),
        [inputs.level(level) for level in levels],
    )


def signals(mu: Values) -> list[Fraction]:
    """The values of mu."""
    return _expanded("mu", mu, functools.partial(inputs.mean, "mu"))


def chosen(name: object, keywords: Mapping[str, object], taken: Sequence[str] = ()) -> Construction:
    """A subject that takes `off` or `total` chooses the model, as those keywords do.

    With nothing else to go by, Clopper and Pearson's name means their own, binomial, interval.
    """
    is_open = not taken and all(value is None for value in keywords.values())
    if is_open and re.fullmatch("clopper[-_]pearson", str(name).strip().lower()):
        taken = ["total"]
    implied = {each: 1 for each in taken if each in SECOND_INPUTS and each != BACKGROUND.name}
    return choose(name, **{**keywords, **implied})


def tolerance(
    absolute: Number | None, relative: Number | None, printing: Printing | None = None
) -> Tolerance:
    """How a table is printed matters only if no absolute tolerance is given."""
    part = Fraction(0) if relative is None else share("rel_tolerance", relative)
    if part >= 1:
        raise InputError(
            f"rel_tolerance = {inputs.quote(relative)} allows any limit; give a share below 1, "
            "such as 0.001 or 0.1%"
        )
    if absolute is None:
        return Tolerance(DEFAULT, part, printing, is_default=True)
    return Tolerance(inputs.mean("tolerance", absolute), part)


def check_tolerance(allowed: Tolerance, cases: Iterable[Case]) -> None:
    """Refuses to judge a sensitivity more finely than its reference is known."""
    for case in (case for case in cases if case.is_sensitivity):
        least = _FINEST * reference.sensitivity_error(case)
        if case.b > LARGEST_SENSITIVITY and allowed.relative < least:
            raise RangeError(
                f"at b = {inputs.shorten(input_text(case.b))} a sensitivity is not known to its "
                f"decimals; give {option('rel_tolerance', input_text(least))} or more"
            )
        if max(allowed.absolute, allowed.relative) < least:
            raise RangeError(
                "sensitivities are checked in float64; give a tolerance of 1e-9 or more"
            )


def convention(raw: bool, monotone: bool | None) -> bool | None:
    """Whether to judge by the monotone limit, or None to work that out."""
    wanted = None if monotone is None else inputs.flag("monotone", monotone)
    if not inputs.flag("raw", raw):
        return wanted
    if wanted:
        raise InputError(f"give {option('raw')} or {option('monotone')}, not both")
    return False


def check_convention(monotone: bool | None, methods: Iterable[Construction]) -> None:
    """Refuses to judge by a monotone limit where there is none."""
    if monotone and (other := next((each for each in methods if not each.has_correction), None)):
        raise InputError(
            f"{option('monotone')} is only for Feldman-Cousins; {other.name} has no such limit"
        )


def seconds(timeout: Number) -> float:
    """The time allowed for one case."""
    value = inputs.real("timeout", timeout)
    if value <= 0:
        raise InputError(f"timeout = {inputs.quote(timeout)} must be more than 0 seconds")
    if value > _LONGEST_TIMEOUT:
        raise RangeError(f"timeout = {inputs.quote(timeout)} is over a day; give fewer seconds")
    return float(value)


def _expanded(name: str, values: object, read: Callable[[object], _Value]) -> list[_Value]:
    if isinstance(values, str):
        return ranges.expand(option(name), values, read)
    return [read(value) for value in _listed(name, values)]


def _listed(name: str, values: object) -> list[object]:
    if not isinstance(values, Iterable):
        return [] if values is None else [values]
    found = ranges.listed(option(name), values, lambda value: value, ranges.MAX_CELLS)
    if not found:
        raise InputError(f"{name} is empty; give at least one value")
    return found
