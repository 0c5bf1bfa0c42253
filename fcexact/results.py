"""Result objects. They keep integers and floats inside, so copies and pickles lose nothing."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeAlias, cast

from fcexact import inputs, multiprecision, notation
from fcexact.errors import InputError
from fcexact.inputs import Level, Sigma
from fcexact.multiprecision import Dyadic, Mpf
from fcexact.records import DISTANCES, Record, interval_record

Stored: TypeAlias = Dyadic | float | None  # None is a limit of an empty interval
Value: TypeAlias = Mpf | float  # an mpf from the oracle, a float from `fcexact.fast`

if TYPE_CHECKING:  # Before Python 3.13, only a type checker can give a default.
    from typing_extensions import TypeVar

    _Value = TypeVar("_Value", Mpf, float, default=Mpf)
else:
    from typing import TypeVar

    _Value = TypeVar("_Value")

LIMITS = ("lower", "upper", "raw_upper")
FLOAT_DIGITS = 17  # Enough to parse back to the same float.


def _value(stored: Stored) -> Any:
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


def formatted(value: Fraction, is_exact: bool, digits: int, spec: str) -> str:
    """A result in a format for floats, correctly rounded, or a refusal if it has too few digits."""
    shown = notation.as_specified(value, spec)
    if value and not is_exact:
        needed = len(shown.as_tuple().digits)
        # A stored result prints rightly to `digits` digits, and is good to three more.
        is_carried = shown.adjusted() > notation.rounded(value, digits + 3).adjusted()
        error = abs(value) / 10 ** (digits + 3) if needed < digits or is_carried else 0
        if any(notation.as_specified(value + x, spec) != shown for x in (-error, error)):
            needed = digits + 10
        if needed > digits:
            raise InputError(
                f"the format {spec!r} needs more than this result's {digits} digits; "
                f"ask for digits={needed}"
            )
    return notation.formatted(shown, spec)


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


class BaseInterval(Shown, Generic[_Value]):
    """What every kind of interval does with its limits."""

    digits: int | None
    _lower: Stored
    _upper: Stored
    _raw_upper: Stored
    _minus: Stored
    _plus: Stored
    _rational: tuple[Fraction | None, ...]  # The two limits, where they are known to be fractions.

    @property
    def is_empty(self) -> bool:
        """Whether no signal is accepted, which makes every limit NaN."""
        return self._lower is None

    @property
    def lower(self) -> _Value:
        """The infimum of the accepted signals."""
        return cast("_Value", _value(self._lower))

    @property
    def upper(self) -> _Value:
        """The monotone upper limit, or the raw one if `monotone` is false."""
        return cast("_Value", _value(self._upper))

    @property
    def raw_upper(self) -> _Value:
        """The supremum of the signals accepted at this background."""
        return cast("_Value", _value(self._raw_upper))

    @property
    def minus(self) -> _Value:
        """How far the lower limit lies below the best fit, max(0, n − b) for a count."""
        return cast("_Value", _value(self._minus))

    @property
    def plus(self) -> _Value:
        """How far the upper limit lies above the best fit, max(0, n − b) for a count."""
        return cast("_Value", _value(self._plus))

    def __iter__(self) -> Iterator[_Value]:
        return iter((self.lower, self.upper))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int) -> _Value:
        return (self.lower, self.upper)[index]

    def __contains__(self, mu: object) -> bool:
        if self.is_empty or (isinstance(mu, float) and not math.isfinite(mu)):
            return False
        if hasattr(mu, "_mpf_"):  # It may be a limit itself, and smaller than any allowed input.
            return bool(self.lower <= cast("Any", mu) <= self.upper)
        signal = inputs.real("mu", mu, binary=self.digits is None)
        return self._end(0) <= signal <= self._end(1)

    def __str__(self) -> str:
        return interval_text(limit_texts(self, self.digits))

    def __format__(self, spec: str) -> str:
        if self.is_empty or not notation.is_for_numbers(spec):
            return str(self) if self.is_empty else format(str(self), spec)
        return f"[{self._formatted(0, spec)}, {self._formatted(1, spec)}]"

    def _end(self, index: int) -> Fraction:
        known = self._rational[index]
        return exactly(self[index]) if known is None else known

    def _formatted(self, index: int, spec: str) -> str:
        if self.digits is None:
            return format(self[index], spec)
        return formatted(self._end(index), self._rational[index] is not None, self.digits, spec)


@dataclass(frozen=True, repr=False)
class Interval(BaseInterval[_Value]):
    """A confidence interval for the signal, with the inputs that gave it.

    It behaves as the pair `lower, upper`, and `mu in interval` means lower ≤ mu ≤ upper. A format
    such as f"{interval:.2f}" rounds each end correctly, or raises `InputError` if there are too
    few digits for that.

    Attributes
    ----------
    lower, upper, raw_upper, minus, plus : mpf or float
        Floats come from `fcexact.fast` and `fcexact.paper`, and then `digits` is None.
    n, b, cl, digits, monotone
        The inputs. One that took b's place, such as `total`, is in `b` and under its own name.
    method : str
        The construction. Its parameters are attributes too, and `sigma` is `b_sigma` or None.

    Examples
    --------
    >>> import fcexact
    >>> result = fcexact.interval(6, 3)
    >>> f"{result:.2f}", 0 in result, round(float(result[1]), 4)
    ('[0.15, 8.47]', False, 8.4693)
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
    _float_engine: str = field(default="fast", compare=False)

    def as_dict(self) -> Record:
        """The record that `fcexact interval --format json` prints."""
        digits = self.digits or FLOAT_DIGITS
        return interval_record(
            self._case(),
            "monotone" if self.monotone else "raw",
            self.method,
            {name: input_text(value) for name, value in self._parameters().items()},
            "exact" if self.digits else self._float_engine,
            {"digits": digits},
        ) | limit_texts(self, digits)

    if not TYPE_CHECKING:  # A type checker would take any misspelt attribute for one of these.

        def __getattr__(self, name: str) -> Fraction | float:
            if name == self._second != "b":
                return self.b
            if name in self._parameters():
                return self._parameters()[name]
            raise AttributeError(f"'Interval' object has no attribute {name!r}")

    def _case(self) -> dict[str, str]:
        given = {"n": self.n, self._second: self.b, "cl": self.cl}
        return {name: input_text(value) for name, value in given.items()}

    def _parameters(self) -> dict[str, Fraction]:
        return ({} if self.sigma is None else {"b_sigma": self.sigma}) | dict(self._others)

    def _cells(self) -> dict[str, str]:
        given = (("sigma", self.sigma), *self._others)
        cells = self._case() | {name: input_text(x) for name, x in given if x is not None}
        cells |= limit_texts(self, self.digits)
        if self.method == Interval.method:
            return cells | {"monotone": str(self.monotone)}
        del cells["raw_upper"]
        return cells | {"method": self.method}


def limit_texts(result: BaseInterval[Any], digits: int | None) -> dict[str, str]:
    """The limits by name, with `minus` and `plus` if the two ends print alike."""
    texts = {name: value_text(getattr(result, name), digits) for name in LIMITS}
    if texts["lower"] == texts["upper"] not in ("0", "nan"):
        texts |= {name: value_text(getattr(result, name), digits) for name in DISTANCES}
    return texts


def interval_text(texts: Mapping[str, object], pair: str = "[{lower}, {upper}]") -> str:
    """The two ends from `limit_texts`, and their distances from the best fit if it gave those."""
    if texts["lower"] == "nan":
        return "empty"
    distances = " (best fit -{minus} +{plus})".format_map(texts) if "minus" in texts else ""
    # A distance is negative if the best fit is outside the interval, as Giunti's can leave it.
    return pair.format_map(texts) + distances.replace("--", "+").replace("+-", "-")


@dataclass(frozen=True, repr=False)
class Acceptance(Shown, Generic[_Value]):
    """The counts n1 … n2 accepted at one signal. It unpacks as `n1, n2, probability`."""

    n1: int
    n2: int
    digits: int | None
    _probability: Stored

    @property
    def probability(self) -> _Value:
        """The probability of those counts together, which is at least CL."""
        return cast("_Value", _value(self._probability))

    def __iter__(self) -> Iterator[Any]:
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
