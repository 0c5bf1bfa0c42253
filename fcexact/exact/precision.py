"""The precision policy: the only code that chooses a working precision.

Everything else is written for whatever precision it is given, and adds only the bits that its own
formula is known to cancel. A real number is a function from a precision to a ball that holds the
number, and it is evaluated at rising precision until the ball answers the question asked of it.
"""

import functools
import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias, TypeVar

from fcexact import notation
from fcexact.errors import PrecisionError
from fcexact.exact.ball import Ball, Undecided, exp, log
from fcexact.multiprecision import Dyadic, to_fraction

Real: TypeAlias = Callable[[int], Ball]
Rational: TypeAlias = Fraction | int
_Answer = TypeVar("_Answer")

# Guard bits start at a size that settles nearly every comparison at once, and double. The cap
# leaves room for the deepest cancellation that inputs can cause: a fraction of 2,000 digits can
# come within 1e-4000 of a jump, and a limit there can be the square of that, 27,000 bits down.
FIRST_GUARD_BITS = 64
MAX_GUARD_BITS = 1 << 16

# Results have this many bits beyond their digits: enough to leave thousands of binary numbers
# between two printed values, and few enough that `mpmath.nstr` converts them without truncating.
_SPARE_BITS = 16

# Whatever `digits` is, a result gets turned into a float, and shown by mpmath's `str` and `repr`.
_FLOAT_BITS, _STR_DIGITS, _REPR_DIGITS = 53, 15, 17

# A real that may be a rational is taken to be it, if they agree to this many further bits.
_AGREED_BITS = 1000

# Past this binary exponent a number is scaled by a power of ten instead of being written out.
# It is beyond every exact rational result, for which a scaling's own error could hide a tie.
_EXPANDABLE = 20_000


def zero(bits: int) -> Ball:
    """The real number that is known to be exactly 0."""
    return Ball(0, 0, 0, bits)


def real(number: Real | Fraction) -> Real:
    """A fraction as a real number. A real number is returned as it is."""
    return number if callable(number) else lambda bits: Ball.of(number, bits)


def remembered(number: Real) -> Real:
    """The same number, computed once at each precision. (`functools.cache` is slow to set up.)"""
    balls: dict[int, Ball] = {}
    return lambda bits: balls.get(bits) or balls.setdefault(bits, number(bits))


def size_of(*numbers: Fraction | int) -> int:
    """The bits that a mean as large as these spends before its binary point."""
    return max(map(math.floor, numbers)).bit_length()


def escalate(attempt: Callable[[int], _Answer], size: int, length: int = 0) -> _Answer:
    """The answer at the first working precision at which `attempt` does not raise `Undecided`.

    The precision is the size of the inputs, plus the length of the result, plus guard bits.
    """
    guard = FIRST_GUARD_BITS
    while True:
        try:
            return attempt(size + length + guard)
        except Undecided:
            if guard == MAX_GUARD_BITS:
                raise PrecisionError(
                    f"{guard} guard bits cannot settle the answer: the inputs lie too close to a "
                    "jump, or the result too close to a rounding boundary"
                ) from None
            # At a large mean, things that are close are as a rule closer by a factor of √mean.
            guard = min(2 * guard + size // 2, MAX_GUARD_BITS)


def signed(number: Real, size: int, length: int = 0) -> Ball:
    """A ball for a number whose sign it shows. The caller must have ruled out zero."""

    def attempt(bits: int) -> Ball:
        ball = number(bits)
        if ball.holds_zero():
            raise Undecided
        return ball

    return escalate(attempt, size, length)


def exceeds(left: Real, right: Real, size: int, length: int = 0) -> bool:
    """Whether left > right. The caller must have ruled out a tie."""
    return signed(lambda bits: left(bits) - right(bits), size, length).is_positive()


@functools.cache
def settled_bits(digits: int) -> int:
    """The length of a result's mantissa."""
    return int(max(digits, _STR_DIGITS) * math.log2(10)) + _SPARE_BITS


# A number that will be settled is compared at the length of a result of the default 30 digits.
# That costs little more than the shortest length, and as a rule spares computing the number twice.
USUAL_LENGTH = settled_bits(30)


def settle(
    number: Real | Fraction, digits: int, size: int, rationals: Sequence[Fraction] = ()
) -> Dyadic:
    """A binary number that stands for a non-negative real to `digits` significant digits.

    It is the nearest one of its length that safely rounds as the real does: to `digits`, to the
    digits that mpmath prints, and to a float. So it depends on the real and on `digits` alone, and
    equal reals give equal results.

    No precision can round a ball around a rational that lies on a boundary. `rationals` are those
    that the real may be, and none of them may lie on a boundary at `digits` itself.
    """
    if number is zero or not number:
        return 0, 0
    length = settled_bits(digits)

    def attempt(bits: int) -> Dyadic:
        if not callable(number):
            return _representative(number, number, 0, length, digits, bits)
        ball = number(bits)
        for rational in rationals:
            gap = ball - rational
            if gap.holds_zero() and gap.magnitude() < ball.magnitude() - length - _AGREED_BITS:
                return settle(rational, digits, size)
        low, high = ball.mid - ball.rad, ball.mid + ball.rad
        return _representative(low, high, ball.exp, length, digits, bits)

    return escalate(attempt, size, length)


def _representative(
    low: Rational, high: Rational, exponent: int, length: int, digits: int, bits: int
) -> Dyadic:
    """`settle` for a real between low × 2^exponent and high × 2^exponent."""
    if low == high == 0:
        return 0, 0
    if low <= 0:
        raise Undecided
    mantissa, shift = _nearest(low, length)
    if (mantissa, shift) != _nearest(high, length):
        raise Undecided
    if _is_clear(mantissa, shift + exponent, max(digits, _REPR_DIGITS)):
        return mantissa, shift + exponent
    if low == high and low == to_fraction((mantissa, shift)):
        return mantissa, shift + exponent
    small, large, _ = _decimal_scale(exponent, bits)

    def roundings(value: Rational, scale: Fraction) -> tuple[Dyadic | Decimal, ...]:
        decimals = (notation.rounded(value * scale, d) for d in (digits, _STR_DIGITS, _REPR_DIGITS))
        return _nearest(value, _FLOAT_BITS), *decimals

    def rounded(low: Rational, high: Rational) -> tuple[Dyadic | Decimal, ...]:
        if (found := roundings(low, small)) != roundings(high, large):
            raise Undecided
        return found

    wanted = rounded(low, high)
    for candidate in (mantissa + move for move in (0, 1, -1, 2, -2)):
        # Half a unit clear of a boundary, where a printer's rule for ties would decide a digit.
        sides = (to_fraction((2 * candidate + side, shift - 1)) for side in (-1, 1))
        if all(rounded(value, value) == wanted for value in sides):
            return candidate, shift + exponent
    # The real lies between a decimal and a binary boundary, which are too close for this length.
    return _representative(low, high, exponent, length + _SPARE_BITS, digits, bits)


def _is_clear(mantissa: int, exponent: int, digits: int) -> bool:
    """A quick proof that no boundary is within half a unit, at up to `digits` or between floats.

    Every decimal boundary is a multiple of half the last place at `digits`.
    """
    length = mantissa.bit_length()
    half = 1 << length - _FLOAT_BITS - 1
    if abs(exponent) > _EXPANDABLE or mantissa % (2 * half) == half:
        return False
    # The number is at least 10^decade: within `_EXPANDABLE`, 0.30103 errs by under 0.001 decades.
    decade = ((length + exponent - 1) * 30103 - 100) // 100_000
    places = digits - 1 - decade
    if exponent < 0 <= places:  # The usual case, with no division.
        unit: int = 10**places
        return ((2 * mantissa + 1) * unit) & ((1 << -exponent) - 1) > 2 * unit
    up: int = 10 ** max(places, 0) << max(exponent, 0)
    down: int = 10 ** max(-places, 0) << max(-exponent, 0)
    return (2 * mantissa + 1) * up % down > 2 * up


def _nearest(value: Rational, length: int) -> Dyadic:
    """The nearest number with a mantissa of exactly `length` bits; the even one, if two are."""
    numerator, denominator = value.as_integer_ratio()
    shift = numerator.bit_length() - denominator.bit_length() - length
    if shift < 0:
        numerator <<= -shift
    else:
        denominator <<= shift
    if numerator >= denominator << length:
        shift, denominator = shift + 1, 2 * denominator
    mantissa, rest = divmod(numerator, denominator)
    mantissa += 2 * rest + mantissa % 2 > denominator
    return (mantissa >> 1, shift + 1) if mantissa >> length else (mantissa, shift)


def in_decades(settled: Dyadic) -> tuple[Fraction, int]:
    """A settled number as a fraction times a power of ten, near enough to round as it does."""
    mantissa, exponent = settled
    scale, _, decades = _decimal_scale(exponent, mantissa.bit_length() + FIRST_GUARD_BITS)
    return mantissa * scale, decades


def _decimal_scale(exponent: int, bits: int) -> tuple[Fraction, Fraction, int]:
    """Bounds on 2^exponent over a power of ten, which changes no significant digit; that power."""
    if abs(exponent) <= _EXPANDABLE + bits:
        scale = to_fraction((1, exponent))
        return scale, scale, 0
    bits += exponent.bit_length()
    logarithm, ten = log(Ball.of(2, bits)) * exponent, log(Ball.of(10, bits))
    decades, _ = (logarithm / ten).in_units(0)
    ball = exp(logarithm - ten * decades)
    small, large = (to_fraction((ball.mid + error, ball.exp)) for error in (-ball.rad, ball.rad))
    return small, large, decades
