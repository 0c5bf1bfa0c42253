"""What a Python function returned or raised, as an answer."""

import itertools
import math
import numbers
import sysconfig
import traceback
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path

from fcexact import inputs, notation
from fcexact.audit.answers import Answer, Case, Cause, Why, described, printable
from fcexact.audit.arguments import Arguments
from fcexact.errors import InputError

_EXACT_DIGITS = 60  # Kept of a limit that a function returns as a fraction or an mpf.
_DEEPEST = 3  # Of arrays within arrays.
_OURS = str(Path(__file__).parents[1])


def returned(case: Case, arguments: Arguments, result: object) -> Answer:
    """Numbers may be wrapped in arrays, as when each limit is an array of one element."""
    try:
        found = [_limit(value) for value in itertools.islice(_flattened(result, _DEEPEST), 4)]
    except (TypeError, ValueError):
        found = []
    if answer := arguments.answer(case, found):
        return answer
    detail = f"it returned {printable(inputs.quote(result))}, not {arguments.wanted}"
    return Answer(case, trouble=Why(Cause.UNREADABLE, detail))


def raised(case: Case, error: BaseException) -> Answer:
    """The place given is the last line of the user's own code, if the error passed through any."""
    frames = list(traceback.extract_tb(error.__traceback__))[1:]
    libraries = (_OURS, *(sysconfig.get_path(name) for name in ("stdlib", "purelib")))
    files = (each for each in frames if Path(each.filename).is_file())
    frames = [each for each in files if not each.filename.startswith(libraries)] or frames
    where = "".join(f", at {place(each.filename, each.lineno or 0)}" for each in frames[-1:])
    return Answer(case, trouble=Why(Cause.CRASH, f"it raised {described(error)}{where}"))


def place(file: str, line: int) -> str:
    """A line of a subject's source."""
    return f"{printable(Path(file).name, 60)}, line {line}"


def is_refused(error: BaseException) -> bool:
    """Whether the call itself was refused, before any of the function's Python had run."""
    is_at_the_call = error.__traceback__ is not None and error.__traceback__.tb_next is None
    return isinstance(error, TypeError) and is_at_the_call and "argument" in str(error)


def _flattened(value: object, depth: int) -> Iterator[object]:
    is_scalar = getattr(value, "ndim", None) == 0 or isinstance(value, str | bytes | dict | set)
    if is_scalar or not depth or not isinstance(value, Iterable):
        yield value
        return
    for item in itertools.islice(value, 4):
        yield from _flattened(item, depth - 1)


def _limit(value: object) -> Decimal | None:
    if value is None:
        return None
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Rational):
        number = float(value)
        if isinstance(value, float) or not math.isfinite(number):
            return Decimal(repr(number))
    try:
        return notation.rounded(inputs.real("limit", value), _EXACT_DIGITS)
    except InputError:
        if isinstance(value, bool) or not hasattr(value, "__float__"):
            raise
        return Decimal(repr(float(value)))  # Such as an array with no dimensions.
