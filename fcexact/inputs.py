"""Users' numbers, read exactly. Sizes are checked before any large number is built."""

import functools
import math
import numbers
import re
from collections.abc import Hashable, Mapping, Sequence, Sized
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias

from fcexact import multiprecision, notation, units
from fcexact.errors import InputError, RangeError, option
from fcexact.notation import MAX_INPUT_DIGITS

Number: TypeAlias = SupportsFloat | str

MAX_DIGITS = 1000
_MAX_EXPONENT = 1000
_LARGEST = 10**_MAX_EXPONENT
_SMALLEST = Fraction(1, _LARGEST)
_TOO_LONG = 10**MAX_INPUT_DIGITS
_ORDINARY = 2**64  # A numerator and denominator below this are within every limit.
_LEVEL_MARGIN = Fraction(1, 10**300)

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*+)\.?(\d*+)(?:[eE]([+-]?)(\d++))?", re.ASCII)
_QUOTIENT = re.compile(r"([+-]?\d++)/(\d++)", re.ASCII)
_LEVEL_UNIT = re.compile(r"(%|sigma|σ)(?: ?c\.?l\.?)?$", re.IGNORECASE)
_GROUPING = re.compile(r"(?<=\d)_(?=\d)")
_PLUS_MINUS = re.compile(r"\+/?[-−]|±")
_SLIPS = {
    r"[1-9]\d{0,2}(,\d{3})+": "; write thousands with no comma, and decimals with a point",
    r"\d*+,\d++": "; write decimals with a point",
    r"[\d.]++ ?[-\u2013] ?[\d.]++": "; where a list is taken, a range is written START:STOP",
    rf"[\d.]++ ?({_PLUS_MINUS.pattern}).*": "; an error cannot be given like that here",
}


class _Default(int):
    """A default that can be told from the same number given by a user."""


NO_B = _Default(0)


@dataclass(frozen=True)
class Sigma:
    """The two-sided confidence level erf(z/√2), which no fraction can hold."""

    z: Fraction

    def __str__(self) -> str:
        return f"{notation.verbatim(self.z)}sigma"

    def __float__(self) -> float:
        return math.erf(self.z / math.sqrt(2))

    def complement(self) -> float:
        """1 − CL, without cancellation."""
        return math.erfc(self.z / math.sqrt(2))


Level: TypeAlias = Fraction | Sigma


def quote(value: object) -> str:
    """A value as an error message shows it: on one line, and shortened if it is long."""
    try:
        text = str(value) if isinstance(value, numbers.Real) else repr(value)
    except ValueError:  # Python does not print integers of more than 4,300 digits.
        text = f"<a very long {type(value).__name__}>"
    return shorten(text).replace("\n", " ")


def shorten(text: str) -> str:
    """Text cut in the middle, if need be, to fit in a message."""
    return text if len(text) <= 60 else f"{text[:36]}...{text[-20:]}"


def joined(words: Sequence[str], last: str = "and") -> str:
    """Words as a list in a sentence."""
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def with_error(
    value: object, keywords: Mapping[str, object], name: str = "b", error: str = "b_sigma"
) -> tuple[object, dict[str, object]]:
    """A value and the keywords, with its error moved to them if it was typed as "2+-0.5"."""
    parts = _PLUS_MINUS.split(value, 1) if isinstance(value, str) else []
    if len(parts) < 2:
        return value, {**keywords}
    if keywords.get(error) is not None:
        raise InputError(f"{name} = {quote(value)} has its own error; leave out {option(error)}")
    return parts[0], {**keywords, error: parts[1]}


def real(name: str, value: object, *, binary: bool = False) -> Fraction:
    """Any number. A float is the decimal that it prints as or, with `binary`, its exact value."""
    if type(value) is int and abs(value) < _ORDINARY:
        return Fraction(value)
    try:
        return _within_limits(_read(value, binary))
    except InputError as error:
        raise type(error)(f"{name} = {quote(value)} {error}") from None


def mean(name: str, value: object, *, binary: bool = False) -> Fraction:
    """A signal or a background."""
    number = real(name, value, binary=binary)
    if number.numerator < 0:
        raise InputError(f"{name} = {quote(value)} is negative; it must be 0 or more")
    return number


def count(value: object, name: str = "n") -> int:
    """An observed number of events."""
    if type(value) is int and 0 <= value < _ORDINARY:
        return value
    number = mean(name, value)
    if number.denominator != 1:
        raise InputError(f"{name} = {quote(value)} is not a whole number; counts are whole")
    return number.numerator


def level(value: object, *, binary: bool = False) -> Level:
    """A confidence level: a number, or text such as "90%" or "5sigma"."""
    return (_kept_level if type(value) in (float, str) else _level)(value, binary)


def _level(value: object, binary: bool) -> Level:
    text = str(value).strip() if isinstance(value, str | Sigma) else ""
    unit = _LEVEL_UNIT.search(text)
    try:
        number = _within_limits(_read(text[: unit.start()] if unit else value, binary))
        if unit is None:
            return _probability(number, suggest=True)
        return _probability(number / 100, suggest=False) if unit[1] == "%" else _sigma(number)
    except InputError as error:
        raise type(error)(f"cl = {quote(value)} {error}") from None


_kept_level = functools.lru_cache(maxsize=32)(_level)  # Calls in a loop repeat their level.


def digits(value: object) -> int:
    """A number of significant digits."""
    return whole("digits", value, 1, MAX_DIGITS)


def whole(name: str, value: object, least: int, most: int) -> int:
    """A whole number that sets how much is computed."""
    if type(value) is int and least <= value <= most:
        return value
    number = real(name, value)
    if number.denominator != 1 or number < least:
        raise InputError(f"{name} = {quote(value)} must be a whole number, {least} or more")
    if number > most:
        raise RangeError(f"{name} = {quote(value)} is too many; ask for {most} or fewer")
    return number.numerator


def flag(name: str, value: object) -> bool:
    """True or False. Text such as "false" would otherwise count as true."""
    if type(value) is bool:
        return value
    if isinstance(value, Hashable) and value in (True, False):
        return bool(value)
    raise InputError(f"{name} = {quote(value)} must be True or False")


# The functions below raise the end of a sentence; those above put the name and value before it.


def _probability(number: Fraction, *, suggest: bool) -> Fraction:
    if not 0 < number < 1:
        problem = "must lie strictly between 0 and 1"
        if suggest and 1 < number < 100:
            share, percent = (shorten(notation.verbatim(x)) for x in (number / 100, number))
            problem += f"; did you mean {share} or {percent}%?"
        raise InputError(problem)
    if min(number, 1 - number) <= _LEVEL_MARGIN:
        raise _too_extreme()
    return number


def _sigma(z: Fraction) -> Sigma:
    if z <= 0:
        raise InputError("must be a positive number of sigmas")
    sigma = Sigma(z)
    if z > 38 or min(float(sigma), sigma.complement()) <= _LEVEL_MARGIN:
        raise _too_extreme()
    return sigma


def _read(value: object, binary: bool) -> Fraction:
    if type(value) is Fraction:
        return value
    if type(value) is float and not binary and math.isfinite(value):
        return Fraction(*Decimal(repr(value)).as_integer_ratio())
    bare, factor = units.split(value)
    number = _read_bare(bare, binary)
    return number if factor == 1 else number * factor


def _read_bare(value: object, binary: bool) -> Fraction:
    if isinstance(value, bool) or type(value).__name__ == "timedelta64":  # Both pass for integers.
        raise InputError("is not a number")
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal):
        return _read_text(str(value).strip())
    if hasattr(value, "_mpf_"):
        return _read_mpf(value)
    if isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
        if binary and math.isfinite(value):
            return Fraction(*value.as_integer_ratio())
        return _read_text(float.__repr__(value) if isinstance(value, float) else str(value))
    if isinstance(value, Sized) and not isinstance(value, bytes):
        if getattr(value, "ndim", 1) == 0:
            return _read(_only_element(value), binary)
        raise InputError("is not a number; for arrays use fcexact.fast.intervals, or fcexact.grid")
    raise InputError("is not a number; give an int, float, str, Decimal, Fraction or mpf")


def _only_element(array: object) -> object:
    """Of an array with no axes. Indexing a masked one, or a quantity, would give another."""
    import numpy as np

    if units.mask_of(array) is not None:
        raise InputError("is masked; drop or fill the masked elements first")
    return np.asarray(array)[()]


def _read_text(text: str) -> Fraction:
    text = _GROUPING.sub("", text.replace("−", "-"))
    if match := _QUOTIENT.fullmatch(text):
        if max(map(len, match.groups())) > MAX_INPUT_DIGITS + _MAX_EXPONENT + 1:
            raise _too_long()
        numerator, denominator = (int(Decimal(part)) for part in match.groups())
        if not denominator:
            raise InputError("divides by zero")
        return Fraction(numerator, denominator)
    match = _DECIMAL.fullmatch(text)
    if match is None:
        hint = next((hint for slip, hint in _SLIPS.items() if re.fullmatch(slip, text)), "")
        raise InputError(f"is not a finite number{hint}")
    sign, wholes, decimals, power_sign, power = match.groups("")
    figures = (wholes + decimals).lstrip("0")
    if not figures:
        return Fraction(0)
    power = power.lstrip("0") or "0"
    if len(power) > 18:  # No text is long enough for its figures to make up for such an exponent.
        raise _out_of_range()
    magnitude = int(power_sign + power) - len(decimals) + len(figures) - 1
    if abs(magnitude) > _MAX_EXPONENT:
        raise _out_of_range()
    figures = figures.rstrip("0")
    if len(figures) > MAX_INPUT_DIGITS:
        raise _too_long()
    return Fraction(Decimal(f"{sign}{figures}e{magnitude - len(figures) + 1}"))


def _read_mpf(value: object) -> Fraction:
    if hasattr(value, "func"):  # A constant such as mpmath.pi, which follows the global precision.
        raise InputError("has no fixed value; give its digits")
    try:
        mantissa, exponent = multiprecision.from_mpf(value)
    except ValueError:
        raise InputError("is not a finite number") from None
    if abs(mantissa.bit_length() + exponent) > _LARGEST.bit_length() + 1:
        raise _out_of_range()
    if abs(mantissa) >= _TOO_LONG:
        raise _too_long()
    return multiprecision.to_fraction((mantissa, exponent))


def _within_limits(number: Fraction) -> Fraction:
    if abs(number.numerator) < _ORDINARY and number.denominator < _ORDINARY:
        return number
    if number and not _SMALLEST <= abs(number) <= _LARGEST:
        raise _out_of_range()
    if abs(number.numerator) >= _TOO_LONG:
        raise _too_long()
    return number


def _out_of_range() -> RangeError:
    return RangeError(f"is out of range; use 0, or 1e-{_MAX_EXPONENT} to 1e{_MAX_EXPONENT}")


def _too_long() -> RangeError:
    return RangeError(f"has more than {MAX_INPUT_DIGITS} significant digits; round it first")


def _too_extreme() -> RangeError:
    return RangeError("is within 1e-300 of 0 or 1; use a less extreme level (37sigma at most)")
