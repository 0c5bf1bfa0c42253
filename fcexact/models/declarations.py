"""The inputs that a model can declare besides n and the level."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fcexact import inputs, notation
from fcexact.errors import InputError, RangeError
from fcexact.inputs import Level
from fcexact.results import input_text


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


def shown(value: int | Level) -> str:
    """A parsed input, as a message quotes it."""
    return inputs.shorten(input_text(value))


def check_counts(n: int, b: Fraction, largest: int, subject: str) -> None:
    """Refuses a count or a background that is too large for something that tabulates its law."""
    for name, value in (("n", n), ("b", b)):
        if value > largest:
            raise RangeError(
                f"{name} = {shown(value)} is too large for {subject}, which takes n and b up to "
                f"{largest:,}; with a known background, fc and most other rules take any size"
            )


BACKGROUND = Input("b", "the expected background")
B_SIGMA = Parameter(
    "b_sigma",
    "the background's standard deviation, such as 0.5, or 25% of b",
    absolute_or_relative,
)
EFFICIENCY_SIGMA = Parameter(
    "efficiency_sigma",
    "the relative standard deviation of the signal's efficiency, such as 0.2 or 20%",
    share,
    Fraction(0),
)
