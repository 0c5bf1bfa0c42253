"""Result objects. They keep integers and floats inside, so copies and pickles lose nothing."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from fcexact import inputs, multiprecision, notation
from fcexact.inputs import Level, Sigma
from fcexact.multiprecision import Dyadic, Mpf

Stored: TypeAlias = Dyadic | float | None  # None is a limit of an empty interval
Value: TypeAlias = Any  # an mpf from the oracle, a float from `fcexact.fast`

LIMITS = ("lower", "upper", "raw_upper")


def _value(stored: Stored) -> Value:
    if stored is None:
        return multiprecision.NAN
    return multiprecision.to_mpf(stored) if isinstance(stored, tuple) else stored


def exactly(value: Value) -> Fraction:
    """The value of an mpf or a float, with no rounding."""
    if isinstance(value, float):
        return Fraction(value)
    return multiprecision.to_fraction(multiprecision.from_mpf(value))


def value_text(value: Value, digits: int | None) -> str:
    """A result to its digits; without them, the shortest text that gives the same float."""
    if value != value:
        return "nan"
    if digits is None:
        return repr(value) if value else "0"
    return notation.significant(exactly(value), digits)


def input_text(value: int | float | Level) -> str:
    """An input as text that parses back to it."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value) if isinstance(value, Sigma) else notation.verbatim(value)


class Shown:
    """A result whose named texts show as a call in a terminal, and as a table in a notebook."""

    def _cells(self) -> dict[str, str]:
        raise NotImplementedError

    def __repr__(self) -> str:
        cells = ", ".join(f"{name}={text}" for name, text in self._cells().items())
        return f"{type(self).__name__}({cells})"

    def _repr_html_(self) -> str:
        # Every cell is text made from parsed numbers, so none needs escaping.
        rows = (f"<tr><th>{name}</th><td>{text}</td></tr>" for name, text in self._cells().items())
        return f"<table>{''.join(rows)}</table>"


class Ends(Shown):
    """What every kind of interval does with its limits."""

    digits: int | None
    _lower: Stored
    _upper: Stored
    _raw_upper: Stored
    _minus: Stored
    _plus: Stored

    @property
    def is_empty(self) -> bool:
        """Whether no signal is accepted, which makes every limit NaN."""
        return self._lower is None

    @property
    def lower(self) -> Value:
        """The infimum of the accepted signals."""
        return _value(self._lower)

    @property
    def upper(self) -> Value:
        """The monotone upper limit, or the raw one if `monotone` is false."""
        return _value(self._upper)

    @property
    def raw_upper(self) -> Value:
        """The supremum of the signals accepted at this background."""
        return _value(self._raw_upper)

    @property
    def minus(self) -> Value:
        """How far the lower limit lies below the best fit, max(0, n − b) for a count."""
        return _value(self._minus)

    @property
    def plus(self) -> Value:
        """How far the upper limit lies above the best fit, max(0, n − b) for a count."""
        return _value(self._plus)

    def __iter__(self) -> Iterator[Value]:
        return iter((self.lower, self.upper))

    def __contains__(self, mu: object) -> bool:
        if isinstance(mu, float) and not math.isfinite(mu):
            return False
        if hasattr(mu, "_mpf_"):  # It may be a limit itself, and smaller than any allowed input.
            return bool(self.lower <= mu <= self.upper)
        signal = inputs.real("mu", mu, binary=self.digits is None)
        return not self.is_empty and exactly(self.lower) <= signal <= exactly(self.upper)

    def __str__(self) -> str:
        return interval_text(limit_texts(self, self.digits))

    def __format__(self, spec: str) -> str:
        return f"[{float(self.lower):{spec}}, {float(self.upper):{spec}}]" if spec else str(self)


@dataclass(frozen=True, repr=False)
class Interval(Ends):
    """A confidence interval for the signal, with the inputs that gave it.

    It unpacks as `lower, upper`, and `mu in interval` means lower ≤ mu ≤ upper. From the oracle
    the limits are mpf; from `fcexact.fast` they are floats, and `digits` is None. `method`
    names the construction, and `sigma` is the background's uncertainty if that has one.
    """

    n: int
    b: Fraction | float
    cl: Level | float
    digits: int | None
    monotone: bool
    _lower: Stored
    _upper: Stored
    _raw_upper: Stored
    _minus: Stored
    _plus: Stored
    method: str = "fc"
    sigma: Fraction | None = None
    _second: str = "b"
    _others: tuple[tuple[str, Fraction], ...] = ()  # The parameters other than `b_sigma`.
    _rational: tuple[Fraction | None, ...] = field(default=(None, None), compare=False)

    def _cells(self) -> dict[str, str]:
        cells = {name: input_text(getattr(self, name)) for name in ("n", "b", "cl")}
        cells = {self._second if name == "b" else name: text for name, text in cells.items()}
        texts = limit_texts(self, self.digits)
        if self.method == "fc":
            return cells | texts | {"monotone": str(self.monotone)}
        del texts["raw_upper"]
        if self.sigma is not None:
            cells["sigma"] = input_text(self.sigma)
        cells |= {name: input_text(value) for name, value in self._others}
        return cells | texts | {"method": self.method}


def limit_texts(result: Ends, digits: int | None) -> dict[str, str]:
    """The limits by name, with `minus` and `plus` if the two ends print alike."""
    texts = {name: value_text(getattr(result, name), digits) for name in LIMITS}
    if texts["lower"] == texts["upper"] not in ("0", "nan"):
        texts |= {name: value_text(getattr(result, name), digits) for name in ("minus", "plus")}
    return texts


def interval_text(texts: Mapping[str, object], pair: str = "[{lower}, {upper}]") -> str:
    """The two ends from `limit_texts`, and their distances from the best fit if it gave those."""
    if texts["lower"] == "nan":
        return "empty"
    distances = " (best fit -{minus} +{plus})".format_map(texts) if "minus" in texts else ""
    # A distance is negative if the best fit is outside the interval, as Giunti's can leave it.
    return pair.format_map(texts) + distances.replace("--", "+").replace("+-", "-")


@dataclass(frozen=True, repr=False)
class Acceptance(Shown):
    """The counts n1 … n2 accepted at one signal. It unpacks as `n1, n2, probability`."""

    n1: int
    n2: int
    digits: int | None
    _probability: Stored

    @property
    def probability(self) -> Value:
        """The probability of those counts together, which is at least CL."""
        return _value(self._probability)

    def __iter__(self) -> Iterator[Value]:
        return iter((self.n1, self.n2, self.probability))

    def _cells(self) -> dict[str, str]:
        probability = value_text(self.probability, self.digits)
        return {"n1": str(self.n1), "n2": str(self.n2), "probability": probability}


class Piece(NamedTuple):
    """A closed piece of an accepted set. Unlike a plain tuple of mpf, it pickles whole."""

    start: Mpf
    end: Mpf

    def __reduce__(self) -> tuple[Any, ...]:
        return piece, tuple(map(multiprecision.from_mpf, self))


def piece(start: Dyadic, end: Dyadic) -> Piece:
    """The piece with these ends. Pickles refer to this function by name."""
    return Piece(multiprecision.to_mpf(start), multiprecision.to_mpf(end))
