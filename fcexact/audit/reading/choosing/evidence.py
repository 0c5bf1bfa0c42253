"""How well a column's numbers agree with the limits that a reading expects there.

Inputs are passed as text. Evidence is in bits: log2 of how much likelier the agreement is if the
reading is right than by chance, less the bits that were spent on guessing it.
"""

import bisect
import collections
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fcexact import inputs
from fcexact.audit import reference
from fcexact.audit.answers import Case
from fcexact.audit.reading import titles
from fcexact.audit.reading.proposing.grids import Column
from fcexact.constructions import FC, Construction
from fcexact.errors import InputError, PrecisionError
from fcexact.fast.averages import mean_upper_limits
from fcexact.fast.calls import float_level
from fcexact.fast.limits import limits

AXES = ("n", "b", "cl")
NO_COUNT = "none"  # The n of a sensitivity.
SIDES = {"lower": "lower", "minus": "lower", "upper": "upper", "plus": "upper"}

Choices: TypeAlias = Mapping[str, Mapping[str, float]]  # For the role and each axis: bits by value.

_TOLERANCE = 0.011  # The default of an audit, and a little for the rounding of a distance.
_ROUGH = 0.25  # Of the limit. Other constructions and levels are mostly within this.
_MISS = 2.0
_MOST_BITS = 10  # For one entry, so that no single coincidence is enough.
_PROBES, _FINALISTS, _FEW = 4, 4, 4
_DEAREST_SENSITIVITY = 500  # One takes 0.1 s at this b.


class Frame(NamedTuple):
    """The inputs that change from row to row."""

    columns: Mapping[str, Column]
    method: Callable[[int], Construction]
    cost: float = 0


class Guess(NamedTuple):
    """What one column holds. An input that is empty is the frame's, or is not known yet."""

    role: str
    n: str = ""
    b: str = ""
    cl: str = ""


class Fit(NamedTuple):
    """A guess, its evidence, and the share of the sampled entries that agree with it."""

    guess: Guess
    bits: float
    share: float

    @property
    def is_good(self) -> bool:
        """Most agree, or so many that the rest must be faults."""
        return self.bits > (0 if self.share > 0.5 else 15)


def best_fit(column: Column, frame: Frame, choices: Choices, rough: bool = False) -> Fit | None:
    """The best supported among all the combinations of these choices."""
    options = [choices["role"], *(choices.get(axis, {"": 0}) for axis in AXES)]
    if math.prod(map(len, options)) <= (_FEW if column.head.role or rough else _FEW - 1):
        guesses = list(itertools.starmap(Guess, itertools.product(*options)))
    else:
        guesses = _finalists(column, frame, choices, rough)
    fits = (measure(column, frame, guess, rough) for guess in guesses)
    net = (fit._replace(bits=fit.bits - _cost(fit.guess, choices)) for fit in fits)
    return max(net, key=lambda fit: fit.bits, default=None)


def measure(column: Column, frame: Frame, guess: Guess, rough: bool = False) -> Fit:
    """The evidence for one guess. Numbers that are close together agree more easily."""
    spread = max(column.numbers) - min(column.numbers) if column.numbers[1:] else 0
    found: dict[object, float] = {}
    unit, hits, misses = _unit(column), 0, 0
    for value, exact, key in pairs(column, frame, guess):
        error = abs(value - exact)
        if error <= _tolerance(unit, exact, rough):
            hits += 1
            if key and value:
                size = min(abs(value), 2 * spread or math.inf)
                bits = math.log2(size / max(error, 0.6 * unit, 1e-9)) - 1
                found[key] = min(max(bits, 0), _MOST_BITS)
        else:
            misses += 1
    return Fit(guess, sum(found.values()) - _MISS * misses, hits / (hits + misses or 1))


def pairs(column: Column, frame: Frame, guess: Guess) -> Iterator[tuple[float, float, object]]:
    """Sampled values, each with the exact one in the nearer convention, and a key.

    Entries with one key are evidence once, as limits fall in step with b. Whole numbers and halves
    have none, nor has a distance down to zero, which is only n - b.
    """
    for row, value in column.sample.items():
        n, b, cl = (own or _cell(frame, x, row) for x, own in zip(AXES, guess[1:], strict=True))
        expected = _expected(n, b, cl, _method(frame, row))
        if exact := expected.get(guess.role):
            value = abs(value) if guess.role == "minus" else value
            nearer = exact[0 if abs(value - exact[0]) <= abs(value - exact[-1]) else -1]
            rest = round(100 * nearer) % 50 if guess.role != "minus" or expected["lower"][0] else 0
            yield value, nearer, rest and value % 0.5 and (n, rest)


def _finalists(column: Column, frame: Frame, choices: Choices, rough: bool) -> list[Guess]:
    """Each of a few entries votes for the guesses under which it is right."""
    votes: dict[Guess, float] = collections.defaultdict(float)
    telling = [(i, abs(x)) for i, x in column.sample.items() if 0.02 < abs(x) < 1e12 and x % 0.5]
    unit = _unit(column)
    open_ = tuple(tuple(choices.get(axis, ("",))) for axis in AXES)
    is_dear = bool("b" in frame.columns and frame.columns["b"].places)  # No limit is at hand.
    probes = telling[: _PROBES - 1] + telling[_PROBES - 1 : 2 * _PROBES][-1:]
    for tried, (row, value) in enumerate(probes):
        if tried >= _PROBES - 1 - is_dear and not votes:
            break
        known = tuple(_cell(frame, axis, row) if axis not in choices else "" for axis in AXES)
        values, guesses = _index(known, open_, _method(frame, row))
        reach = _tolerance(unit, value, rough)
        first, last = (bisect.bisect(values, value + side) for side in (-reach, reach))
        for i in range(first, min(last, first + 100)):
            if guesses[i].role in choices["role"]:
                votes[guesses[i]] += 9 - abs(values[i] - value) / reach
    ranked = sorted(votes, key=lambda guess: _cost(guess, choices) / 4 - votes[guess])
    least = 10 if len(telling) > 3 else 0  # Two votes, if there are entries enough.
    return [guess for guess in ranked[:_FINALISTS] if votes[guess] > least]


@functools.lru_cache(maxsize=512)
def _index(
    known: tuple[str, ...], open_: tuple[tuple[str, ...], ...], method: Construction | None
) -> tuple[Sequence[float], Sequence[Guess]]:
    """Every value that an entry could have, in order, and the guess that gives each."""
    found = sorted(
        (value, Guess(role, n, b, cl))
        for n, b, cl in itertools.product(*open_)
        for role, values in _expected(n or known[0], b or known[1], cl or known[2], method).items()
        for value in values
        if value
    )
    return [value for value, _ in found], [guess for _, guess in found]


@functools.lru_cache(maxsize=1 << 16)
def _expected(n: str, b: str, cl: str, method: Construction | None) -> dict[str, tuple[float, ...]]:
    """The right values in each role, or nothing for inputs that make no sense or cost too much."""
    try:
        second, level = inputs.mean("b", b), _level(cl)
        if n == NO_COUNT:
            if second > _DEAREST_SENSITIVITY or method != FC:
                return {}
            return {"upper": mean_upper_limits(float(second), *_floats(level), True, 1e-5)}
        case = Case(inputs.count(n), second, level)
        if method is None or case.size > 10**9:
            return {}
        lower, *uppers, best = _limits(case, method)
    except (InputError, PrecisionError):
        return {}
    distinct = tuple(dict.fromkeys(uppers))
    plus = tuple(upper - best for upper in distinct)
    ends = {"lower": (lower,), "upper": distinct, "minus": (best - lower,), "plus": plus}
    return {} if math.isnan(lower) else ends


def _limits(case: Case, method: Construction) -> tuple[float, float, float, float]:
    """The lower, the monotone and the raw limit, and the best fit."""
    n, b = case.n or 0, Fraction(case.b)
    if method == FC:
        return *limits(n, float(b), *_floats(case.cl), True), max(n - float(b), 0)
    reference.check(case, method)
    exact = reference.estimate(case, method)
    lower = math.nan if exact.is_empty else float(exact.lower)
    return lower, float(exact.monotone), float(exact.raw), float(method.best_fit(n, b))


@functools.lru_cache(maxsize=256)
def _floats(level: inputs.Level | float) -> tuple[float, float]:
    return float_level(level)[1:]


_level = functools.lru_cache(maxsize=256)(titles.level)


@functools.lru_cache(maxsize=4096)
def _text(column: Column, axis: str, row: int) -> str:
    try:
        return column.text(row, axis)
    except InputError:
        return ""


def _cell(frame: Frame, axis: str, row: int) -> str:
    return _text(frame.columns[axis], axis, row) if axis in frame.columns else ""


def _method(frame: Frame, row: int) -> Construction | None:
    try:
        return frame.method(row)
    except InputError:  # It is raised again if the reading is chosen.
        return None


def _cost(guess: Guess, choices: Choices) -> float:
    return sum(choices[key].get(x, 0) for key, x in zip(guess._fields, guess, strict=True) if x)


def _tolerance(unit: float, size: float, rough: bool) -> float:
    return _ROUGH * (size + 0.5) if rough else max(_TOLERANCE, 0.6 * unit)


@functools.lru_cache(maxsize=64)
def _unit(column: Column) -> float:
    """The column's last place."""
    exponents = (Decimal(repr(x)).as_tuple().exponent for x in column.numbers)
    return 10.0 ** min((x for x in exponents if isinstance(x, int) and -300 < x < 0), default=-2)
