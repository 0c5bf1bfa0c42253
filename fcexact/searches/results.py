"""The results of `significance` and `discovery`. Like intervals, they keep only integers inside."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from fcexact import notation
from fcexact.exact.precision import in_decades, settle
from fcexact.multiprecision import INFINITY, Dyadic, Mpf, to_mpf
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import Shown, formatted, input_text
from fcexact.search.rounding import Limit

# A smaller number is written as one of this size, whose exponent is then replaced. It is past the
# 1,000 digits that a format can show after the point.
_STAND_IN_DECADES = -2000


class Settled(NamedTuple):
    """One number of a result. A p-value's exponent can itself have a thousand digits."""

    value: Dyadic | float  # A float is infinite.
    rational: Fraction | None = None  # The number itself, if it is known to be a fraction.

    @classmethod
    def of(cls, number: Limit, digits: int, size: int, sign: int = 1) -> Self:
        """A number that is not negative, times a sign."""
        mantissa, exponent = settle(number, digits, size)
        return cls((sign * mantissa, exponent), None if callable(number) else sign * number)

    def mpf(self) -> Mpf:
        """As users get it."""
        return to_mpf(self.value) if isinstance(self.value, tuple) else INFINITY * self.value

    def text(self, digits: int, spec: str | None = None) -> str:
        """To its digits, or in a format for floats."""
        if not isinstance(self.value, tuple):
            return format(self.value, spec or "")
        number, decades = in_decades(self.value)
        moved = min(decades - _STAND_IN_DECADES, 0)
        number *= Fraction(10) ** (decades - moved)
        if self.rational is not None and not moved:
            number = self.rational
        if spec is None:
            text = notation.significant(number, digits)
        else:
            text = formatted(number, number is self.rational, digits, spec)
        return re.sub(r"(?<=[eE])-\d+", lambda m: str(int(m[0]) + moved), text) if moved else text


@dataclass(frozen=True, repr=False)
class _Result(Shown):
    _NAMES: ClassVar[tuple[str, ...]]

    _inputs: tuple[tuple[str, Fraction | int], ...]
    digits: int
    _numbers: tuple[Settled | int, ...]

    def __getitem__(self, index: int) -> Any:
        return [x.mpf() if isinstance(x, Settled) else x for x in self._numbers][index]

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))

    def __len__(self) -> int:
        return len(self._numbers)

    def __str__(self) -> str:
        return self._sentence(None)

    def __format__(self, spec: str) -> str:
        return self._sentence(spec) if notation.is_for_numbers(spec) else format(str(self), spec)

    def as_dict(self) -> Record:
        """The record that the command prints with `--format json`."""
        return {**self._cells(), "digits": self.digits, "format_version": FORMAT_VERSION}

    def _cells(self) -> dict[str, str]:
        return {name: input_text(value) for name, value in self._inputs} | self._texts(None)

    def _sentence(self, spec: str | None) -> str:
        return ", ".join(f"{name} = {text}" for name, text in self._texts(spec).items())

    def _texts(self, spec: str | None) -> dict[str, str]:
        texts = (
            x.text(self.digits, spec) if isinstance(x, Settled) else str(x) for x in self._numbers
        )
        return dict(zip(self._NAMES, texts, strict=True))

    if not TYPE_CHECKING:  # A type checker would take any misspelt attribute for one of these.

        def __getattr__(self, name: str) -> object:
            if name in self._NAMES:
                return self[self._NAMES.index(name)]
            if name in (given := dict(vars(self).get("_inputs", ()))):
                return given[name]
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")


class Significance(_Result):
    """The significance of a count. It unpacks as `p_value, z`, and its inputs are attributes.

    `p_value` is the probability of at least n events if there is no signal. `z` is the same in
    standard deviations, one-sided, and is negative for a deficit.
    """

    _NAMES = "p_value", "z"
    p_value: Mpf
    z: Mpf


class Discovery(_Result):
    """A search's reach. It unpacks as `count, signal, p_value`, and its inputs are attributes.

    `count` is the least number of events that is a discovery, and `p_value` is that count's.
    `signal` is the least that gives so many events or more with the probability `power`.
    """

    _NAMES = "count", "signal", "p_value"
    count: int
    signal: Mpf
    p_value: Mpf
