"""What a Python function returned or raised, as an answer."""

import itertools
import numbers
import sysconfig
import traceback
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from fcexact import inputs, multiprecision, notation
from fcexact.audit.answers import Answer, Case, Cause, Why, described, printable
from fcexact.audit.arguments import Arguments
from fcexact.audit.reading.numbers import plain_number
from fcexact.errors import InputError

EXPRESSION = "<expression>"  # The file name of a user's expression, in a traceback.

_LEAST_DIGITS = 60  # Kept of a limit that is a fraction or an mpf. A longer one keeps its own.
_MOST_BITS = 10_000  # Of a limit's size, up or down. Every input and its digits fit well within.
_DEEPEST = 3  # Of arrays within arrays.
_OURS = str(Path(__file__).parents[1])
_RUNNING = str(Path(__file__).with_name("running"))


def returned(case: Case, arguments: Arguments, result: object) -> Answer:
    """Numbers may be wrapped in arrays, as when each limit is an array of one element."""
    try:
        found = [_limit(value) for value in itertools.islice(_flattened(result, _DEEPEST), 4)]
    except (TypeError, ValueError, OverflowError):
        found = []
    if answer := arguments.answer(case, found):
        return answer
    detail = f"it returned {printable(inputs.quote(result))}, not {arguments.wanted}"
    return Answer(case, trouble=Why(Cause.UNREADABLE, detail))


def raised(case: Case, error: BaseException) -> Answer:
    """The answer of a function that raised this."""
    return Answer(case, trouble=Why(Cause.CRASH, f"it raised {failure(error)}"))


def failure(error: BaseException) -> str:
    """An error, and the last line of the user's own code that it passed through, if any."""
    frames = [each for each in _frames(error) if Path(each.filename).is_file()]
    if not frames and isinstance(error, InputError):
        return str(error)
    libraries = (_OURS, *(sysconfig.get_path(name) for name in ("stdlib", "purelib")))
    own = [each for each in frames if not each.filename.startswith(libraries)]
    frames = own if own or isinstance(error, ImportError | SyntaxError) else frames
    where = "".join(f", at {place(each.filename, each.lineno or 0)}" for each in frames[-1:])
    return described(error) + where


def _frames(error: BaseException) -> list[traceback.FrameSummary]:
    """Those below the code that makes the call."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    return [each for each in frames if not each.filename.startswith((_RUNNING, EXPRESSION))]


def place(file: str, line: int) -> str:
    """A line of a subject's source."""
    return f"{printable(Path(file).name, 60)}, line {line}"


def is_refused(error: BaseException) -> bool:
    """Whether the fault is the call's or the environment's, and so not the case's."""
    is_at_the_call = isinstance(error, TypeError) and not _frames(error)
    return isinstance(error, ImportError) or (is_at_the_call and "argument" in str(error))


def _flattened(value: object, depth: int) -> Iterator[object]:
    is_scalar = getattr(value, "ndim", None) == 0 or isinstance(value, str | bytes | dict | set)
    if is_scalar or not depth or not isinstance(value, Iterable):
        yield value
        return
    for item in itertools.islice(value, 4):
        yield from _flattened(item, depth - 1)


def _limit(value: Any) -> Decimal | None:
    """With every digit that it holds, but for a float, which has those that it prints."""
    if value is None:
        return None
    if isinstance(value, bool | bytes):
        raise TypeError(value)
    number = plain_number(str(value).strip()) if isinstance(value, str | Decimal) else None
    if number is not None:
        return number
    exact = _fraction(value)
    if exact is None:  # Such as a float, or an array with no dimensions.
        return Decimal(repr(float(value)))
    bits = min(max(exact.numerator.bit_length(), 1), _MOST_BITS)
    return notation.rounded(exact, max(_LEAST_DIGITS, bits // 3))


def _fraction(value: Any) -> Fraction | None:
    if isinstance(value, float):
        return None
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
        return number if int(number).bit_length() < _MOST_BITS else None
    try:
        if not hasattr(value, "_mpf_"):
            return inputs.real("limit", value)
        mantissa, exponent = multiprecision.from_mpf(value)
    except ValueError:  # It is not finite, or not a number that an input could be.
        return None
    is_in_range = abs(mantissa.bit_length() + exponent) < _MOST_BITS
    return multiprecision.to_fraction((mantissa, exponent)) if is_in_range else None
