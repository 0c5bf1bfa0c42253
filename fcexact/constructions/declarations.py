"""The inputs that a construction can declare besides n and the level."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fcexact import inputs, notation
from fcexact.errors import InputError


class Relative(NamedTuple):
    """A parameter that was given as a share of the second input."""

    share: Fraction

    def __str__(self) -> str:
        return f"{notation.verbatim(100 * self.share)}%"


ParameterValue: TypeAlias = Fraction | Relative


class Input(NamedTuple):
    """What goes beside n. Its name is a keyword, an option, a record's key and a column."""

    name: str
    meaning: str
    is_count: bool = False

    def read(self, value: object) -> Fraction:
        """One value that a user gave."""
        if self.is_count:
            return Fraction(inputs.count(value, self.name))
        return inputs.mean(self.name, value)


class Parameter(NamedTuple):
    """A number that is fixed across a table. With no default, it must be given."""

    name: str
    meaning: str
    parse: Callable[[str, object], ParameterValue]
    default: Fraction | None = None

    def read(self, value: object) -> ParameterValue:
        """The value that a user gave."""
        return self.parse(self.name, value)


def positive(name: str, value: object) -> Fraction:
    """A number above 0."""
    if number := inputs.mean(name, value):
        return number
    raise InputError(f"{name} = {inputs.quote(value)} must be more than 0")


def share(name: str, value: object) -> Fraction:
    """0.2, or "20%"."""
    number = absolute_or_relative(name, value)
    return number.share if isinstance(number, Relative) else number


def absolute_or_relative(name: str, value: object) -> ParameterValue:
    """0.5, or "25%" of the second input."""
    text = str(value).strip() if isinstance(value, str | Relative) else ""
    if text.endswith("%"):
        return Relative(inputs.mean(name, text[:-1]) / 100)
    return inputs.mean(name, value)


BACKGROUND = Input("b", "the expected background")
B_SIGMA = Parameter(
    "b_sigma",
    "the background's standard deviation, such as 0.5, or 25% of b",
    absolute_or_relative,
)
