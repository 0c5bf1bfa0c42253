"""Rational numbers as decimal text. Rounding is exact, and half to even."""

import decimal
import re
from decimal import Decimal
from fractions import Fraction

MAX_INPUT_DIGITS = 2000

_NUMBER_FORMAT = re.compile(r"(?:\.(\d+))?([eEfFgG%]?)$")
_NATIVE_DIGITS = 15  # A float keeps these, so it can print them in its own style.


def _context(digits: int) -> decimal.Context:
    # Every field is given, because the defaults belong to the user's program.
    return decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, 0, 0, [], []
    )


def rounded(value: Fraction, digits: int) -> Decimal:
    """The nearest number with this many significant digits."""
    return quotient(value.numerator, value.denominator, digits)


def quotient(numerator: int, denominator: int, digits: int) -> Decimal:
    """The same for a fraction that need not be in its lowest terms."""
    return _context(digits).divide(Decimal(numerator), Decimal(denominator))


def significant(value: Fraction, digits: int) -> str:
    """Text with exactly this many significant digits. Zero is "0".

    >>> significant(Fraction(5, 4), 2), significant(Fraction(5, 4), 5)
    ('1.2', '1.2500')
    """
    if not value:
        return "0"
    context, number = _context(digits), rounded(value, digits)
    last_place = Decimal((0, (1,), number.adjusted() - digits + 1))
    return context.to_sci_string(context.quantize(number, last_place))


def fixed(value: Fraction, decimals: int) -> str:
    """Text with exactly this many decimal places.

    >>> fixed(Fraction(1, 8), 2)
    '0.12'
    """
    sign, figures, _ = Decimal(round(value * 10**decimals)).as_tuple()
    return f"{Decimal((sign, figures, -decimals)):f}"


def is_for_numbers(spec: str) -> bool:
    """Whether a format such as ".2f" says how to round, and is not only a width."""
    return any(_number_format(spec))


def as_specified(value: Fraction, spec: str) -> Decimal:
    """The value, rounded as a format for floats says, with every digit that it would show."""
    precision, kind = _number_format(spec)
    places = int(precision or 6)
    if kind in ("f", "%"):
        return Decimal(fixed(value, places + 2 * (kind == "%")))
    return Decimal(significant(value, max(places + (kind == "e"), 1)))


def formatted(value: Decimal, spec: str) -> str:
    """The text of what `as_specified` gave."""
    is_native = len(value.as_tuple().digits) <= _NATIVE_DIGITS and abs(value.adjusted()) < 300
    return format(float(value) if is_native else value, spec)


def _number_format(spec: str) -> tuple[str, str]:
    match = _NUMBER_FORMAT.search(spec)
    return (match[1] or "", match[2].lower()) if match else ("", "")


def verbatim(value: Fraction | int) -> str:
    """Text that parses back to exactly this number.

    >>> verbatim(Fraction(9, 10)), verbatim(Fraction(1, 3)), verbatim(10**400)
    ('0.9', '1/3', '1e+400')
    """
    numerator, denominator = Decimal(value.numerator), Decimal(value.denominator)
    context = _context(MAX_INPUT_DIGITS)
    number = context.normalize(context.divide(numerator, denominator))
    if context.flags[decimal.Inexact]:
        return f"{numerator}/{denominator}"
    return f"{number:f}" if -7 < number.adjusted() < 16 else context.to_sci_string(number)
